"""Logbook records, read or simulated, under the names that the models use."""

from typing import NamedTuple

import pandas as pd

from assess.io.files import InputFile
from assess.io.labels import normalise
from assess.io.levels import level, levels
from assess.io.records import column_names, read_records
from assess.io.rows import not_negative, refuse_rows, whole_numbers
from assess.studies.cpue import Cpue, Simulation
from assess.studies.study import Study
from tuning.cpue.ccsbt_records import Tally, square
from tuning.cpue.logbooks import simulate_logbooks
from vpa.errors import InputError

ALIASES = {"effort": ["hooks"], "catch": ["sbt"], "lat": ["latitude"], "lon": ["longitude", "long"]}
DERIVED = {"quarter": "month", "lat5": "lat", "lon5": "lon"}  # and the column that each is made from
RANGES = {"month": (1, 12), "quarter": (1, 4), "lat": (-90, 90), "lon": (-180, 360)}


class Logbooks(NamedTuple):
    records: pd.DataFrame
    counts_hooks: bool
    truth: pd.Series | None  # abundance by year, if the records are simulated


def read_logbooks(study: Study, settings: Cpue, numbers: list[str], labels: list[str], tally: Tally) -> Logbooks:
    """The columns asked for, effort, and position if it is there."""
    numbers = ["year", "effort", *numbers]
    labels = [*labels, *settings.select]
    if isinstance(settings.records, Simulation):
        first, last = settings.records.years
        table, truth = simulate_logbooks(settings.records.seed, settings.records.sets, range(first, last + 1))
        books = Logbooks(table.rename(columns={"hooks": "effort"}), True, truth)
    else:
        books = _read(study.open(settings.records), settings.columns, numbers, labels)
    table = _with_derived(books.records, [*numbers, *labels])
    for name, kept in settings.select.items():
        table = tally.keep(table, levels(table[name]).isin([level(each) for each in kept]), f"{name} not selected")
    if settings.years:
        table = tally.keep(table, table["year"].between(*settings.years), "Outside the years")
    return books._replace(records=table)


def _read(file: InputFile, renamed: dict[str, str], numbers: list[str], labels: list[str]) -> Logbooks:
    header = {normalise(name): name for name in column_names(file)}

    def column(name: str) -> str | None:
        spellings = [renamed[name]] if name in renamed else [name, *ALIASES.get(name, [])]
        return next((header[normalise(each)] for each in spellings if normalise(each) in header), None)

    def source(name: str) -> str:
        """The column to read: the one of this name, or failing that the one that it is derived from."""
        if not column(name) and name in DERIVED and column(DERIVED[name]):
            return DERIVED[name]
        return name

    number_sources = [source(name) for name in numbers]
    label_sources = [source(name) for name in labels]
    only_for_map = []
    if column("lat") and column("lon"):
        only_for_map = [name for name in ("lat", "lon") if name not in number_sources + label_sources]
    numeric_labels = [name for name in label_sources if name in RANGES]
    numeric = list(dict.fromkeys(number_sources + numeric_labels + only_for_map))
    text = [name for name in dict.fromkeys(labels) if source(name) not in numeric]

    spelled = {}
    for name in numeric + text:
        found = column(name)
        if not found:
            raise InputError(
                f"{file.label} has no column {renamed.get(name, name)}; it has {', '.join(header.values())}. "
                f"If it has another name, set columns.{name}."
            )
        spelled[name] = [found]
    table = read_records(file, numbers=numeric, text=text, blank_ok=only_for_map, aliases=spelled)
    table = whole_numbers(file, table, [name for name in ("year", "month", "quarter") if name in table])
    _refuse_impossible(file, table)
    table = table.assign(**{name: levels(table[name]) for name in text})
    counts_hooks = "hook" in normalise(column("effort") or "")
    return Logbooks(table, counts_hooks, None)


def _refuse_impossible(file: InputFile, table: pd.DataFrame) -> None:
    no_effort = table["effort"] <= 0
    refuse_rows(file, table, no_effort, "effort is {effort:g}, so the record has no CPUE. Correct or remove it.")
    not_negative(file, table, [name for name in ("catch", "bet", "yft") if name in table])
    for name, (low, high) in RANGES.items():
        if name in table:
            outside = (table[name] < low) | (table[name] > high)
            refuse_rows(file, table, outside, f"{name} is {{{name}:g}}, outside {low} to {high}.")


def _with_derived(table: pd.DataFrame, wanted: list[str]) -> pd.DataFrame:
    """The table with the quarter and the 5° square, if they are wanted and not there."""
    absent = [name for name in wanted if name not in table]
    for name in absent:
        if name not in DERIVED:
            raise InputError(f"The simulated logbooks have no column {name}; they have {', '.join(table.columns)}.")
    derived = {}
    if "quarter" in absent:
        derived["quarter"] = (table["month"] + 2) // 3
    if "lat5" in absent:
        derived["lat5"] = square(table["lat"], 5)
    if "lon5" in absent:
        derived["lon5"] = (table["lon"] % 360 // 5 * 5).astype(int)
    return table.assign(**derived)
