"""Tables by year and age, values by age, and series by year."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from assess.io.cells import Grid, read_grid
from assess.io.files import InputFile
from assess.io.labels import (
    AGE_WORDS,
    NOTE_WORDS,
    TOTAL_WORDS,
    YEAR_WORDS,
    Where,
    is_full_year,
    normalise,
    parse_ages,
    parse_years,
    quote,
    written_age,
    written_year,
)
from assess.io.numbers import is_blank, is_number
from vpa.errors import InputError

MAX_TABLE_CELLS = 1_000_000
MAX_SERIES = 1_000

_SERIES_WORDS = frozenset({"name", "series", "index", "indicator", "fleet", "survey", "fishery"})


@dataclass(frozen=True)
class AgeTable:
    """Values by [year, age], NaN where blank, with the decimal places printed in each cell."""

    years: NDArray[np.int64]
    ages: NDArray[np.int64]
    values: NDArray[np.float64]
    plus_group: bool
    decimals: NDArray[np.int64]


@dataclass(frozen=True)
class _Cells:
    """Any layout, as a list of cells that each know their year, their age or series, and their line."""

    grid: Grid
    years: list[str]
    keys: list[str]
    texts: list[str]
    year_at: Where
    key_at: Where
    text_at: Where


def read_age_table(file: InputFile, *, complete: bool = True) -> AgeTable:
    """A table by year and age. With `complete`, missing years and blank cells are refused."""
    return _age_table(_read(file), complete)


def read_by_age(file: InputFile) -> pd.Series:
    """One value for each age, from two columns or two rows."""
    grid = _read(file)
    series = _by_age(grid)
    if series is None:
        raise InputError(
            f"{grid.at_header()}: the table headed {quote(' '.join(grid.header))} is not one value for each "
            "age. Give two columns headed age and value, or a row of ages over one row of values."
        )
    return series


def read_age_values(file: InputFile, *, complete: bool = True) -> AgeTable | pd.Series:
    """Values by age, or a table by year and age, whichever the file holds."""
    grid = _read(file)
    series = _by_age(grid)
    return _age_table(grid, complete) if series is None else series


def read_series(file: InputFile) -> pd.DataFrame:
    """Series by year, one column each, NaN where missing."""
    cells = _series_cells(_read(file))
    names = [key.strip() for key in cells.keys]
    order = {name: j for j, name in enumerate(dict.fromkeys(names))}
    _check_names(list(order), lambda j: cells.key_at(names.index(list(order)[j])))

    def where(i: int) -> str:
        return f"{cells.text_at(i)} (year {cells.years[i].strip()[:12]}, series {quote(names[i])})"

    total = _is_total(cells.years)
    kept = np.flatnonzero(~total)
    years = parse_years([cells.years[i] for i in kept], lambda k: cells.year_at(kept[k]))
    values = cells.grid.numbers.read(cells.texts, where)
    if total.any():
        _check_totals(cells, total, names, values, cells.grid.numbers.decimals(cells.texts, where), where)
    index, rows = np.unique(years, return_inverse=True)
    columns = np.array([order[names[i]] for i in kept], dtype=np.int64)
    _refuse_repeats(rows * len(order) + columns, lambda k: where(kept[k]), "year and series")
    table = np.full((len(index), len(order)), np.nan)
    table[rows, columns] = values[kept]
    return pd.DataFrame(table, index=pd.Index(index, name="year"), columns=list(order))


def _read(file: InputFile) -> Grid:
    """The cells of a file, without any column headed as notes."""
    grid = read_grid(file, max_cells=MAX_TABLE_CELLS)
    return grid.select([j for j, name in enumerate(grid.header) if not j or normalise(name) not in NOTE_WORDS])


def _age_table(grid: Grid, complete: bool) -> AgeTable:
    cells = _age_cells(grid)

    def where(i: int) -> str:
        return f"{cells.text_at(i)} (year {cells.years[i].strip()[:12]}, age {cells.keys[i].strip()[:12]})"

    all_years, all_ages = _is_total(cells.years), _is_total(cells.keys)
    kept = np.flatnonzero(~all_years & ~all_ages)
    if not len(kept):
        raise InputError(f"{grid.at_row(0)}: the table holds only totals. Give the values by year and age.")
    ages, plus_group = parse_ages([cells.keys[i] for i in kept], lambda k: cells.key_at(kept[k]))
    years = parse_years([cells.years[i] for i in kept], lambda k: cells.year_at(kept[k]))
    values = grid.numbers.read(cells.texts, where)
    decimals = grid.numbers.decimals(cells.texts, where)
    _check_values(cells.texts, values, where, needed=~all_years & ~all_ages & complete)
    _check_totals(cells, all_years, cells.keys, values, decimals, where)
    _check_totals(cells, all_ages, cells.years, values, decimals, where)

    year_axis, rows = np.unique(years, return_inverse=True)
    age_axis, columns = np.unique(ages, return_inverse=True)
    _refuse_repeats(rows * len(age_axis) + columns, lambda k: where(kept[k]), "year and age")
    _refuse_gaps(grid, age_axis, "age")
    table = np.full((len(year_axis), len(age_axis)), np.nan)
    places = np.zeros(table.shape, dtype=np.int64)
    table[rows, columns], places[rows, columns] = values[kept], decimals[kept]
    if complete:
        _refuse_gaps(grid, year_axis, "year")
        for row, column in np.argwhere(np.isnan(table))[:1]:
            raise InputError(
                f"{grid.label}: there is no row for year {year_axis[row]}, age {age_axis[column]}. "
                "Add it, with 0 if the value is zero."
            )
    return AgeTable(year_axis, age_axis, table, plus_group, places)


def _by_age(grid: Grid) -> pd.Series | None:
    """The values by age, or None where the table has years or several values for each age."""
    if _position(grid, AGE_WORDS) == 1 and len(grid.header) == 2:
        grid = grid.select([1, 0])
    header, first = grid.header, grid.column(0)
    if _position(grid, YEAR_WORDS) is not None or any(map(is_full_year, header)):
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
        labels, texts, label_at, text_at = first, grid.column(1), grid.at_row, grid.at_row
    elif len(first) == 1 and (counted or not labelled or written_year(first[0]) is None):
        labels, label_at = list(header[labelled:]), grid.at_header
        texts, text_at = [grid.column(j)[0] for j in range(labelled, len(header))], lambda _: grid.at_row(0)
    else:
        return None
    if not labels:
        return None

    def where(i: int) -> str:
        return f"{text_at(i)} (age {labels[i].strip()})"

    ages, _ = parse_ages(labels, label_at)
    values = grid.numbers.read(texts, where)
    _check_values(texts, values, where, needed=np.ones(len(texts), dtype=bool))
    _refuse_repeats(ages, where, "age")
    _refuse_gaps(grid, np.sort(ages), "age")
    return pd.Series(values, index=pd.Index(ages, name="age")).sort_index()


# Layouts


def _age_cells(grid: Grid) -> _Cells:
    year, age = _position(grid, YEAR_WORDS), _position(grid, AGE_WORDS)
    if year is not None and age is not None:
        if len(grid.header) != 3:
            raise InputError(
                f"{grid.at_header()}: found {len(grid.header)} columns, among them year and age. "
                "A table in long form has exactly three: year, age and the value."
            )
        return _long(grid.select([year, age, 3 - year - age]))
    grid = _to_front(grid, year or age or 0)
    return _wide(grid, _years_in_rows(grid))


def _years_in_rows(grid: Grid) -> bool:
    """Decided by the labels where they can, since `year` in the corner may name the row or the column."""
    down, across = grid.column(0), grid.header[1:]
    corner = normalise(grid.header[0])
    if written_year(corner) is not None or written_age(corner) is not None:
        raise _no_header(grid, "a header such as year,1,2,3")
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


def _series_cells(grid: Grid) -> _Cells:
    year = _position(grid, YEAR_WORDS)
    grid = _to_front(grid, year or 0)
    down, across = grid.column(0), grid.header[1:]
    if year is not None and len(across) == 2 and not all(map(is_full_year, across)):
        for name, value in ((1, 2), (2, 1)):
            if _holds_names(grid, name):
                return _long(grid.select([0, name, value]))
    if is_number(grid.header[0]):
        raise _no_header(grid, "a header with `year` and the name of each series")
    labels = [cell for cell in across if normalise(cell) not in TOTAL_WORDS]
    years_across = all(written_year(cell) is not None for cell in labels)
    years_down = any(written_year(cell) is not None for cell in down)
    if any(map(is_full_year, down)):
        return _wide(grid, years_in_rows=True)
    if any(map(is_full_year, across)) or (years_across and not years_down):
        return _wide(grid, years_in_rows=False)
    if year is not None or (years_down and not years_across):
        return _wide(grid, years_in_rows=True)
    if years_across and normalise(grid.header[0]) in _SERIES_WORDS:
        return _wide(grid, years_in_rows=False)
    raise InputError(
        f"{grid.at_header()}: with {quote(grid.header[0])} in the corner it is unclear where the years are. "
        "Head their column `year`, or write them with four digits."
    )


def _holds_names(grid: Grid, position: int) -> bool:
    """Whether a column of a three-column table names the series of each row."""
    cells = [cell for cell in grid.column(position) if not is_blank(cell)]
    named = normalise(grid.header[position]) in _SERIES_WORDS
    years_repeat = len(set(grid.column(0))) < len(grid.lines)
    if not any(map(is_number, cells)):
        return bool(cells) and (named or years_repeat)
    # Series may be numbered, but `index` as often heads the values.
    numbered = all(cell.strip().isdigit() and len(cell.strip()) <= 2 for cell in cells)
    return numbered and named and years_repeat


def _long(grid: Grid) -> _Cells:
    return _Cells(grid, grid.column(0), grid.column(1), grid.column(2), grid.at_row, grid.at_row, grid.at_row)


def _wide(grid: Grid, years_in_rows: bool) -> _Cells:
    width = len(grid.header) - 1
    if not width:
        raise InputError(
            f"{grid.at_header()}: found only one column, {quote(grid.header[0])}. "
            "Separate the columns with commas, semicolons, tabs or spaces."
        )
    down = [label for label in grid.column(0) for _ in range(width)]
    across = list(grid.header[1:]) * len(grid.lines)
    texts = [cell for row in zip(*map(grid.column, range(1, width + 1)), strict=True) for cell in row]

    def at_row(i: int) -> str:
        return grid.at_row(i // width)

    if years_in_rows:
        return _Cells(grid, down, across, texts, at_row, grid.at_header, at_row)
    return _Cells(grid, across, down, texts, grid.at_header, at_row, at_row)


def _position(grid: Grid, words: Collection[str]) -> int | None:
    found = [j for j, name in enumerate(grid.header) if normalise(name) in words]
    if len(found) > 1:
        raise InputError(f"{grid.at_header()}: the column {quote(grid.header[found[1]])} is repeated. Remove one.")
    return found[0] if found else None


def _to_front(grid: Grid, position: int) -> Grid:
    return grid.select([position, *(j for j in range(len(grid.header)) if j != position)])


def _no_header(grid: Grid, wanted: str) -> InputError:
    return InputError(f"{grid.at_header()}: the table starts with the number {quote(grid.header[0])}. Add {wanted}.")


# Checks


def _is_total(labels: Sequence[str]) -> NDArray[np.bool_]:
    totals = {label for label in set(labels) if normalise(label) in TOTAL_WORDS}
    total = np.array([label in totals for label in labels])
    return total & ~total.all()  # with nothing to sum, it is refused as a bad label


def _check_totals(
    cells: _Cells,
    total: NDArray[np.bool_],
    groups: Sequence[str],
    values: NDArray[np.float64],
    decimals: NDArray[np.int64],
    where: Where,
) -> None:
    """Each total must be the sum of the other cells of its group, to within their rounding."""
    if not total.any():
        return
    _, group = np.unique(groups, return_inverse=True)
    rounding = np.where(np.isnan(values), 0.0, 0.5 * 10.0 ** -decimals.clip(-300, 300))
    sums = np.bincount(group, np.where(total, 0.0, np.nan_to_num(values)))[group]
    slack = np.bincount(group, rounding)[group] + 1e-9 * np.abs(values)
    for i in np.flatnonzero(total & (np.abs(values - sums) > slack))[:1]:
        raise InputError(
            f"{where(i)}: the total is {quote(cells.texts[i])}, but the cells add up to {sums[i]:.10g}. "
            "Correct the table or remove the totals."
        )


def _check_values(texts: Sequence[str], values: NDArray[np.float64], where: Where, needed: NDArray[np.bool_]) -> None:
    for i in np.flatnonzero(values < 0)[:1]:
        raise InputError(f"{where(i)}: {quote(texts[i])} is negative. Write a value of zero or more.")
    for i in np.flatnonzero(needed & np.isnan(values))[:1]:
        raise InputError(f"{where(i)}: found {quote(texts[i])} where a value is needed. Write it, or 0 if it is zero.")


def _check_names(names: Sequence[str], where: Where) -> None:
    if len(names) > MAX_SERIES:
        raise InputError(
            f"{where(MAX_SERIES)}: found {len(names):,} series; the limit is {MAX_SERIES:,}. "
            "Check that it is the right file."
        )
    seen: dict[str, str] = {}
    for j, name in enumerate(names):
        if not name:
            raise InputError(f"{where(j)}: a series has no name. Name it or remove it.")
        if (twin := seen.setdefault(normalise(name), name)) != name:
            raise InputError(f"{where(j)}: the series {quote(name)} repeats {quote(twin)}. Rename or remove one.")


def _refuse_repeats(codes: NDArray[np.int64], where: Where, what: str) -> None:
    seen: dict[int, int] = {}
    for i, code in enumerate(codes.tolist()):
        if seen.setdefault(code, i) != i:
            raise InputError(f"{where(i)}: a duplicate of {where(seen[code])}. Give each {what} once.")


def _refuse_gaps(grid: Grid, labels: NDArray[np.int64], what: str) -> None:
    missing = np.setdiff1d(np.arange(labels[0], labels[-1] + 1), labels)
    if len(missing):
        shown = ", ".join(map(str, missing[:10])) + (", …" if len(missing) > 10 else "")
        subject = f"{what} {shown} is" if len(missing) == 1 else f"{what}s {shown} are"
        raise InputError(
            f"{grid.label}: {subject} missing between {labels[0]} and {labels[-1]}. "
            f"Give every {what}, with 0 where the value is zero."
        )
