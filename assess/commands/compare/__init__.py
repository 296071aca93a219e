"""`assess compare`: results side by side."""
