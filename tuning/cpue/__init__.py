"""CPUE standardisation."""
