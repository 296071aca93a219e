"""Checks on a fitted VPA, each with the next thing to try."""
