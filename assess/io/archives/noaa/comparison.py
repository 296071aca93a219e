"""Finding a run's stored results, and setting them in the study as its record."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from assess.io.archives.free_format import beside
from assess.io.archives.imported import Archive, choosing
from assess.io.archives.noaa.input_file import Column, Dimensions
from assess.io.archives.noaa.results import Stored, read_rdat, read_report
from assess.io.files import InputFile
from vpa.errors import InputError

READERS = {".rdat": read_rdat, ".out": read_report}  # the first has more digits


def stored_results(archive: Archive, entry: Path, size: Dimensions) -> dict[str, Stored]:
    """By file name. Those that cannot be read, or are of other years or ages, are passed over."""
    found = {}
    for suffix, read in READERS.items():
        path = beside(entry, entry.stem + suffix)
        if path is None or path == entry:
            continue
        try:
            file = InputFile.open(path)
            stored = read(file)
        except InputError as error:
            archive.passed_over.append((path.name, str(error)))
            continue
        if list(stored.numbers.index) != list(size.survey_years) or list(stored.numbers) != list(size.ages):
            archive.passed_over.append((path.name, "its results are for other years or ages"))
            continue
        archive.use(file, "stored results")
        found[path.name] = stored
    return found


def add_recorded(archive: Archive, results: dict[str, Stored], with_estimates: bool) -> None:
    if not results:
        return
    stored = next(iter(results.values()))
    recorded: dict[str, Any] = {
        "numbers": archive.table("stored_numbers", stored.numbers.where(stored.numbers > 0)),
        "fishing_mortality": archive.table("stored_f", stored.fishing_mortality),
    }
    squares = [each.sum_of_squares for each in results.values() if each.sum_of_squares is not None]
    if squares:
        recorded["objective"] = squares[-1]  # as the report prints it, in preference to a sum of rounded residuals
    survivors = {f"N_{age}": number for age, number in stored.survivors.items() if number > 0}
    names = archive.settings["parameters"]
    if with_estimates and names.keys() <= survivors.keys():
        recorded["parameters"] = {name: survivors[name] for name in names}
    archive.settings["recorded"] = recorded


def _stored_values(stored: Stored, columns: list[Column]) -> pd.DataFrame | None:
    numbers = [column.number for column in columns]
    table = stored.index_values
    if table is None or not set(numbers) <= set(table) or list(table.index) != list(columns[0].values.index):
        return None
    return table[numbers].where(table[numbers] > 0)


def with_stored_values(columns: list[Column], results: dict[str, Stored], name: str) -> list[Column]:
    """The indices as the stored run had them."""
    tables = {file: _stored_values(stored, columns) for file, stored in results.items()}
    usable = {file.lower(): table for file, table in tables.items() if table is not None}
    if name.lower() not in usable:
        known = ", ".join(file for file in tables if file.lower() in usable) or "there is none"
        raise InputError(f"archive.indices is {name!r}, but must name this run's .RDAT with its index values: {known}.")
    return [column._replace(values=usable[name.lower()][column.number]) for column in columns]


def note_other_values(archive: Archive, columns: list[Column], results: dict[str, Stored]) -> None:
    """An input file may have been edited after its results were written."""
    given = np.column_stack([column.values for column in columns])
    for file, stored in results.items():
        table = _stored_values(stored, columns)
        if table is None:
            continue
        differs = ~np.isclose(table, given, rtol=1e-3, atol=1e-4, equal_nan=True)  # the list rounds them
        if differs.any():
            years = table.index[differs.any(axis=1)]
            when = str(years[0]) if len(years) == 1 else f"{years[0]} to {years[-1]}"
            archive.notes.append(
                f"The stored run had other index values than {archive.name}: {differs.sum()} differ, in {when}. "
                f"To fit those of the stored run, add {choosing('indices', file)}"
            )
