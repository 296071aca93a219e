"""A fitted grid as tables. All but `intervals` and `draws` need JAX."""
