"""A fitted VPA and its refits as tables."""
