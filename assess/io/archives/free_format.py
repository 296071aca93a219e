"""Reading files in which meaning comes from position, as Fortran's list-directed input does."""

import math
import re
from collections.abc import Callable
from pathlib import Path, PureWindowsPath

from assess.io.files import InputFile
from assess.io.text import decode
from vpa.errors import InputError

MOST_BYTES = 20_000_000
WORD = re.compile(r"'[^']*'|\"[^\"]*\"|[^\s,]+")
NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([deDE][+-]?\d+)?")


def as_number(word: str) -> float | None:
    value = float(word.lower().replace("d", "e")) if NUMBER.fullmatch(word) else math.nan
    return value if math.isfinite(value) else None


class Lines:
    """Each read starts on a new line and drops what is left of its last, where files keep their labels."""

    def __init__(
        self, file: InputFile, is_comment: Callable[[str], bool] = lambda _: False, end_mark: str = ""
    ) -> None:
        if len(file.content) > MOST_BYTES:
            raise InputError(f"{file.name} is over {MOST_BYTES // 10**6} MB, too large for an input file of this kind.")
        self.name, self.number = file.name, 0
        self._lines = decode(file).replace("\x1a", "").split("\n")  # DOS ended a file with Ctrl-Z
        self._is_comment, self._end_mark = is_comment, end_mark

    def error(self, expected: str, found: str) -> InputError:
        return InputError(f"{self.name}, line {self.number}: expected {expected}, but found {found}.")

    def raw_line(self) -> str:
        """The next line, even if it is blank."""
        self.number += 1
        return self._lines[self.number - 1].strip() if self.number <= len(self._lines) else ""

    def peek(self) -> str | None:
        """The next line that holds anything, or None at the end."""
        while self.number < len(self._lines):
            line = self._lines[self.number]
            if self._end_mark and line.startswith(self._end_mark):
                break
            if line.strip(" \t,") and not self._is_comment(line):
                return line
            self.number += 1
        return None

    def line(self, expected: str) -> str:
        if self.peek() is None:
            raise self.error(expected, "the end of the file")
        return self.raw_line()

    def words(self, count: int, expected: str, run_on: bool = True) -> list[str]:
        """At least `count` words, and any others on the last line read."""
        words = WORD.findall(self.line(expected))
        while len(words) < count:
            if not run_on or self.peek() is None:
                raise self.error(expected, f"only {len(words)} of {count} values")
            words += WORD.findall(self.line(expected))
        return words

    def parsed(self, words: list[str], expected: str) -> list[float]:
        for word in [word for word in words if as_number(word) is None][:1]:
            raise self.error(expected, repr(word[:30]))
        return [as_number(word) or 0.0 for word in words]

    def numbers(self, count: int, expected: str, optional: int = 0, run_on: bool = True) -> list[float]:
        words = self.words(count, expected, run_on)
        spare = [as_number(word) for word in words[count : count + optional]]
        return self.parsed(words[:count], expected) + [value or 0.0 for value in spare[: [*spare, None].index(None)]]

    def whole(self, count: int, expected: str, optional: int = 0, low: float = -1e9, high: float = 1e9) -> list[int]:
        values = self.numbers(count, expected, optional)
        for value in [value for value in values if value % 1 or not low <= value <= high][:1]:
            raise self.error(expected, f"{value:g}")
        return [int(value) for value in values]

    def span(self, expected: str, low: int, high: int) -> range:
        first, last = self.whole(2, expected, low=low, high=high)
        if last < first:
            raise self.error(expected, f"{first} and {last}")
        return range(first, last + 1)

    def text(self, expected: str) -> str:
        return self.words(1, expected)[0].strip("'\"").strip()


def beside(entry: Path, name: str) -> Path | None:
    """A file that an entry file names, whatever its case, and whatever drive or folder it once had."""
    wanted = PureWindowsPath(name.strip()).name
    found = sorted(path for path in entry.parent.iterdir() if path.name.lower() == wanted.lower() and path.is_file())
    return next((path for path in found if path.name == wanted), found[0] if found else None)


def open_beside(entry: Path, name: str, line: int) -> InputFile:
    if (path := beside(entry, name)) is None:
        raise InputError(
            f"{entry.name}, line {line}: expected the name of a file in the same folder, but found {name[:60]!r}."
        )
    return InputFile.open(path)
