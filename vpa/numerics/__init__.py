"""Small numerical tools that compiled kernels can call."""
