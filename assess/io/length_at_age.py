"""Mean length at age by year and season, as in the CCSBT's mean_length.csv."""

import pandas as pd

from assess.io.ages import parse_ages
from assess.io.files import InputFile
from assess.io.records import read_records
from assess.io.rows import no_repeats, refuse_rows, whole_numbers


def read_mean_lengths(file: InputFile) -> pd.DataFrame:
    """Rows indexed by year and season (1 if the file has none), and one column for each age."""
    table = read_records(file, numbers=["year", "season"], optional=["season"], others="numbers")
    table = whole_numbers(file, table.assign(season=table.get("season", 1)), ["year", "season"])
    no_repeats(file, table, ["year", "season"])
    lengths = table.drop(columns=["year", "season"])
    ages, _ = parse_ages(list(lengths.columns), lambda _: f"{file.label}, header")
    lengths = lengths.set_axis(ages, axis=1).sort_index(axis=1)
    bad = ~(lengths > 0).all(axis=1) | (lengths.diff(axis=1) < 0).any(axis=1)
    refuse_rows(file, table, bad, "the mean lengths of {year} must be positive, complete, and never fall with age.")
    return lengths.set_axis(pd.MultiIndex.from_frame(table[["year", "season"]])).sort_index()
