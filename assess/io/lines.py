"""Text split into rows of cells, each with its line number."""

import csv
import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice

from assess.io import layout
from assess.io.labels import quote
from assess.io.layout import Row
from vpa.errors import InputError

MAX_LINES = 5_000_000
MAX_LINE_CHARACTERS = 100_000

_BLOCK_CHARACTERS = 50_000
_SEP_LINE = re.compile(r'"?sep=([^"\n])"?[,;\t ]*(?=\n)', re.IGNORECASE)
_BARS = "│┃║┆┊"
_STROKES = "-=_─━═—"
_RULE = re.compile(rf"^(?=.*(?:[{_STROKES}*~]{{3}}|\|:?-+:?\|))[{_STROKES}*~\u2500-\u257f+|:,;\"\t\f ]+$", re.MULTILINE)
_BOLD = re.compile(r"(?<=[| ])(\*\*|__)([^|*_\n]+)\1(?= *\|)")

Block = tuple[Sequence[int], Sequence[Sequence[str]]]
"""Some rows, as their line numbers and their columns."""


class Lines:
    """A cursor that moves down a text, by rows or by whole blocks."""

    def __init__(self, label: str, text: str) -> None:
        if (count := text.count("\n")) > MAX_LINES:
            raise InputError(f"{label} has {count:,} lines; the limit is {MAX_LINES:,}. Aggregate the records.")
        for bar in _BARS:
            text = text.replace(bar, "|")
        if "\n|" in text[:_BLOCK_CHARACTERS]:  # Markdown
            text = _BOLD.sub(r"\2", text)
        self._label = label
        self.text = text
        self._position = self._number = 0
        if declared := _SEP_LINE.match(text):  # Excel's way to name the separator
            self.separator, self._position = declared[1], declared.end()
        else:
            head = [line.rstrip("\n") for line in islice(self._lines(), layout.HEAD_ROWS)]
            self.separator = layout.find_separator([line for line in head if not _RULE.match(line)])
            self._position = self._number = 0
        self.quotes_first_cells = '\n"' in text[:_BLOCK_CHARACTERS]

    def rows(self) -> Iterator[Row]:
        """The rows that hold anything but a ruled line."""
        for line in self._lines():
            number = self._number
            if _RULE.match(line):
                continue
            if self.separator == layout.SPACES:
                cells = layout.split_words(line.rstrip("\n"))
            elif '"' not in line or line.startswith("#"):
                cells = line.rstrip("\n").split(self.separator)
            else:
                cells = self._split_quoted(line)
            if cells and (cells[0].strip() or "".join(cells).strip()):
                yield number, cells

    def plain_blocks(self, width: int, header: Sequence[str]) -> Iterator[Block]:
        """What `rows` would give, several times faster, for as long as no line needs a closer look."""
        while end := self.text.rfind("\n", self._position, self._position + _BLOCK_CHARACTERS) + 1:
            columns = _split_plain(self.text[self._position : end], self.separator, width)
            if columns is None or (header[0] in columns[0] and header[-1] in columns[-1]):
                return
            first = self._number + 1
            self._position, self._number = end, self._number + len(columns[0])
            yield range(first, self._number + 1), columns

    def _lines(self) -> Iterator[str]:
        while (start := self._position) < len(self.text):
            self._position = self.text.find("\n", start) + 1 or len(self.text)
            self._number += 1
            if self._position - start > MAX_LINE_CHARACTERS:
                raise InputError(
                    f"{self._label}, line {self._number}: found {self._position - start:,} characters; the "
                    f"limit is {MAX_LINE_CHARACTERS:,}. Check that it is the right file."
                )
            yield self.text[start : self._position]

    def _split_quoted(self, line: str) -> list[str]:
        # An odd number of marks opens a cell with line breaks. Strictness keeps it from swallowing the rest.
        number = self._number
        strict = line.count('"') % 2 == 1
        lines = chain([line], self._lines() if strict else ())
        try:
            return next(csv.reader(lines, delimiter=self.separator, skipinitialspace=True, strict=strict))
        except csv.Error as error:
            raise InputError(
                f"{self._label}, line {number}: a quotation mark in {quote(line)} is not closed. Close or remove it."
            ) from error


def _split_plain(block: str, separator: str, width: int) -> list[list[str]] | None:
    """The columns of some whole lines, or None if any is ragged, empty, ruled, a remark or oddly quoted."""
    if separator == layout.SPACES or "\n#" in "\n" + block:
        return None
    if any(stroke in block and stroke * 3 in block for stroke in _STROKES + "*~") and _RULE.search(block):
        return None
    if '"' in block:
        parts = block.split('"')
        inside = "".join(parts[1::2])
        marked = separator + block.replace("\n", separator)
        whole_cells = marked.count(separator + '"') == marked.count('"' + separator) == (len(parts) - 1) / 2
        if separator in inside or "\n" in inside or not whole_cells:
            return None
        block = "".join(parts)
    # Each line end becomes a cell of its own, which must fall after every `width` cells.
    cells = block.replace("\n", f"{separator}\n{separator}").split(separator)[:-1]
    count = block.count("\n")
    if len(cells) != count * (width + 1) or cells[width :: width + 1].count("\n") != count:
        return None
    columns = [cells[j :: width + 1] for j in range(width)]
    return columns if any(all(map(str.strip, column)) for column in columns[1:]) else None
