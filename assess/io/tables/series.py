"""Series by year."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from assess.io.cells import Grid
from assess.io.files import InputFile
from assess.io.labels import TOTAL_WORDS, YEAR_WORDS, Where, normalise, quote
from assess.io.numbers import is_blank, is_number
from assess.io.tables.checks import check_totals, is_total, refuse_repeats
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

MAX_SERIES = 1_000


_SERIES_WORDS = frozenset({"name", "series", "index", "indicator", "fleet", "survey", "fishery"})


def read_series(file: InputFile) -> pd.DataFrame:
    """Series by year, one column each, NaN where missing."""
    cells = _series_cells(read_without_notes(file))
    names = [key.strip() for key in cells.keys]
    order = {name: j for j, name in enumerate(dict.fromkeys(names))}
    _check_names(list(order), lambda j: cells.key_at(names.index(list(order)[j])))

    def where(i: int) -> str:
        return f"{cells.text_at(i)} (year {cells.years[i].strip()[:12]}, series {quote(names[i])})"

    total = is_total(cells.years)
    kept = np.flatnonzero(~total)
    years = parse_years([cells.years[i] for i in kept], lambda k: cells.year_at(kept[k]))
    values = cells.grid.numbers.read(cells.texts, where)
    if total.any():
        check_totals(cells, total, names, values, cells.grid.numbers.decimals(cells.texts, where), where)
    index, rows = np.unique(years, return_inverse=True)
    columns = np.array([order[names[i]] for i in kept], dtype=np.int64)
    refuse_repeats(rows * len(order) + columns, lambda k: where(kept[k]), "year and series")
    table = np.full((len(index), len(order)), np.nan)
    table[rows, columns] = values[kept]
    return pd.DataFrame(table, index=pd.Index(index, name="year"), columns=list(order))


def _series_cells(grid: Grid) -> Cells:
    year = column_headed(grid, YEAR_WORDS)
    grid = to_front(grid, year or 0)
    down, across = grid.column(0), grid.header[1:]
    if year is not None and len(across) == 2 and not all(map(is_full_year, across)):
        for name, value in ((1, 2), (2, 1)):
            if _holds_names(grid, name):
                return long_cells(grid.select([0, name, value]))
    if is_number(grid.header[0]):
        raise no_header(grid, "a header with `year` and the name of each series")
    labels = [cell for cell in across if normalise(cell) not in TOTAL_WORDS]
    years_across = all(written_year(cell) is not None for cell in labels)
    years_down = any(written_year(cell) is not None for cell in down)
    if any(map(is_full_year, down)):
        return wide_cells(grid, years_in_rows=True)
    if any(map(is_full_year, across)) or (years_across and not years_down):
        return wide_cells(grid, years_in_rows=False)
    if year is not None or (years_down and not years_across):
        return wide_cells(grid, years_in_rows=True)
    if years_across and normalise(grid.header[0]) in _SERIES_WORDS:
        return wide_cells(grid, years_in_rows=False)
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
