"""Figures and HTML, made from a result's tables alone."""
