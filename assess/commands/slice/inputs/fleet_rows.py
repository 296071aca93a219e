"""The rows that belong to a fleet, in a file of samples or of catches."""

from typing import Literal

import pandas as pd

from assess.io.files import InputFile
from assess.io.labels import normalise
from assess.io.levels import level, levels
from assess.io.records import column_names, read_records
from assess.io.rows import refuse_rows, whole_numbers
from assess.studies.slicing import Fleet
from vpa.errors import InputError

PERIODS = {"month": 12, "quarter": 4, "season": 12}  # and the most of each in a year
COUNT_NAMES = ["number", "numbers", "frequency", "proportion", "n"]


def read_fleet_rows(file: InputFile, fleet: Fleet, values: list[str], is_catch: bool) -> pd.DataFrame:
    """The selected rows, with the columns `values`. With no `values`, every other column is a bin."""
    ignored = [name for name in column_names(file) if normalise(name) in map(normalise, fleet.ignore)]
    labels = [name for name in fleet.strata if name not in PERIODS] + list(fleet.select)
    optional = list(PERIODS)
    others: Literal["drop", "text", "numbers"] = "text" if values else "numbers"
    if is_catch:  # it may lack the samples' strata, and its other columns are other fleets'
        optional += labels
        others = "drop"
    table = read_records(
        file,
        numbers=["year", *PERIODS, *values],
        text=[*labels, *ignored],
        optional=optional,
        blank_ok=ignored,
        aliases={"count": [name for name in COUNT_NAMES if name not in map(normalise, ignored)]},
        others=others,
    ).drop(columns=ignored)
    for name in [name for name in labels if name in table]:
        table[name] = levels(table[name]).astype(str)
        if name in fleet.select:
            selected = table.pop(name) == level(fleet.select[name])
            table = table[selected]
    if table.empty:
        raise InputError(f"{file.label} has no rows for this fleet. Check its `select`.")
    return _with_periods(file, table)


def stratum_columns(table: pd.DataFrame, fleet: Fleet) -> list[str]:
    return [key for key in ("year", *PERIODS, *fleet.strata) if key in table]


def _with_periods(file: InputFile, table: pd.DataFrame) -> pd.DataFrame:
    """Years and periods as checked whole numbers, and the quarter of each month."""
    periods = [name for name in PERIODS if name in table]
    table = whole_numbers(file, table, ["year", *periods])
    for name in periods:
        outside = ~table[name].between(1, PERIODS[name])
        refuse_rows(file, table, outside, f"{name} is {{{name}}}; it counts from 1 to {PERIODS[name]}.")
    if "month" in table:
        return table.assign(quarter=(table["month"] + 2) // 3)
    return table
