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
    if not NUMBER.fullmatch(word):
        return None
    value = float(word.lower().replace("d", "e"))
    return value if math.isfinite(value) else None


class Lines:
    """Each read starts on a new line and drops what is left of its last, where files keep their labels."""

    def __init__(
        self, file: InputFile, is_comment: Callable[[str], bool] = lambda _: False, end_mark: str = ""
    ) -> None:
        if len(file.content) > MOST_BYTES:
            raise InputError(f"{file.name} is over {MOST_BYTES // 10**6} MB, too large for an input file of this kind.")
        self.name = file.name
        self.number = 0  # of the last line read
        self._lines = decode(file).replace("\x1a", "").split("\n")  # DOS ended a file with Ctrl-Z
        self._is_comment = is_comment
        self._end_mark = end_mark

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
        values = []
        for word in words:
            value = as_number(word)
            if value is None:
                raise self.error(expected, repr(word[:30]))
            values.append(value)
        return values

    def numbers(self, count: int, expected: str, optional: int = 0, run_on: bool = True) -> list[float]:
        """`count` numbers, and up to `optional` more if they follow on the same line."""
        words = self.words(count, expected, run_on)
        values = self.parsed(words[:count], expected)
        for word in words[count : count + optional]:
            value = as_number(word)
            if value is None:
                break
            values.append(value)
        return values

    def whole(self, count: int, expected: str, optional: int = 0, low: float = -1e9, high: float = 1e9) -> list[int]:
        values = self.numbers(count, expected, optional)
        for value in values:
            if not value.is_integer() or not low <= value <= high:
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
    for path in found:
        if path.name == wanted:
            return path
    return found[0] if found else None


def open_beside(entry: Path, name: str, line: int) -> InputFile:
    if (path := beside(entry, name)) is None:
        raise InputError(
            f"{entry.name}, line {line}: expected the name of a file in the same folder, but found {name[:60]!r}."
        )
    return InputFile.open(path)
