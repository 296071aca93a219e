"""Tuna stock assessment."""
