"""Diagnostics that change one thing and fit again."""
