"""Series by year."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from assess.io.files import InputFile
from assess.io.labels import Where, axes_named, normalise, quote, summary_kind
from assess.io.layout import is_label
from assess.io.numbers import is_blank, is_value
from assess.io.tables.checks import refuse_repeats
from assess.io.tables.panels import Cell, Column, Table, read_table
from assess.io.tables.totals import check_summaries
from assess.io.years import is_full_year, written_year
from vpa.errors import InputError

MAX_SERIES = 1_000

_WORDS = re.compile(r"\D*[^\W\d]{3}\D*")
_SERIES_WORDS = frozenset({"name", "series", "index", "indicator", "fleet", "survey", "fishery"})


def read_series(file: InputFile) -> pd.DataFrame:
    """Series by year, one column each, NaN where missing. A dash is a missing value."""
    table = read_table(file)
    cells = _series_cells(table)
    labels = dict.fromkeys(cell.year.text for cell in cells)
    worded = [label for label in labels if _WORDS.fullmatch(label) and not (summary_kind(label) or is_label(label))]
    if 0 < len(worded) < len(labels):  # such as the weight or the source of each series
        cells = table.without(cells, worded)
    names = [cell.key.text for cell in cells]

    def where(i: int) -> str:
        return f"{table.at(cells[i].line)} (year {cells[i].year.text[:12]}, series {quote(names[i])})"

    kept = [i for i, cell in enumerate(cells) if not summary_kind(cell.year.text)] or list(range(len(cells)))
    order = {name: j for j, name in enumerate(dict.fromkeys(names[i] for i in kept))}
    _check_names(list(order), lambda j: table.at(cells[names.index(list(order)[j])].key.line))
    years = table.years([cells[i] for i in kept], future=True)
    values = np.full(len(cells), np.nan)
    values[kept] = table.numbers.read([cells[i].text for i in kept], lambda k: where(kept[k]))
    check_summaries(table, cells, ["year"], where)
    index, rows = np.unique(years, return_inverse=True)
    columns = np.array([order[names[i]] for i in kept], dtype=np.int64)
    refuse_repeats(rows * len(order) + columns, lambda k: where(kept[k]), "year and series")
    series = np.full((len(index), len(order)), np.nan)
    series[rows, columns] = values[kept]
    return pd.DataFrame(series, index=pd.Index(index, name="year"), columns=list(order))


def _series_cells(table: Table) -> list[Cell]:
    first = table.panels[0]
    down = table.down
    across = [cell for cell in table.across if not summary_kind(cell)]
    headed_year = "year" in axes_named(table.corner)
    if headed_year and len(first.columns) == 2 and not all(map(is_full_year, across)):
        for position, column in enumerate(first.columns):
            if _holds_names(column, first.stub):
                return table.long_cells(position)
    years_across = bool(across) and all(written_year(cell) is not None for cell in across)
    years_down = any(written_year(cell) is not None for cell in down)
    if any(map(is_full_year, down)):
        return table.wide_cells(years_down=True)
    if any(map(is_full_year, across)) or (years_across and not years_down):
        return table.wide_cells(years_down=False)
    if headed_year or (years_down and not years_across):
        return table.wide_cells(years_down=True)
    if years_across and normalise(table.corner) in _SERIES_WORDS:
        return table.wide_cells(years_down=False)
    raise InputError(
        f"{table.at()}: with {quote(table.corner)} in the corner it is unclear where the years are. "
        "Head their column `year`, or write them with four digits."
    )


def _holds_names(column: Column, years: Column) -> bool:
    """Whether a column of a three-column table names the series of each row."""
    cells = [cell for cell in column.cells if not is_blank(cell)]
    named = normalise(column.name) in _SERIES_WORDS
    years_repeat = len(set(years.cells)) < len(years.cells)
    if not any(map(is_value, cells)):
        return bool(cells) and (named or years_repeat)
    # Series may be numbered, but `index` as often heads the values.
    numbered = all(cell.isdigit() and len(cell) <= 2 for cell in cells)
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
