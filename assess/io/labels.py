"""Column names, years and ages, as people write them."""

import re
import unicodedata
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from vpa.errors import InputError

MAX_AGE = 200
FIRST_YEAR, LAST_YEAR = 1500, 2499
CENTURY_PIVOT = 50  # two-digit years stand for 1950 to 2049

YEAR_WORDS = frozenset({"year", "years", "yr", "yy", "yyyy", "年", "年度", "西暦", "año", "ano", "année"})
AGE_WORDS = frozenset({"age", "ages", "ageclass", "agegroup", "年齢", "edad", "âge", "idade"})
NOTE_WORDS = frozenset({"note", "notes", "remark", "remarks", "comment", "comments", "備考"})
TOTAL_WORDS = frozenset({"total", "totals", "grandtotal", "sum", "all", "allages", "計", "合計", "総計"})

# R turns the headers 1970 and 10+ into X1970 and X10. (with the point).
_YEAR = re.compile(r"(?:x|y|year|')?([0-9]{1,4})(?:\.0+)?(?:年度?)?")
_AGE = re.compile(r"(x|a|age[.-]?)?([0-9]{1,3})(?:\.0+)?(歳魚?|才魚?|yrs?)?(\+|plus|以上|\.)?(?:歳|才)?")
_TWO_AXES = re.compile(r"[/\\]")

Where = Callable[[int], str]
"""Names the place of the i-th cell for a message, such as `catch.csv, line 7`."""


def normalise(name: str) -> str:
    """A name without its case, spaces, underscores and character width, for matching headers."""
    return re.sub(r"[\s_\u200b\ufeff]+", "", unicodedata.normalize("NFKC", name).casefold())


def quote(cell: str) -> str:
    """A cell as a message shows it."""
    cell = cell.strip()
    return repr(cell if len(cell) <= 40 else cell[:40] + "…") if cell else "a blank"


def names_axis(cell: str) -> bool:
    """Whether a cell is the word for year or age, or both as in `year/age`."""
    return all(word in YEAR_WORDS or word in AGE_WORDS for word in _TWO_AXES.split(normalise(cell)))


def written_year(cell: str) -> int | None:
    """The year in a label, before any century is added."""
    match = _YEAR.fullmatch(normalise(cell))
    year = int(match[1]) if match else -1
    return year if 0 <= year < 100 or FIRST_YEAR <= year <= LAST_YEAR else None


def is_full_year(cell: str) -> bool:
    return (written_year(cell) or 0) >= FIRST_YEAR


def written_age(cell: str) -> tuple[int, bool] | None:
    """The age in a label, and whether it is marked as a plus group."""
    match = _AGE.fullmatch(normalise(cell))
    if not match or int(match[2]) > MAX_AGE:
        return None
    return int(match[2]), bool(match[4]) and (match[4] != "." or bool(match[1]))


def parse_years(cells: Sequence[str], where: Where) -> NDArray[np.int64]:
    """Four-digit years from labels."""
    written = {cell: written_year(cell) for cell in dict.fromkeys(cells)}
    for cell, year in written.items():
        if year is None:
            raise InputError(
                f"{where(cells.index(cell))}: found {quote(cell)} where a year should be. "
                "Write a year such as 1990, or remove what is not data."
            )
    found = set(written.values())
    for cell, year in written.items():
        # A spreadsheet turns 99, 00, 01 into 99, 0, 1; on their own 1, 2, 3 are more likely a count.
        lone_digit = year in range(10) and 99 not in found and not re.search(r"\d\d", cell)
        if lone_digit or (year == CENTURY_PIVOT and CENTURY_PIVOT - 1 in found):
            raise InputError(
                f"{where(cells.index(cell))}: the century of the year {quote(cell)} is unclear. "
                "Write years with four digits."
            )
    years = np.array([written[cell] for cell in cells], dtype=np.int64)
    return years + np.where(years < CENTURY_PIVOT, 2000, np.where(years < 100, 1900, 0))


def parse_ages(cells: Sequence[str], where: Where) -> tuple[NDArray[np.int64], bool]:
    """Ages from labels, and whether the oldest is a plus group."""
    written = {}
    for cell in dict.fromkeys(cells):
        if (age := written_age(cell)) is None:
            raise InputError(
                f"{where(cells.index(cell))}: found {quote(cell)} where an age should be. "
                f"Write a whole age from 0 to {MAX_AGE}, such as 3 or 10+, or remove what is not data."
            )
        written[cell] = age
    oldest = max((age for age, _ in written.values()), default=0)
    for cell, (years_old, plus) in written.items():
        if plus and years_old < oldest:
            raise InputError(
                f"{where(cells.index(cell))}: {quote(cell)} is a plus group, but the ages go on to {oldest}. "
                "Only the oldest age can be a plus group. Drop the + if this is a single age, delete this group "
                "if it is the sum of the ages that it covers, or else pool the older ages into it."
            )
    ages = np.array([written[cell][0] for cell in cells], dtype=np.int64)
    return ages, any(plus for _, plus in written.values())
