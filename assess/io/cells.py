"""A text file or a sheet as a header and a rectangle of cells, each row with its line number."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, islice

import numpy as np
from numpy.typing import NDArray

from assess.io import layout, workbook
from assess.io.ages import written_age
from assess.io.files import InputFile
from assess.io.labels import YEAR_WORDS, names_axis, normalise, quote
from assess.io.lines import Block, Lines, Row
from assess.io.numbers import WORKBOOK, NumberReader
from assess.io.text import decode
from assess.io.years import is_full_year
from vpa.errors import InputError

MAX_COLUMNS = 2_000
MAX_CELLS = 100_000_000

_BATCH_ROWS = 500
_JOIN = "\0"  # never occurs in decoded text
_NOTE = re.compile(r"\s*((sources?|notes?|出典|注)\s*[:：]|[*※]+\s*[^\d\s*])", re.IGNORECASE)


@dataclass(frozen=True)
class Grid:
    """The cells under a header. Each column is packed into one string, a tenth the memory of a list."""

    label: str
    separator: str
    header: tuple[str, ...]
    header_line: int
    lines: NDArray[np.int64]
    packed: tuple[str, ...]

    def column(self, position: int) -> list[str]:
        return self.packed[position].split(_JOIN)

    def select(self, positions: Sequence[int]) -> "Grid":
        """The same rows with only these columns, in this order."""
        header, packed = (tuple(items[j] for j in positions) for items in (self.header, self.packed))
        return replace(self, header=header, packed=packed)

    def at_row(self, row: int) -> str:
        return f"{self.label}, line {self.lines[row]}"

    def at_header(self, _position: int = 0) -> str:
        return f"{self.label}, line {self.header_line}"

    @cached_property
    def numbers(self) -> NumberReader:
        packed = self.packed
        return NumberReader(self.separator, lambda: (column.split(_JOIN) for column in packed))


def read_grid(file: InputFile, *, max_cells: int = MAX_CELLS, head_only: bool = False) -> Grid:
    """Read a table without its title, empty rows, empty unnamed columns and R's row numbers."""
    text = _text(file)
    separator = text.separator if text else WORKBOOK
    most_rows = layout.HEAD_ROWS if head_only else None
    rows = text.rows() if text else (row for row in workbook.sheet_rows(file, most_rows) if any(row[1]))
    head = list(islice(rows, layout.HEAD_ROWS))
    if not head:
        raise InputError(f"{file.label} is empty. Give a table with a header and at least one row.")
    start = layout.find_header([cells[: MAX_COLUMNS + 1] for _, cells in head])
    header_line, cells = head[start]
    header = _header(cells, head[start + 1 :], separator, bool(text and text.quotes_first_cells))
    if len(header) > MAX_COLUMNS:
        raise InputError(
            f"{file.label}, line {header_line}: found {len(header):,} columns; the limit is {MAX_COLUMNS:,}. "
            "Check that it is the right file."
        )
    if head_only:
        text = None
        rows = iter(())
    body = _body(file, chain(head[start + 1 :], rows), header_line, len(header), separator)
    lines, packed = _pack(file, _blocks(body, text, len(header)), len(header), max_cells)
    if not len(lines):
        raise InputError(
            f"{file.label}, line {header_line}: found no rows under {quote(' '.join(header))}. "
            "Give a table with a header and at least one row."
        )
    grid = Grid(file.label, separator, header, header_line, lines, packed)
    grid = grid.select([j for j, name in enumerate(header) if name or packed[j].strip(_JOIN + " \t")])
    if normalise(grid.header[0]) in ("", "unnamed:0") and any(map(names_axis, grid.header[1:])):
        return grid.select(range(1, len(grid.header)))
    return grid


def _text(file: InputFile) -> Lines | None:
    """The lines of a text file, or None for a workbook."""
    if workbook.is_workbook(file):
        return None
    text = decode(file)
    if file.sheet is not None:
        raise InputError(f"{file.label}: {file.name} is not an .xlsx workbook. Leave out the sheet's name.")
    return Lines(file.label, text)


def _header(cells: list[str], below: Sequence[Row], separator: str, quoted: bool) -> tuple[str, ...]:
    names = [cell.strip() for cell in cells[: layout.filled_length(cells)]]
    if separator == layout.SPACES and names[0] == "#" and len(names) > 1:
        del names[0]
    elif names[0].startswith("#") and names_axis(names[0].lstrip("# ")):
        names[0] = names[0].lstrip("# ")
    unnamed_first = _has_row_names(names, [row for _, row in below], separator, quoted)
    return ("", *names) if unnamed_first else tuple(names)


def _has_row_names(names: Sequence[str], rows: Sequence[list[str]], separator: str, quoted: bool) -> bool:
    """Whether the first column has no header, as from R's write.table.

    Unquoted decimal commas also make every row too long, so it takes more than that to show it.
    """
    longest = max(map(layout.filled_length, rows), default=0)
    if longest != len(names) + 1 or min(map(len, rows)) < longest:
        return False
    if normalise(names[0]) in YEAR_WORDS and any(is_full_year(row[0]) for row in rows):
        return all(row[0] == row[1] for row in rows)
    counted = all(row[0].strip() == str(i) for i, row in enumerate(rows, start=1))
    labels = all(is_full_year(name) or written_age(name) for name in names)
    return quoted or labels or (separator != "," and (counted or all(is_full_year(row[0]) for row in rows)))


def _body(file: InputFile, rows: Iterator[Row], header_line: int, width: int, separator: str) -> Iterator[Row]:
    """The rows of data, each as long as the header."""
    for line, cells in rows:
        if len(cells) == width and cells[-1] and (separator != layout.SPACES or cells[0] != "#"):
            yield line, cells
        elif _is_remark(cells, width, separator):
            continue
        elif len(cells) >= width >= layout.filled_length(cells):
            yield line, cells[:width]
        else:
            count = len(cells) if len(cells) < width else layout.filled_length(cells)
            found = quote((" " if separator == WORKBOOK else separator).join(cells))
            raise InputError(
                f"{file.label}, line {line}: {found} has {count} cells, but the header on line {header_line} "
                f"has {width}. Give every row one cell per column (NA where missing), and remove footers."
            )


def _is_remark(cells: list[str], width: int, separator: str) -> bool:
    """Whether a row is a comment, or a note in words, that cannot be data."""
    alone = layout.filled_length(cells) == 1
    if (layout.is_comment(cells[0]) or _NOTE.match(cells[0])) and (alone or separator == layout.SPACES):
        return True
    return len(cells) == 1 < width and len(cells[0].split()) >= 3 and not re.search(r"\d", cells[0])


def _blocks(rows: Iterator[Row], text: Lines | None, width: int) -> Iterator[Block]:
    """The data in order. A batch is longer than the head, so the cursor is at its end when blocks start."""
    while batch := list(islice(rows, _BATCH_ROWS)):
        lines, cells = zip(*batch, strict=True)
        yield lines, list(zip(*cells, strict=True))
        if text:
            yield from text.plain_blocks(width)


def _pack(
    file: InputFile, blocks: Iterator[Block], width: int, max_cells: int
) -> tuple[NDArray[np.int64], tuple[str, ...]]:
    lines: list[int] = []
    pieces: list[list[str]] = [[] for _ in range(width)]
    for numbers, columns in blocks:
        lines.extend(numbers)
        if len(lines) * width > max_cells:
            raise InputError(
                f"{file.label}, line {lines[max_cells // width]}: the table passes the limit of "
                f"{max_cells:,} cells. Check that it is the right file."
            )
        for piece, column in zip(pieces, columns, strict=True):
            piece.append(_JOIN.join(column))
    return np.array(lines, dtype=np.int64), tuple(_JOIN.join(piece) for piece in pieces)
