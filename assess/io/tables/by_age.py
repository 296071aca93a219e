"""Tables by year and age, and values by age."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from assess.io.ages import parse_ages, written_age
from assess.io.cells import Grid
from assess.io.files import InputFile
from assess.io.labels import AGE_WORDS, YEAR_WORDS, Where, normalise, quote
from assess.io.tables.checks import (
    ZERO_IS_NOT_UNKNOWN,
    check_totals,
    check_values,
    is_total,
    refuse_gaps,
    refuse_repeats,
)
from assess.io.tables.shapes import (
    Cells,
    column_headed,
    long_cells,
    no_header,
    read_without_notes,
    to_front,
    wide_cells,
)
from assess.io.years import is_full_year, parse_years, written_year
from vpa.errors import InputError


@dataclass(frozen=True)
class AgeTable:
    """Values by [year, age], NaN where blank, with the decimal places printed in each cell."""

    years: NDArray[np.int64]
    ages: NDArray[np.int64]
    values: NDArray[np.float64]
    plus_group: bool
    decimals: NDArray[np.int64]


def read_age_table(file: InputFile, *, complete: bool = True) -> AgeTable:
    """A table by year and age. With `complete`, missing years and blank cells are refused."""
    return _age_table(read_without_notes(file), complete)


def read_by_age(file: InputFile) -> pd.Series:
    """One value for each age, from two columns or two rows."""
    grid = read_without_notes(file)
    series = _by_age(grid)
    if series is None:
        raise InputError(
            f"{grid.at_header()}: the table headed {quote(' '.join(grid.header))} is not one value for each "
            "age. Give two columns headed age and value, or a row of ages over one row of values."
        )
    return series


def read_age_values(file: InputFile, *, complete: bool = True) -> AgeTable | pd.Series:
    """Values by age, or a table by year and age, whichever the file holds."""
    grid = read_without_notes(file)
    series = _by_age(grid)
    return _age_table(grid, complete) if series is None else series


def _age_table(grid: Grid, complete: bool) -> AgeTable:
    cells = _age_cells(grid)

    def where(i: int) -> str:
        return f"{cells.text_at(i)} (year {cells.years[i].strip()[:12]}, age {cells.keys[i].strip()[:12]})"

    all_years, all_ages = is_total(cells.years), is_total(cells.keys)
    kept = np.flatnonzero(~all_years & ~all_ages)
    if not len(kept):
        raise InputError(f"{grid.at_row(0)}: the table holds only totals. Give the values by year and age.")
    ages, plus_group = parse_ages([cells.keys[i] for i in kept], lambda k: cells.key_at(kept[k]))
    years = parse_years([cells.years[i] for i in kept], lambda k: cells.year_at(kept[k]))
    values = grid.numbers.read(cells.texts, where)
    decimals = grid.numbers.decimals(cells.texts, where)
    check_values(cells.texts, values, where, needed=~all_years & ~all_ages & complete)
    check_totals(cells, all_years, cells.keys, values, decimals, where)
    check_totals(cells, all_ages, cells.years, values, decimals, where)

    year_axis, rows = np.unique(years, return_inverse=True)
    age_axis, columns = np.unique(ages, return_inverse=True)
    refuse_repeats(rows * len(age_axis) + columns, lambda k: where(kept[k]), "year and age")
    refuse_gaps(grid, age_axis, "age")
    table = np.full((len(year_axis), len(age_axis)), np.nan)
    places = np.zeros(table.shape, dtype=np.int64)
    table[rows, columns], places[rows, columns] = values[kept], decimals[kept]
    if complete:
        refuse_gaps(grid, year_axis, "year")
        if np.isnan(table).any():
            row, column = np.argwhere(np.isnan(table))[0]
            raise InputError(
                f"{grid.label}: there is no row for year {year_axis[row]}, age {age_axis[column]}. "
                f"Add it. {ZERO_IS_NOT_UNKNOWN}"
            )
    return AgeTable(year_axis, age_axis, table, plus_group, places)


def _by_age(grid: Grid) -> pd.Series | None:
    """The values by age, or None where the table has years or several values for each age."""
    if column_headed(grid, AGE_WORDS) == 1 and len(grid.header) == 2:
        grid = grid.select([1, 0])
    header = grid.header
    first = grid.column(0)
    if column_headed(grid, YEAR_WORDS) is not None or any(map(is_full_year, header)):
        return None
    labelled = written_age(header[0]) is None
    counted = not header[0] and [cell.strip() for cell in first] == [str(i + 1) for i in range(len(first))]
    label_at: Where
    text_at: Where
    if len(header) == 2 and labelled and written_age(header[1]) is None and not is_full_year(first[0]):
        if counted:
            raise InputError(
                f"{grid.at_header()}: the unnamed first column (1, 2, …) may be ages or just row numbers. "
                "Give the ages in a column headed `age`."
            )
        labels = first
        texts = grid.column(1)
        label_at = text_at = grid.at_row
    elif len(first) == 1 and (counted or not labelled or written_year(first[0]) is None):
        start = 1 if labelled else 0
        labels = list(header[start:])
        texts = [grid.column(j)[0] for j in range(start, len(header))]
        label_at = grid.at_header

        def text_at(_: int) -> str:
            return grid.at_row(0)
    else:
        return None
    if not labels:
        return None

    def where(i: int) -> str:
        return f"{text_at(i)} (age {labels[i].strip()})"

    ages, _ = parse_ages(labels, label_at)
    values = grid.numbers.read(texts, where)
    check_values(texts, values, where, needed=np.ones(len(texts), dtype=bool))
    refuse_repeats(ages, where, "age")
    refuse_gaps(grid, np.sort(ages), "age")
    return pd.Series(values, index=pd.Index(ages, name="age")).sort_index()


def _age_cells(grid: Grid) -> Cells:
    year, age = column_headed(grid, YEAR_WORDS), column_headed(grid, AGE_WORDS)
    if year is not None and age is not None:
        if len(grid.header) != 3:
            raise InputError(
                f"{grid.at_header()}: found {len(grid.header)} columns, among them year and age. "
                "A table in long form has exactly three: year, age and the value."
            )
        return long_cells(grid.select([year, age, 3 - year - age]))
    grid = to_front(grid, year or age or 0)
    return wide_cells(grid, _years_in_rows(grid))


def _years_in_rows(grid: Grid) -> bool:
    """Decided by the labels where they can, since `year` in the corner may name the row or the column."""
    down, across = grid.column(0), grid.header[1:]
    corner = normalise(grid.header[0])
    if written_year(corner) is not None or written_age(corner) is not None:
        raise no_header(grid, "a header such as year,1,2,3")
    for shows_rows, shows_columns in (
        (any(map(is_full_year, down)), any(map(is_full_year, across))),
        (any(map(_can_only_be_age, across)), any(map(_can_only_be_age, down))),
        (_youngest(down) >= 50 > 10 >= _youngest(across), _youngest(across) >= 50 > 10 >= _youngest(down)),
        (corner in YEAR_WORDS, corner in AGE_WORDS),
    ):
        if shows_rows != shows_columns:
            return shows_rows
    raise InputError(
        f"{grid.at_header()}: with {quote(grid.header[0])} in the corner it is unclear whether the rows are "
        "years or ages. Label the corner `year` or `age`, for what runs down the first column."
    )


def _can_only_be_age(cell: str) -> bool:
    return written_age(cell) is not None and written_year(cell) is None and not cell.strip().isdigit()


def _youngest(cells: Sequence[str]) -> int:
    return min((age[0] for age in map(written_age, cells) if age), default=25)
