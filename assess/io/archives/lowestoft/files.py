"""The Lowestoft (ICES VPA suite) quantity and tuning files, read and written."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from assess.io.archives.free_format import Lines
from assess.io.files import InputFile

BY_YEAR_AND_AGE, BY_AGE, CONSTANT, BY_YEAR = 1, 2, 3, 5
# In the order of an index file, which is also that of their type codes from 1.
QUANTITIES = (
    "landings",
    "catch",
    "catch_weight",
    "weight",
    "natural_mortality",
    "maturity",
    "f_before_spawning",
    "m_before_spawning",
)


class Fleet(NamedTuple):
    name: str
    timing: tuple[float, float]
    index: pd.DataFrame  # catch over effort, by year and age; NaN where there is none


def type_code(file: InputFile) -> int:
    """A quantity file's type code, or for a tuning file 100 plus its number of fleets."""
    lines = Lines(file)
    lines.raw_line()
    codes = lines.whole(1, "the sex and type codes, or 100 plus the number of fleets", optional=1)
    return codes[0] if codes[0] >= 100 else codes[-1]


def _years(lines: Lines) -> range:
    years = lines.span("the first and last year", 0, 2499)
    if 100 <= years[0] < 1500:
        raise lines.error("the first and last year", str(years[0]))
    return years if years[0] >= 100 else range(years[0] + 1900, years[-1] + 1901)


def _rows(lines: Lines, years: range, count: int, what: str) -> list[list[float]]:
    """A row may hold more values than its ages need, so each is read from its own line."""
    return [lines.numbers(count, f"{what} for {year} ({count} numbers)", run_on=False) for year in years]


def read_quantity(file: InputFile) -> pd.DataFrame:
    """By year and age, whichever layout the file has."""
    lines = Lines(file)
    lines.raw_line()
    lines.whole(2, "the sex and type codes")
    years, ages = _years(lines), lines.span("the first and last age", 0, 200)
    layout = lines.whole(1, "the layout code")[0]
    if layout not in (BY_YEAR_AND_AGE, BY_AGE, CONSTANT, BY_YEAR):
        raise lines.error("a layout code of 1, 2, 3 or 5", str(layout))
    yearly = layout in (BY_YEAR_AND_AGE, BY_YEAR)
    columns = len(ages) if layout in (BY_YEAR_AND_AGE, BY_AGE) else 1
    rows = _rows(lines, years if yearly else years[:1], columns, "the values")
    return pd.DataFrame(np.broadcast_to(rows, (len(years), len(ages))), years, ages)


def read_tuning(file: InputFile) -> list[Fleet]:
    lines = Lines(file)
    lines.raw_line()
    count = lines.whole(1, "100 plus the number of fleets", low=100, high=999)[0] - 100
    fleets = []
    for number in range(1, count + 1):
        name = lines.line(f"the name of fleet {number}").strip('"\t ')
        if len(name.split()) > 2 and re.fullmatch(r"[\d\s.eE+-]+", name):
            raise lines.error(
                f"the name of fleet {number}", "a row of numbers: the fleet before has more rows than years"
            )
        years = _years(lines)
        _, _, start, end = lines.numbers(
            4, "the sex and effort codes, and the start and end of the season", run_on=False
        )
        if not 0 <= start <= end <= 1:
            raise lines.error("a season within 0 to 1", f"{start:g} to {end:g}")
        ages = lines.span("the first and last age", 0, 200)
        rows = pd.DataFrame(
            _rows(lines, years, len(ages) + 1, f"the effort and catches of {name}"), years, ["effort", *ages]
        )
        effort = rows.pop("effort")
        fleets.append(Fleet(name, (start, end), rows.where(rows >= 0).div(effort.where(effort > 0), axis=0)))
    return fleets


def _line(values: object) -> str:
    return " ".join(f"{value:.17g}" for value in np.ravel(values))  # type: ignore[call-overload]


def _text(lines: list[str]) -> bytes:
    return "".join(" ".join(line.split()) + "\r\n" for line in lines).encode()


def write_quantity(title: str, code: int, table: pd.DataFrame, layout: int = BY_YEAR_AND_AGE) -> bytes:
    header = [title, f"1 {code}", _line(table.index[[0, -1]]), _line(table.columns[[0, -1]]), str(layout)]
    return _text([*header, *(_line(row[:1] if layout == BY_YEAR else row) for row in table.to_numpy())])


def write_tuning(title: str, fleets: list[Fleet]) -> bytes:
    """With an effort of 1, and -1 for a missing value."""
    lines = [title, str(100 + len(fleets))]
    for name, timing, index in fleets:
        lines += [name, _line(index.index[[0, -1]]), _line([1, 1, *timing]), _line(index.columns[[0, -1]])]
        lines += [_line([1, *row]) for row in index.fillna(-1).to_numpy()]
    return _text(lines)


def write_index(title: str, quantities: list[str], tuning: str) -> bytes:
    return _text([title, "1", *quantities, "****", "****", tuning])
