"""Tables by year and age, values by age, and series by year."""

from assess.io.tables.by_age import AgeTable, read_age_table, read_age_values, read_by_age
from assess.io.tables.series import read_series

__all__ = ["AgeTable", "read_age_table", "read_age_values", "read_by_age", "read_series"]
