"""Cells to numbers, with one decimal mark for the whole file."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from assess.io.labels import Where, quote
from vpa.errors import InputError

BLANKS = frozenset({"", "-", "--", "---", ".", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null"})
WORKBOOK = "xlsx"  # stands in for the separator of a table that came from a workbook

_SPELLINGS = str.maketrans(dict.fromkeys("−‐‑‒–—―", "-") | {"’": "'", "\u200b": None, "\ufeff": None})
_OTHER_MARK = {".": ",", ",": "."}
_NUMBER = {
    mark: re.compile(
        rf"[+-]?(?=[{mark}]?[0-9])(?:[0-9]*|[1-9][0-9]{{0,2}}([{other} '])[0-9]{{3}}(?:\1[0-9]{{3}})*)"
        rf"(?:[{mark}](?P<places>[0-9]*))?(?:[ed](?P<power>[+-]?[0-9]{{1,3}}))?"
    )
    for mark, other in _OTHER_MARK.items()
}
_TO_PYTHON = {
    mark: str.maketrans({other: None, " ": None, "'": None, mark: ".", "d": "e"})  # Fortran writes 1.5D+03
    for mark, other in _OTHER_MARK.items()
}
_SAMPLE = 10_000
_PLAIN_BLANKS = {"": "nan", "NA": "nan", "--": "nan"}


def tidy(cell: str) -> str:
    """A cell with ordinary digits, spaces and minus signs, in lower case."""
    if not cell.isascii():
        # Superscripts are footnote marks or powers: NFKC would turn them into more digits.
        cell = "".join("?" if c.isdigit() and not c.isdecimal() else c for c in cell)
        cell = unicodedata.normalize("NFKC", cell).translate(_SPELLINGS)
    return cell.strip().lower()


def is_blank(cell: str) -> bool:
    return tidy(cell) in BLANKS


def is_number(cell: str) -> bool:
    """Whether a cell is a number under either decimal mark."""
    return bool(_marks(tidy(cell)))


def _marks(cell: str) -> str:
    """The decimal marks under which a tidied cell is a number."""
    return ("." if _NUMBER["."].fullmatch(cell) else "") + ("," if _NUMBER[","].fullmatch(cell) else "")


@dataclass(frozen=True)
class NumberReader:
    """Reads the numbers of one file. `columns` gives all its cells, as evidence of the decimal mark."""

    separator: str
    columns: Callable[[], Iterable[Sequence[str]]]

    def read(self, cells: Sequence[str], where: Where) -> NDArray[np.float64]:
        """The values of some cells, NaN where blank. Text and infinite values are refused."""
        if len(cells) > _SAMPLE and len(set(cells[:_SAMPLE])) < _SAMPLE / 2:
            # Most columns of a logbook repeat a few values, which need reading only once.
            distinct = list(dict.fromkeys(cells))
            once = self._read(distinct, lambda i: where(cells.index(distinct[i])))
            lookup = dict(zip(distinct, once.tolist(), strict=True))
            return np.fromiter(map(lookup.__getitem__, cells), dtype=np.float64, count=len(cells))
        return self._read(cells, where)

    def _read(self, cells: Sequence[str], where: Where) -> NDArray[np.float64]:
        mark = self._mark(cells, where)
        values = _read_plain(cells, mark)
        if values is None:
            values = _read_any(cells, mark, where)
        if np.isinf(values).any():
            first = int(np.isinf(values).argmax())
            raise InputError(f"{where(first)}: {quote(cells[first])} is infinite. Write a finite number.")
        return values

    def decimals(self, cells: Sequence[str], where: Where) -> NDArray[np.int64]:
        """Decimal places as printed: 2 for 0.50, 4 for 1.5e-3, -2 for 1.5e3, 0 for a blank."""
        pattern = _NUMBER[self._mark(cells, where)]
        matches = (pattern.fullmatch(tidy(cell)) for cell in cells)
        places = [len(m["places"] or "") - int(m["power"] or 0) if m else 0 for m in matches]
        return np.array(places, dtype=np.int64)

    def _mark(self, cells: Sequence[str], where: Where) -> str:
        """The decimal mark for these cells. Refuses where 1.234 or 1,234 could mean either."""
        joined = "".join(cells)
        if joined.isascii() and "," not in joined and ("." not in joined or self.separator == WORKBOOK):
            return "."
        # The cells themselves are the best evidence, then the rest of the file.
        if mark := self._shown(cells[:100]) or self._shown(dict.fromkeys(cells)) or self._shown_anywhere:
            return mark
        texts = {cell: tidy(cell) for cell in dict.fromkeys(cells)}
        # Points that separate thousands leave the smaller numbers bare: 64.869 beside 979.
        bare = any(text.isdigit() and text.strip("0") for text in texts.values())
        point_in_doubt = self.separator == ";" or (bare and self.separator not in (",", WORKBOOK))
        for cell, text in texts.items():
            in_doubt = ("," in text and self.separator != ",") or ("." in text and point_in_doubt)
            if in_doubt and _marks(text):
                raise InputError(
                    f"{where(cells.index(cell))}: {quote(cell)} could have a decimal mark or a thousands "
                    "separator, and no other number shows which. Remove thousands separators, or add a 0 "
                    "after the decimals."
                )
        return "."

    def _shown(self, cells: Iterable[str]) -> str:
        """The decimal mark of the first cell that can be read in only one way, if there is one."""
        for cell in cells:
            # A workbook's own numbers always have points, whatever those typed as text have.
            silent = cell.isdigit() or (self.separator == WORKBOOK and "," not in cell)
            if not silent and len(marks := _marks(tidy(cell))) == 1:
                return marks
        return ""

    @cached_property
    def _shown_anywhere(self) -> str:
        """The decimal mark on which the file's columns of numbers agree, if they do."""
        found = set()
        for column in self.columns():
            if all(is_number(cell) or is_blank(cell) for cell in set(column[:100])):
                found.add(self._shown(column[:100]) or self._shown(dict.fromkeys(column)))
        found.discard("")
        return found.pop() if len(found) == 1 else ""


def _read_plain(cells: Sequence[str], mark: str) -> NDArray[np.float64] | None:
    """A short cut for cells without thousands separators or odd characters: most of any large file."""
    joined = "\0".join(cells)
    if joined.replace("NA", "").encode(errors="replace").translate(None, b"\0 0123456789eE+-" + mark.encode()):
        return None
    if mark == ",":
        cells = joined.replace(",", ".").split("\0")
    for texts in (cells, map(_PLAIN_BLANKS.get, cells, cells)):
        with suppress(ValueError):
            return np.fromiter(map(float, texts), dtype=np.float64, count=len(cells))
    return None


def _read_any(cells: Sequence[str], mark: str, where: Where) -> NDArray[np.float64]:
    values = dict.fromkeys(cells, np.nan)
    for cell in values:
        text = tidy(cell)
        if _NUMBER[mark].fullmatch(text):
            values[cell] = float(text.translate(_TO_PYTHON[mark]))
        elif _marks(text):
            raise InputError(
                f"{where(cells.index(cell))}: {quote(cell)} does not fit the decimal mark '{mark}' "
                "of other numbers in the file. Use one decimal mark throughout."
            )
        elif text not in BLANKS:
            raise InputError(
                f"{where(cells.index(cell))}: found {quote(cell)} where a number should be. "
                "Write a finite number, without units or notes, or NA if the value is unknown."
            )
    return np.array([values[cell] for cell in cells], dtype=np.float64)
