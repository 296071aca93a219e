"""Cohort arithmetic. Knows no indices and no files."""
