"""Dates, months and quarters, as logbooks and spreadsheets write them."""

import re
from collections.abc import Iterable, Sequence
from datetime import date, timedelta

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from assess.io.labels import Where, quote
from assess.io.numbers import BLANKS, tidy
from assess.io.years import FIRST_YEAR, LAST_YEAR, latest_year_ending
from vpa.errors import InputError

MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
SPREADSHEET_EPOCH = date(1899, 12, 30)
SPREADSHEET_DAYS = range(21_916, 73_051)  # 1960 to 2099; smaller counts could be R's, which start in 1970

_TIME = re.compile(r"[Tt\s][0-9]{1,2}:[0-9]{2}[^\0]*")
_DAY_COUNT = re.compile(r"([0-9]{5})(?:[.,][0-9]*)?")
_COMPACT = re.compile(r"([0-9]{4})([0-9]{2})([0-9]{2})?(?:\.0+)?")
_YEAR_FIRST = re.compile(r"([0-9]{4})[-/. 年]+([0-9]{1,2}|[a-z]+)月?(?:[-/. 月]+([0-9]{1,2})日?)?")
_DAY_AND_NAME = re.compile(r"([0-9]{1,2})(?:st|nd|rd|th)?[-/. ]*([a-z]+)[-/., ]*([0-9]{4}|[0-9]{2})")
_NAME_AND_DAY = re.compile(r"([a-z]+)[-/. ]+(?:([0-9]{1,2})(?:st|nd|rd|th)?[-/., ]+)?([0-9]{4})")
_MONTH_AND_YEAR = re.compile(r"([0-9]{1,2})[-/]([0-9]{4})")
_ANY_ORDER = re.compile(r"([0-9]{1,2})[-/. ]+([0-9]{1,2})[-/. ]+([0-9]{4}|[0-9]{2})")


def month_number(cell: str) -> int | None:
    """The month of an English name, or of its first three letters or more."""
    name = tidy(cell).rstrip(".")
    for number, month in enumerate(MONTHS, start=1):
        if len(name) >= 3 and month.startswith(name):
            return number
    return None


def distinct_days(cells: Sequence[str]) -> tuple[NDArray[np.intp], list[str]]:
    """Each cell's code, and the days without their times. A million timestamps hold only some thousand days."""
    codes, days = pd.factorize(np.array(_TIME.sub("", "\0".join(cells)).split("\0"), dtype=object))
    return codes, [tidy(day).rstrip(",") for day in days]


def is_written_date(cell: str) -> bool:
    return bool(re.match(r"[0-9]{1,4}([-/.])[0-9a-z]{1,3}\1[0-9]{1,4}", tidy(cell)))


def is_day_count(cell: str) -> bool:
    return bool(_DAY_COUNT.fullmatch(cell))


def order_shown(days: Iterable[str]) -> str | None:
    """Day first or month first, where dates with four-digit years show one and never the other."""
    orders = set()
    for day in days:
        parts = _ANY_ORDER.fullmatch(day)
        if not parts or len(parts[3]) < 4:
            continue
        first, second = int(parts[1]), int(parts[2])
        if 1 <= second <= 12 < first <= 31:
            orders.add("day_first")
        if 1 <= first <= 12 < second <= 31:
            orders.add("month_first")
    return orders.pop() if len(orders) == 1 else None


def parse_dates(days: Sequence[str], order: str | None, where: Where, *, year_only: bool) -> list[date | None]:
    """Dates from cells without their times; None for a blank. With `year_only`, day and month may be swapped."""
    dates: list[date | None] = []
    for i, day in enumerate(days):
        if day in BLANKS:
            dates.append(None)
            continue
        parts = _ANY_ORDER.fullmatch(day)
        own_order = order
        if parts and order is None:
            if len(parts[3]) < 4 or not (year_only or int(parts[1]) == int(parts[2])):
                raise InputError(
                    f"{where(i)}: the file does not settle the order of day, month and year in {quote(day)}. "
                    'Set date_order = "day_first", "month_first" or "year_first".'
                )
            own_order = order_shown([day]) or "day_first"
        try:
            dates.append(_date(day, own_order))
        except ValueError:
            read_as = f", read {order.replace('_', ' ')}," if parts and order else ""
            raise InputError(
                f"{where(i)}: {quote(day)}{read_as} is not a date. Write it as year-month-day, as in 2001-05-17."
            ) from None
    return dates


def _date(day: str, order: str | None) -> date:
    if (count := _DAY_COUNT.fullmatch(day)) and int(count[1]) in SPREADSHEET_DAYS:
        return SPREADSHEET_EPOCH + timedelta(days=int(count[1]))
    year_text, month_text, day_text = _parts(day, order)
    year = int(year_text)
    if len(year_text) <= 2:
        year = latest_year_ending(year, date.today().year)
    if not FIRST_YEAR <= year <= LAST_YEAR:
        raise ValueError(day)
    return date(year, month_number(month_text) or int(month_text), int(day_text or 1))


def _parts(day: str, order: str | None) -> tuple[str, str, str | None]:
    """Year, month and day, as written."""
    if parts := _COMPACT.fullmatch(day) or _YEAR_FIRST.fullmatch(day):
        return parts[1], parts[2], parts[3]
    if parts := _NAME_AND_DAY.fullmatch(day):
        return parts[3], parts[1], parts[2]
    if parts := _MONTH_AND_YEAR.fullmatch(day):
        return parts[2], parts[1], None
    parts = _ANY_ORDER.fullmatch(day) or _DAY_AND_NAME.fullmatch(day)
    if not parts:
        raise ValueError(day)
    if order == "year_first":
        return parts[1], parts[2], parts[3]
    if order == "month_first" and parts[2].isdigit():
        return parts[3], parts[1], parts[2]
    return parts[3], parts[2], parts[1]
