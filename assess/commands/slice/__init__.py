"""`assess slice`: catch at age from samples of length, weight or age."""
