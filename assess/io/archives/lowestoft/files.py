"""The Lowestoft (ICES VPA suite) quantity and tuning files, read and written."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from assess.io.archives.free_format import WORD, Lines, as_number
from assess.io.files import InputFile
from assess.io.text import decode
from vpa.errors import InputError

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
MISSING = {"na", "nan", "-nan", "#n/a", "n/a"}
COMMA_IN_NUMBER = re.compile(r"-?(\d+,\d+([eE][+-]?\d+)?|\d{1,3}(,\d{3})+(\.\d*)?)")  # decimal, or of thousands
MOST_TITLE_LINES = 4
ALL_AGES = (99, 999)  # as first and last age, these too mark a fleet without ages
NO_AGE = -1  # the one column of a fleet without ages


class Header(NamedTuple):
    code: int | None  # the type code, which is often false
    years: range
    ages: range
    layout: int


class Quantity(NamedTuple):
    header: Header
    table: pd.DataFrame  # by year and age, whichever the layout; NaN where a value is missing
    has_surplus: bool  # more rows than years, or more values than ages


class Fleet(NamedTuple):
    name: str
    timing: tuple[float, float]
    index: pd.DataFrame  # catch over effort, by year and age; NaN where there is none


class Tuning(NamedTuple):
    fleets: list[Fleet]
    declared: int | None  # the number of fleets on the second line, which SAM never reads
    unread_from: int | None  # the line at which something follows the last fleet read


def _is_comment(line: str) -> bool:
    return line.lstrip().startswith("#")


def _after_title(file: InputFile) -> Lines:
    """A title may run over several lines, if the codes and the years then follow it."""
    lines = Lines(file, _is_comment)
    lines.raw_line()
    while lines.number < MOST_TITLE_LINES and lines.peek() and not _leading_numbers(lines.peek() or ""):
        lines.raw_line()
    end = lines.number
    codes = _leading_numbers(lines.raw_line())
    years = _leading_numbers(lines.peek() or "")
    codes_follow = bool(codes and years) and codes[0] < 100 and years[0] >= 1500
    lines.number = end if codes_follow else 1
    return lines


def _leading_numbers(line: str) -> list[float]:
    """Up to the first word that is no number, such as a comment. A missing value is NaN."""
    values = []
    for word in WORD.findall(line.split("#")[0] if "#N/A" not in line else line):
        value = np.nan if word.lower() in MISSING else as_number(word)
        if value is None:
            break
        values.append(value)
    return values


def _years(lines: Lines) -> range:
    years = lines.span("the first and last year", 0, 2499)
    if 100 <= years[0] < 1500 or years[0] < 100 <= years[-1]:
        raise lines.error("the first and last year", f"{years[0]} and {years[-1]}")
    return years if years[0] >= 100 else range(years[0] + 1900, years[-1] + 1901)


def _values(lines: Lines, count: int, expected: str) -> list[float]:
    """The numbers of the next line. Commas may part them, but not commas in some places and blanks in others."""
    line = lines.line(expected)
    values = _leading_numbers(line)
    words = line.replace(";", " ").split()[: max(len(values), 1)]
    with_comma = [word for word in words if COMMA_IN_NUMBER.fullmatch(word)]
    numeric = [word for word in words if _leading_numbers(word)]
    if with_comma and (len(numeric) > 1 or count == 1):
        raise lines.error(expected, f"{with_comma[0]!r}. Write numbers with a decimal point and no other mark")
    all_words = WORD.findall(line)
    if len(values) < min(count, len(all_words)):
        raise lines.error(expected, repr(all_words[len(values)][:30]))
    return values


def _rows(lines: Lines, years: range, count: int, what: str) -> list[list[float]]:
    """Each row starts on a new line, and may hold more values than its ages need.

    Rows run on over several lines only if the first does, and must then end exactly where a line ends.
    """
    rows: list[list[float]] = []
    wrapped = False
    for year in years:
        if lines.peek() is None:
            raise InputError(
                f"{lines.name} ends early: {what} should fill {len(years)} rows, for the years {years[0]} to "
                f"{years[-1]}, but there are {len(rows)}. Restore the rows, or correct the years in its header."
            )
        expected = f"{what} for {year} ({count} numbers)"
        row = _values(lines, count, expected)
        first_line = lines.number
        found = len(row)
        if not rows:
            wrapped = found < count
        while wrapped and len(row) < count and _leading_numbers(lines.peek() or ""):
            row += _values(lines, 0, expected)
        if len(row) < count or (wrapped and len(row) > count):
            lines.number = first_line
            raise lines.error(expected, f"only {found} of {count} values" if found < count else f"{found} values")
        rows.append(row)
    labelled = all(len(row) > count and row[0] == year for row, year in zip(rows, years, strict=True))
    return [row[1:] for row in rows] if labelled else rows


def _header(lines: Lines) -> Header:
    codes = _leading_numbers(lines.raw_line() or lines.line("the sex and type codes"))
    if len(codes) > 4:
        raise lines.error("the sex and type codes", f"{len(codes)} numbers")
    code = int(codes[1]) if len(codes) > 1 and codes[1].is_integer() else None
    years = _years(lines)
    ages = lines.span("the first and last age", 0, 200)
    layout = lines.whole(1, "the layout code")[0]
    if layout not in (BY_YEAR_AND_AGE, BY_AGE, CONSTANT, BY_YEAR):
        raise lines.error("a layout code of 1, 2, 3 or 5", str(layout))
    return Header(code, years, ages, layout)


def read_header(file: InputFile) -> Header:
    return _header(_after_title(file))


def claimed_code(file: InputFile) -> int | None:
    """The type code, even of a file whose later lines cannot be read."""
    codes = _leading_numbers(_after_title(file).peek() or "")
    return int(codes[1]) if len(codes) == 2 and codes[1].is_integer() else None


def parse_quantity(file: InputFile) -> Quantity:
    """A negative value is missing."""
    lines = _after_title(file)
    header = _header(lines)
    yearly = header.layout in (BY_YEAR_AND_AGE, BY_YEAR)
    columns = len(header.ages) if header.layout in (BY_YEAR_AND_AGE, BY_AGE) else 1
    rows = _rows(lines, header.years if yearly else header.years[:1], columns, "the values")
    values = [row[:columns] for row in rows]
    has_surplus = any(len(row) > columns for row in rows) or bool(_leading_numbers(lines.peek() or ""))
    table = pd.DataFrame(np.broadcast_to(values, (len(header.years), len(header.ages))), header.years, header.ages)
    return Quantity(header, table.where(table >= 0), has_surplus)


def read_quantity(file: InputFile) -> pd.DataFrame:
    return parse_quantity(file).table


def _fleet_follows(lines: Lines) -> bool:
    """A name, and then the years and the season."""
    start = lines.number
    try:
        lines.line("a name")
        _years(lines)
        season = _leading_numbers(lines.line("the season"))
        return len(season) >= 4 and season[0] < 10  # a sex code, where a table of tags has a year
    except InputError:
        return False
    finally:
        lines.number = start


def _declared_fleets(lines: Lines) -> int | None:
    """A file of one fleet may begin with its name, and have neither title nor count."""
    if _fleet_follows(lines):
        return None
    lines.raw_line()
    for _ in range(MOST_TITLE_LINES):
        if _fleet_follows(lines):
            break
        if count := _leading_numbers(lines.line("100 plus the number of fleets")):
            return int(count[0]) - 100 if 100 <= count[0] < 200 else None
    return None


def _season_of_table(file: InputFile) -> tuple[float, float] | None:
    """SAM writes a lone survey as a quantity file, with its season in a remark at the end."""
    found = re.search(r"#'\s*@time\s+##'\s*(?:c\()?([^)\n]*)", decode(file))
    times = _leading_numbers(found[1]) if found else []
    return (times[0], times[-1]) if times and 0 <= times[0] <= times[-1] <= 1 else None


def starts_as_tuning(file: InputFile) -> bool:
    if _season_of_table(file):
        return True
    lines = Lines(file, _is_comment)
    _declared_fleets(lines)
    return _fleet_follows(lines)


def _fleet(lines: Lines, number: int) -> Fleet:
    expected = f"the name of fleet {number}"
    name = lines.line(expected).strip('"\t ,')
    if len(WORD.findall(name)) > 1 and len(_leading_numbers(name)) == len(WORD.findall(name)):
        raise lines.error(expected, "a row of numbers: the fleet before has more rows than years")
    years = _years(lines)
    expected = "the sex and effort codes, and the start and end of the season"
    season = _values(lines, 4, expected)[2:4]
    if len(season) < 2 or not 0 <= season[0] <= season[1] <= 1:
        raise lines.error("a season within 0 to 1", " to ".join(f"{time:g}" for time in season) or "none")
    first, last = lines.whole(2, "the first and last age", low=-9, high=999)
    if 0 <= first > last:
        raise lines.error("the first and last age", f"{first} and {last}")
    ages = [NO_AGE] if first < 0 or first in ALL_AGES else list(range(first, last + 1))
    values = _rows(lines, years, len(ages) + 1, f"the effort and catches of {name}")
    rows = pd.DataFrame([row[: len(ages) + 1] for row in values], years, ["effort", *ages])
    effort = rows.pop("effort")
    return Fleet(name, (season[0], season[1]), rows.where(rows >= 0).div(effort.where(effort > 0), axis=0))


def read_tuning(file: InputFile, every_fleet: bool = False) -> Tuning:
    """As many fleets as the file declares, like the Lowestoft programs; or all that it holds, like SAM."""
    if season := _season_of_table(file):
        return Tuning([Fleet(file.name.rsplit(".", 1)[0], season, read_quantity(file))], None, None)
    lines = Lines(file, _is_comment)
    declared = _declared_fleets(lines)
    fleets: list[Fleet] = []
    while lines.peek() is not None:
        if declared is not None and len(fleets) >= declared and not every_fleet:
            break
        if not _numbers_remain(lines):
            return Tuning(fleets, declared, None)
        fleets.append(_fleet(lines, len(fleets) + 1))
    return Tuning(fleets, declared, lines.number + 1 if _numbers_remain(lines) else None)


def _numbers_remain(lines: Lines) -> bool:
    """False if only remarks are left."""
    start = lines.number
    found = False
    while not found and lines.peek() is not None:
        found = len(_leading_numbers(lines.raw_line())) > 1
    lines.number = start
    return found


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
