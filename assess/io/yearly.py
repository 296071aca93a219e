"""A column of values by year, such as the factors that correct a catch for overcatch."""

import pandas as pd

from assess.io.files import InputFile
from assess.io.records import read_records
from assess.io.rows import no_repeats, not_negative, whole_numbers


def read_yearly(file: InputFile, column: str) -> pd.Series:
    """One value for each year in the file, none of them negative."""
    table = whole_numbers(file, read_records(file, numbers=["year", column]), ["year"])
    no_repeats(file, table, ["year"])
    not_negative(file, table, [column])
    return table.set_index("year")[column]
