"""The tables of a study of procedures."""
