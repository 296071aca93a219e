"""A text file or a sheet as a header and a rectangle of cells, each row with its line number."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, islice

import numpy as np
from numpy.typing import NDArray

from assess.io import layout, workbook
from assess.io.files import InputFile
from assess.io.labels import YEAR_WORDS, is_full_year, names_axis, normalise, quote
from assess.io.numbers import WORKBOOK, NumberReader
from assess.io.text import decode
from vpa.errors import InputError

MAX_LINES = 5_000_000
MAX_COLUMNS = 2_000
MAX_CELLS = 100_000_000
MAX_LINE_CHARACTERS = 100_000
HEAD_ROWS = 100  # the header is looked for among this many rows

_BATCH_ROWS = 500
_JOIN = "\0"  # never occurs in decoded text
_SEP_LINE = re.compile(r'"?sep=(.)"?[,;\t ]*', re.IGNORECASE)
_NOTE = re.compile(r"\s*((sources?|notes?|出典|注)\s*[:：]|[*※])", re.IGNORECASE)

Row = tuple[int, list[str]]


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
    separator, rows = _rows(file)
    head = list(islice(rows, HEAD_ROWS))
    if not head:
        raise InputError(f"{file.label} is empty. Give a table with a header and at least one row.")
    start = layout.find_header([cells[: MAX_COLUMNS + 1] for _, cells in head])
    header_line, cells = head[start]
    header = _header(cells, head[start + 1 :])
    if len(header) > MAX_COLUMNS:
        raise InputError(
            f"{file.label}, line {header_line}: found {len(header):,} columns; the limit is {MAX_COLUMNS:,}. "
            "Check that it is the right file."
        )
    body = _body(
        file, chain(head[start + 1 :], () if head_only else rows), header_line, len(header), separator
    )
    lines, packed = _pack(file, body, len(header), max_cells)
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


def _rows(file: InputFile) -> tuple[str, Iterator[Row]]:
    """The separator, and the rows that hold anything."""
    if workbook.is_workbook(file):
        return WORKBOOK, (row for row in workbook.sheet_rows(file) if any(row[1]))
    if file.sheet is not None:
        raise InputError(f"{file.label}: {file.name} is not an .xlsx workbook. Leave out the sheet's name.")
    text = decode(file)
    if (count := text.count("\n")) > MAX_LINES:
        raise InputError(
            f"{file.label} has {count:,} lines; the limit is {MAX_LINES:,}. Aggregate or split the records."
        )
    lines = _lines(file, text)
    head = list(islice(lines, HEAD_ROWS))
    if head and (declared := _SEP_LINE.fullmatch(head[0].rstrip("\n"))) and declared[1] != '"':
        separator, head[0] = declared[1], "\n"
    else:
        separator = layout.find_separator([line.rstrip("\n") for line in head])
    return separator, _split(file, chain(head, lines), separator)


def _lines(file: InputFile, text: str) -> Iterator[str]:
    start = 0
    while start < len(text):
        end = text.find("\n", start) + 1 or len(text)
        if end - start > MAX_LINE_CHARACTERS:
            line = text.count("\n", 0, start) + 1
            raise InputError(
                f"{file.label}, line {line}: found {end - start:,} characters; the limit is "
                f"{MAX_LINE_CHARACTERS:,}. Check that it is the right file."
            )
        yield text[start:end]
        start = end


def _split(file: InputFile, lines: Iterator[str], separator: str) -> Iterator[Row]:
    number = 0
    for line in lines:
        number += 1
        first = number
        if separator == layout.SPACES:
            cells = layout.split_words(line.rstrip("\n"))
        elif '"' not in line or line.startswith("#"):
            cells = line.rstrip("\n").split(separator)
        else:
            cells, taken = _split_quoted(f"{file.label}, line {first}", line, lines, separator)
            number += taken - 1
        if cells and (cells[0].strip() or "".join(cells).strip()):
            yield first, cells


def _split_quoted(where: str, line: str, rest: Iterator[str], separator: str) -> tuple[list[str], int]:
    """One row with quotation marks, and the number of lines that it takes."""
    if line.count('"') % 2 == 0:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True)), 1
    # A cell with line breaks. Strictness keeps an unclosed mark from swallowing the rows below.
    reader = csv.reader(chain([line], rest), delimiter=separator, skipinitialspace=True, strict=True)
    try:
        return next(reader), reader.line_num
    except csv.Error as error:
        raise InputError(
            f"{where}: a quotation mark in {quote(line)} is not closed. Close or remove it."
        ) from error


def _header(cells: list[str], below: Sequence[Row]) -> tuple[str, ...]:
    names = [cell.strip() for cell in cells[: layout.filled_length(cells)]]
    if names[0].startswith("#") and names_axis(names[0].lstrip("# ")):
        names[0] = names[0].lstrip("# ")
    # R's write.table gives its row names no header. A header that starts with `year` over a column of
    # years is something else: one cell too many in every row, as from unquoted decimal commas.
    if below and all(len(row) > len(names) >= layout.filled_length(row) - 1 for _, row in below):
        longer = any(layout.filled_length(row) > len(names) for _, row in below)
        counted = all(row[0].strip() == str(i) for i, (_, row) in enumerate(below, start=1))
        if longer and (counted or _has_row_names(names, below)):
            names.insert(0, "")
    return tuple(names)


def _has_row_names(names: Sequence[str], below: Sequence[Row]) -> bool:
    """Whether the first cells of rows that are one too long are labels, and not the first named column."""
    if normalise(names[0]) in YEAR_WORDS:
        return all(is_full_year(row[1]) and not is_full_year(row[0]) for _, row in below)
    unique = len({row[0] for _, row in below}) == len(below)
    return unique and not any(map(names_axis, names))


def _body(
    file: InputFile, rows: Iterator[Row], header_line: int, width: int, separator: str
) -> Iterator[Row]:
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
    words = " ".join(cells)
    return len(cells) < width and len(words.split()) > len(cells) and not re.search(r"\d", words)


def _pack(
    file: InputFile, rows: Iterator[Row], width: int, max_cells: int
) -> tuple[NDArray[np.int64], tuple[str, ...]]:
    lines: list[int] = []
    pieces: list[list[str]] = [[] for _ in range(width)]
    while batch := list(islice(rows, _BATCH_ROWS)):
        numbers, cells = zip(*batch, strict=True)
        lines.extend(numbers)
        if len(lines) * width > max_cells:
            raise InputError(
                f"{file.label}, line {lines[max_cells // width]}: the table passes the limit of "
                f"{max_cells:,} cells. Check that it is the right file."
            )
        for piece, column in zip(pieces, zip(*cells, strict=True), strict=True):
            piece.append(_JOIN.join(column))
    return np.array(lines, dtype=np.int64), tuple(_JOIN.join(piece) for piece in pieces)
