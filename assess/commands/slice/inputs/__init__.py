"""From a slicing study to its samples, catches and lengths at age."""
