"""A text file or a sheet as a header and a rectangle of cells, each row with its line number."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, islice

import numpy as np
from numpy.typing import NDArray

from assess.io import layout, workbook
from assess.io.files import InputFile
from assess.io.labels import Note, is_note, names_axis, normalise, quote, summary_kind
from assess.io.layout import Row
from assess.io.lines import Block, Lines
from assess.io.numbers import WORKBOOK, NumberReader, is_value
from assess.io.text import decode
from vpa.errors import InputError

MAX_CELLS = 100_000_000

_BATCH_ROWS = 500
_JOIN = "\0"  # never occurs in decoded text


@dataclass(frozen=True)
class Grid:
    """The cells under a header. Each column is packed into one string, a tenth the memory of a list."""

    label: str
    separator: str
    header: tuple[str, ...]
    header_line: int
    lines: NDArray[np.int64]
    packed: tuple[str, ...]
    note: Note
    context: str  # the title and the notes, which may name an era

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
        return NumberReader(self.separator, lambda: (column.split(_JOIN) for column in packed), self.note)


def open_rows(file: InputFile, most: int | None = None) -> tuple[str, Lines | None, Iterator[Row]]:
    """The separator, the text unless it is a workbook, and the rows that hold anything."""
    if workbook.is_workbook(file):
        return WORKBOOK, None, (row for row in workbook.sheet_rows(file, most) if any(row[1]))
    content = decode(file)
    if file.sheet is not None:
        raise InputError(f"{file.label}: {file.name} is not a workbook. Leave out the sheet's name.")
    text = Lines(file.label, content)
    return text.separator, text, islice(text.rows(), most)


def read_grid(file: InputFile, *, head_only: bool = False) -> Grid:
    """Read a table without its title, remarks, empty rows, empty unnamed columns and R's row numbers."""
    separator, text, rows = open_rows(file, layout.HEAD_ROWS if head_only else None)
    head = list(islice(rows, layout.HEAD_ROWS))
    if not head:
        raise layout.no_rows(file.label, None)
    start = layout.find_header([cells[: layout.MAX_COLUMNS + 1] for _, cells in head])
    header_line, cells = head[start]
    header = [cell.strip() for cell in layout.uncommented(cells[: layout.filled_length(cells)])]
    below = [row for _, row in head[start + 1 :]]
    if layout.has_row_names(header, below, separator, bool(text and text.quotes_first_cells)):
        header.insert(0, "")
    words = head[:start]
    body = _body(file, chain(head[start + 1 :], rows), head[start], len(header), separator, words)
    blocks = _blocks(body, None if head_only else text, cells, len(header))
    layout.check_size(f"{file.label}, line {header_line}", len(header), 0, MAX_CELLS)
    lines, packed = _pack(file, blocks, len(header))
    if not len(lines):
        raise layout.no_rows(file.label, head[start])
    if not head_only:
        layout.note_words(file, words)
    context = "\n".join(" ".join(cells) for _, cells in words[: layout.HEAD_ROWS])
    grid = Grid(file.label, separator, tuple(header), header_line, lines, packed, file.note, context)
    grid = grid.select([j for j, name in enumerate(header) if name or packed[j].strip(_JOIN + " \t")])
    if normalise(grid.header[0]) in ("", "unnamed:0") and any(map(names_axis, grid.header[1:])):
        grid = grid.select(range(1, len(grid.header)))
    return grid if head_only else _without_total(grid)


def _without_total(grid: Grid) -> Grid:
    """A last row of totals is checked, and would otherwise count as one more record."""
    last = [column[column.rfind(_JOIN) + 1 :].strip() for column in grid.packed]
    label = "".join(layout.filled(last)[:1])
    is_total = summary_kind(label) == "total" and not re.match(r"all|tod|tou|semua", label, re.IGNORECASE)
    if not is_total or len(grid.lines) == 1 or grid.column(last.index(label)).count(label) > 1:
        return grid
    if any(cell != label and not layout.is_entry(cell) for cell in layout.filled(last)):
        raise InputError(f"{grid.at_row(-1)}: {quote(label)} is not a record. Remove the row, or rename it.")
    for position, total in enumerate(last):
        if is_value(total):
            _check_total(grid, position)
    grid.note(f"The last row, {quote(label)}, agrees with the records above it, and was passed over.")
    packed = tuple(column[: column.rfind(_JOIN)] for column in grid.packed)
    return replace(grid, lines=grid.lines[:-1], packed=packed)


def _check_total(grid: Grid, position: int) -> None:
    def where(row: int) -> str:
        return f"{grid.at_row(row)}, column {quote(grid.header[position])}"

    cells = grid.column(position)
    numbers = grid.numbers.read(cells, where)
    values, total = np.nan_to_num(numbers[:-1]), numbers[-1]
    places = grid.numbers.decimals(cells[-1:], where)[0]
    # Whole numbers are counts, which add up exactly. Under a column of rates stands their overall rate.
    slack = 0.5 * 10.0**-places * np.sqrt(len(cells)) if places > 0 else 0.5
    is_rate = places > 0 and values.min() <= total <= values.max()
    if abs(values.sum() - total) > slack and not is_rate:
        raise InputError(
            f"{where(-1)}: the total is {quote(cells[-1])}, but the records add up to {values.sum():.10g}. "
            "Look for a mistyped or missing record. Remove the row only if it covers more than this table."
        )


def _body(
    file: InputFile, rows: Iterator[Row], header: Row, width: int, separator: str, words: list[Row]
) -> Iterator[Row]:
    """The rows of data, each as long as the header. Remarks and repeats of the header are added to `words`."""
    for line, cells in rows:
        if cells == header[1]:
            words.append((line, cells))
        elif len(cells) == width and cells[-1] and (separator != layout.SPACES or cells[0] != "#"):
            yield line, cells
        elif _is_remark(cells, width, separator):
            words.append((line, cells))
        elif len(cells) >= width >= layout.filled_length(cells):
            yield line, cells[:width]
        else:
            raise layout.ragged(file.label, (line, cells), header[0], width, separator)


def _is_remark(cells: list[str], width: int, separator: str) -> bool:
    """Whether a row is a comment, or a note in words, that cannot be a record."""
    spaced = separator == layout.SPACES
    text = " ".join(layout.filled(cells))
    if len(layout.filled(cells)) > 1 and not spaced:
        return len(cells) != width and (layout.is_comment(text) or is_note(text))
    if layout.is_comment(text) or is_note(text) or re.fullmatch(r"(?i)page \d+( of \d+)?", text):
        return True
    in_words = (
        len(re.findall(r"[^\W\d]{2,}", text)) >= 2 and len(text.split()) >= 3 and not re.search(r"[,;\t].*[,;\t]", text)
    )
    sentence = text.endswith((".", "。")) and text[-2:-1].isalpha()
    return width > 1 and in_words and (sentence or (not spaced and (len(cells) == 1 or width > 2)))


def _blocks(rows: Iterator[Row], text: Lines | None, header: list[str], width: int) -> Iterator[Block]:
    """The data in order. A batch is longer than the head, so the cursor is at its end when blocks start."""
    while batch := list(islice(rows, _BATCH_ROWS)):
        lines, cells = zip(*batch, strict=True)
        yield lines, list(zip(*cells, strict=True))
        if text:
            yield from text.plain_blocks(width, header)


def _pack(file: InputFile, blocks: Iterator[Block], width: int) -> tuple[NDArray[np.int64], tuple[str, ...]]:
    lines: list[int] = []
    pieces: list[list[str]] = [[] for _ in range(width)]
    for numbers, columns in blocks:
        lines.extend(numbers)
        layout.check_size(f"{file.label}, line {lines[-1]}", width, len(lines) * width, MAX_CELLS)
        for piece, column in zip(pieces, columns, strict=True):
            piece.append(_JOIN.join(column))
    return np.array(lines, dtype=np.int64), tuple(_JOIN.join(piece) for piece in pieces)
