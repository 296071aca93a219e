"""A file of aged fish, or a key laid out as a table, read to rows of year, lower, upper, age and count."""

import numpy as np
import pandas as pd

from assess.commands.slice.inputs.fleet_rows import FleetRows
from assess.commands.slice.inputs.layouts import read_frequencies, read_size_column, read_sizes
from assess.commands.slice.inputs.other_columns import account_for_others
from assess.io.ages import parse_ages, written_age
from assess.io.files import InputFile
from assess.studies.slicing import Key
from vpa.errors import InputError


def read_aged_fish(file: InputFile, key: Key, last_age: int) -> tuple[pd.DataFrame, list[str]]:
    """A file without years gives a table without them."""
    rows = FleetRows.of_sizes(file, key, [], key.years)
    age_column = rows.find("age")
    length_column = rows.find("length")
    a_row_a_fish = age_column is not None and length_column is not None and rows.find("count") is None
    if age_column is not None:
        rows.leave_out_blanks(age_column, "age")
    if length_column is not None and a_row_a_fish:
        rows.leave_out_blanks(length_column, "length")
    if not len(rows.lines):
        raise InputError(f"{file.label} has no aged fish in the rows that the key selects. Check its `years`.")
    years = rows.years().rename("year") if rows.has_years() else None
    for period in ("date", "month", "quarter", "season"):
        if rows.find(period) is not None:
            rows.notes.append(f"The fish of {file.label} are added up over their {period}s.")
    if age_column is None:
        fish, plus_group = _ages_across(rows, key)
    else:
        ages, plus_group = parse_ages(rows.cells(age_column), lambda row: rows.place(age_column, row), file.note)
        fish = read_sizes(rows, key, "length").join(pd.Series(ages, rows.lines, name="age"))
    account_for_others(rows, "length", has_counts=not a_row_a_fish)
    if plus_group and fish["age"].max() < last_age:
        raise InputError(
            f"{file.label} ends in the plus group {fish['age'].max()}+, so it cannot tell ages up to {last_age} "
            f"apart. End `ages` at {fish['age'].max()}."
        )
    fish = fish[fish["count"] > 0]
    if years is not None:
        fish = fish.join(years)
    elif key.years:
        raise InputError(f"{file.label} has no column of years, so the key cannot have `years`.")
    if fish.empty:
        raise InputError(f"{file.label} has no aged fish in the rows that the key selects.")
    return fish, rows.notes


def _ages_across(rows: FleetRows, key: Key) -> tuple[pd.DataFrame, bool]:
    """A row for each length class, and a column for each age."""
    edges = read_size_column(rows, key, "length", rows.require("length"), "bins with fish")
    positions = [position for position in rows.unused() if written_age(rows.grid.header[position])]
    if not positions:
        rows.require("age")
    headers = [rows.grid.header[position] for position in positions]
    ages, plus_group = parse_ages(headers, rows.grid.at_header, rows.file.note)
    counts = read_frequencies(rows, positions)
    fish = edges.loc[edges.index.repeat(len(ages))]
    return fish.assign(age=np.tile(ages, len(edges)), count=counts.ravel()), plus_group
