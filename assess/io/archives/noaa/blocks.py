"""The input file's layout: blocks of values, each under its keyword, in any order."""

import math
import re
from dataclasses import dataclass, field

import numpy as np

from assess.io.archives.free_format import MOST_BYTES, as_number
from assess.io.files import InputFile
from assess.io.text import decode
from vpa.arrays import Floats
from vpa.errors import InputError

SIGNATURE = "VPA/ADAPT V"
KEYWORDS = (
    "MODEL ID",
    "PARAM",
    "PARTIAL RECRUIT",
    "AGE ESTIMATE",
    "STOCK ESTIMATE",
    "STOCK MIN-MAX",
    "F-PLUS",
    "AGES-F",
    "AGES-SUMMARY",
    "MFSPAWN",
    "CATCH AT AGE",
    "WEIGHT AT AGE",
    "BIOMASS",
    "SSB",
    "M MATRIX",
    "MATURITY",
    "SURVEY INDEX",
    "SURVEY FACTORS",
    "CHECKED INDEX",
    "CHECKED RETRO",
    "YEAR_RANGE",
    "OPTIONS",
    "RPARM",
    "XPARM",
)
SURVEY_HEADINGS = 4  # rows of names, ages, times and units
MISSING = ("NA", "NAN")
REPEAT = re.compile(r"(.+)\*(\d{1,5})")  # the value comes first, unlike Fortran's: 1.0*30


@dataclass(frozen=True)
class Row:
    line: int
    text: str

    @property
    def words(self) -> list[str]:
        words: list[str] = []
        for word in self.text.replace(",", " ").split():
            repeat = REPEAT.fullmatch(word)
            words += [repeat[1]] * int(repeat[2]) if repeat else [word]
        return words


@dataclass(frozen=True)
class Block:
    file: str
    keyword: str
    line: int
    rows: list[Row] = field(default_factory=list)

    def error(self, expected: str, found: str, line: int | None = None) -> InputError:
        where = f"{self.file}, line {line or self.line} ({self.keyword})"
        return InputError(f"{where}: expected {expected}, but found {found}.")

    def number(self, word: str, line: int) -> float:
        """NaN for a value that is marked as missing."""
        value = math.nan if word.upper() in MISSING else as_number(word)
        if value is None:
            raise self.error("a number", repr(word[:30]), line)
        return value

    def values(self, count: int, what: str) -> list[float]:
        values = [self.number(word, row.line) for row in self.rows for word in row.words]
        if len(values) != count:
            raise self.error(f"{count} values, {what}", str(len(values)))
        if np.isnan(values).any():
            raise self.error(f"{count} values, {what}", "a missing one")
        return values

    def whole(self, count: int, what: str) -> list[int]:
        values = self.values(count, what)
        for value in values:
            if not value.is_integer():
                raise self.error(f"whole numbers, {what}", f"{value:g}")
        return [int(value) for value in values]

    def span(self, within: range) -> tuple[int, int]:
        text = " ".join(row.text for row in self.rows)
        span = span_within(text, within)
        if span is None:
            raise self.error(f"a range within {within[0]}-{within[-1]}", repr(text[:30]))
        return span

    def matrix(self, height: int, width: int, columns: list[int] | None = None, may_be_longer: bool = False) -> Floats:
        """Only the wanted columns need hold numbers. A negative value is a missing one."""
        rows = self._whole_rows(width)
        if len(rows) < height or (len(rows) > height and not may_be_longer):
            raise self.error(f"{height} rows, from the number of years in PARAM", str(len(rows)))
        wanted = range(width) if columns is None else columns
        table = np.array([[self.number(words[k], line) for k in wanted] for line, words in rows[:height]])
        return np.where(table < 0, np.nan, table)

    def _whole_rows(self, width: int) -> list[tuple[int, list[str]]]:
        """A row may run over several lines, but ends with a line, so that a lost value cannot shift the rest."""
        rows = []
        words: list[str] = []
        start = self.line
        for row in self.rows:
            if not words:
                start = row.line
            held = len(words)
            words += row.words
            if not held and "*" in row.text and len(words) % width == 0:  # one repeat count may fill many rows
                rows += [(start, words[k : k + width]) for k in range(0, len(words), width)]
                words = []
            elif len(words) == width:
                rows.append((start, words))
                words = []
            elif len(words) > width:
                raise self.error(f"a row of {width} values", str(held or len(words)), start)
        if words:
            raise self.error(f"a row of {width} values", str(len(words)), start)
        return rows


@dataclass(frozen=True)
class Blocks:
    file: str
    found: dict[str, Block]

    def __contains__(self, keyword: str) -> bool:
        return keyword in self.found

    def __getitem__(self, keyword: str) -> Block:
        if keyword not in self.found:
            raise InputError(f"{self.file} has no block {keyword}, which the run needs. Is the file cut short?")
        return self.found[keyword]


def span_within(text: str, within: range) -> tuple[int, int] | None:
    """From `4`, `4-6` or `9:11`. None for anything else."""
    match = re.fullmatch(r"(\d{1,4})(?:\s*[-: ]\s*(\d{1,4}))?\+?", text.strip())
    if match is None:
        return None
    first, last = int(match[1]), int(match[2] or match[1])
    return (first, last) if within[0] <= first <= last <= within[-1] else None


def read_blocks(file: InputFile) -> Blocks:
    if len(file.content) > MOST_BYTES:
        raise InputError(f"{file.name} is over {MOST_BYTES // 10**6} MB, too large for an input file of this kind.")
    lines = decode(file).replace("\x1a", "").split("\n")
    signature, *rows = [Row(number, text.strip()) for number, text in enumerate(lines, 1) if text.strip()]
    version = signature.text[len(SIGNATURE) :].strip()
    if not version.startswith("3"):
        raise InputError(f"{file.name} is for version {version[:20]} of VPA/ADAPT, and only version 3 is supported.")
    found: dict[str, Block] = {}
    block = None
    for row in rows:
        keyword = " ".join(row.text.upper().split())
        if block is not None and _is_free_text(block, keyword):
            block.rows.append(row)
        elif keyword in found:
            raise InputError(f"{file.name}, line {row.line}: the block {keyword} is given twice. Remove one.")
        elif keyword in KEYWORDS:
            block = Block(file.name, keyword, row.line)
            found[keyword] = block
        elif keyword.startswith("#"):
            continue
        elif block is None or _looks_like_a_keyword(keyword):
            raise InputError(
                f"{file.name}, line {row.line}: this run has a block {keyword[:40]!r}, which tuna-assess does not "
                "support. If it has no bearing on the fit, remove it from a copy of the file."
            )
        else:
            block.rows.append(row)
    return Blocks(file.name, found)


def _is_free_text(block: Block, line: str) -> bool:
    """Whether the line is the title or a heading of the indices, one of which may well be called SSB."""
    if block.keyword == "MODEL ID":
        return not block.rows and line not in KEYWORDS
    return block.keyword == "SURVEY INDEX" and len(block.rows) < SURVEY_HEADINGS


def _looks_like_a_keyword(line: str) -> bool:
    words = line.split()
    return line[0].isalpha() and not any(word in MISSING or as_number(word) is not None for word in words)
