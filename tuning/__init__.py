"""Abundance indices, and fitting a VPA to them."""
