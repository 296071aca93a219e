"""What the first lines of a table show: its separator, and which line is its header."""

import csv
import re
from collections.abc import Sequence
from functools import lru_cache
from statistics import median_high

from assess.io.ages import written_age
from assess.io.labels import names_axis, normalise
from assess.io.numbers import is_blank, is_number
from assess.io.years import is_full_year

HEAD_ROWS = 100  # the layout is judged from this many rows
SPACES = " "  # stands for any run of spaces and tabs

_WORD = re.compile(r'"((?:[^"]|"")*)"(?![^ \t\f\u3000])|([^ \t\f\u3000]+)')
_COMMENT = re.compile(r"\s*(#(?!N/A)|//)")


def split_words(line: str) -> list[str]:
    """The cells of a whitespace-separated line. A no-break space stays inside its number."""
    if line.isascii() and '"' not in line:
        return line.split()
    return [bare or quoted.replace('""', '"') for quoted, bare in _WORD.findall(line)]


def is_comment(cell: str) -> bool:
    return bool(_COMMENT.match(cell))


def filled_length(cells: Sequence[str]) -> int:
    """The length of a row without its trailing empty cells."""
    length = len(cells)
    while length and not cells[length - 1].strip():
        length -= 1
    return length


def find_separator(lines: Sequence[str]) -> str:
    """The separator that best splits these lines into numbers."""
    lines = [line[:300] for line in lines if line.strip() and not is_comment(line)][-20:]
    scores = {}
    for separator in "\t;|,":
        rows = csv.reader((line.replace('"', "") for line in lines if separator in line), delimiter=separator)
        scores[separator] = sum(0.2 + _share_of_values(row) for row in rows)
    best = max(scores, key=scores.__getitem__)
    # A decimal comma in a semicolon or tab file must not pass for the separator.
    best = next(s for s in scores if scores[s] >= 0.7 * scores[best] and (scores[s] or s == ","))
    # Spaces also occur in titles, names and thousands, so they must win clearly.
    spaces = sum(0.1 + _share_of_values(row) for row in map(split_words, lines) if len(row) > 1)
    return SPACES if spaces > 1.2 * scores[best] else best


def find_header(rows: Sequence[Sequence[str]]) -> int:
    """The position of the header among the first non-empty rows, below any title or comments."""
    body = [i for i, row in enumerate(rows) if not is_comment(row[0])] or [0]
    typical = [rows[i] for i in body[len(body) // 2 :]][-5:]
    width = median_high(filled_length(row) for row in typical)
    values = median_high(_count_values(row) for row in typical)

    def spans_table(row: Sequence[str]) -> bool:
        # One cell may be missing: the corner, or the name of R's row names.
        filled = sum(bool(cell.strip()) for cell in row)
        return filled_length(row) >= width - 1 and (filled >= 2 or width == 1 or row[-1] in ("x", "V1"))

    def has_numbers(row: Sequence[str]) -> bool:
        count = _count_values(row)
        only_numbers = 2 <= count == sum(bool(cell.strip()) for cell in row) and len(row) >= width
        return only_numbers or (values > 0 and spans_table(row) and 2 * count >= values)

    # A row with numbers that is followed by `year` or `age` is a title.
    with_numbers = (
        i
        for i in body
        if has_numbers(rows[i]) and (_starts_header(rows[i]) or not any(map(_starts_header, rows[i + 1 : i + 2])))
    )
    first = next(with_numbers, None)
    if first is None:
        return next((i for i in body if spans_table(rows[i])), body[0])

    # The first row with numbers is either a header of ages or years, or the first row of data.
    row = rows[first]
    above = [i for i in body if i < first]
    wide = [i for i in above if spans_table(rows[i])]
    if _starts_header(row):
        return first
    named = [i for i in above if _starts_header(rows[i]) and filled_length(rows[i]) >= 2]
    if named := named or [i for i in wide if len(rows[i]) == len(row) and any(map(_names_time_or_age, rows[i]))]:
        return named[-1]
    if _is_run_of_labels(row) and not (wide and len(rows[wide[-1]]) == len(row) and row[0].strip()):
        return first
    if wide:
        return wide[-1]
    if first and is_comment(rows[first - 1][0]) and any(names_axis(c.lstrip("# ")) for c in rows[first - 1]):
        return first - 1  # numpy writes its header as a comment
    return first


def _names_time_or_age(cell: str) -> bool:
    name = normalise(cell)
    return names_axis(cell) or name == "yearc" or (name.isalpha() and name.endswith("date"))


def _starts_header(row: Sequence[str]) -> bool:
    return names_axis(next((cell for cell in row if cell.strip()), ""))


def _is_run_of_labels(row: Sequence[str]) -> bool:
    """Whether the cells after the corner are years, or consecutive ages."""
    cells = [cell for cell in row[1:] if cell.strip()]
    ages = [age[0] for age in map(written_age, cells) if age]
    consecutive = bool(ages) and ages == list(range(ages[0], ages[0] + len(cells)))
    return len(cells) >= 2 and (consecutive or all(map(is_full_year, cells)))


@lru_cache(maxsize=4096)
def _is_value(cell: str) -> bool:
    return cell.isdigit() or is_number(cell) or is_blank(cell)


def _count_values(row: Sequence[str]) -> int:
    return sum(_is_value(cell[:40]) for cell in row if cell.strip())


def _share_of_values(row: Sequence[str]) -> float:
    return sum(map(_is_value, row)) / len(row)
