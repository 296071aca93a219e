"""A fitted grid as tables. These modules need JAX."""
