"""The index file of a Lowestoft set: a title, a sex code, and the names of the other files."""

import re
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from assess.io.archives.entries import entry_lines
from assess.io.archives.free_format import WORD, as_number, beside

FEWEST_NAMES = 2  # the catch and M


class Listed(NamedTuple):
    position: int  # from 1, counting lines of asterisks
    name: str
    path: Path | None  # None if it is absent


class IndexFile(NamedTuple):
    path: Path
    title: str
    listed: list[Listed]

    @property
    def paths(self) -> list[Path]:
        return [each.path for each in self.listed if each.path]


def read_index_file(path: Path) -> IndexFile | None:
    """None for a file of any other form."""
    lines = entry_lines(path)
    items = [line.strip(", \t\x1a") for line in lines[1:]]
    items = [item for item in items if item and not item.startswith("#")]
    if len(items) <= FEWEST_NAMES or not re.fullmatch(r"\d(\s+\D.*)?", items[0]):
        return None
    if any(_is_numbers(item) for item in items[1:9]):
        return None
    listed = [_find(path, k, item) for k, item in enumerate(items[1:], start=1) if not item.startswith("*")]
    return IndexFile(path, lines[0].strip('", \t'), listed)


def _is_numbers(line: str) -> bool:
    return all(as_number(word) is not None for word in WORD.findall(line)[:2])


def _find(index: Path, position: int, line: str) -> Listed:
    """A name may hold blanks, or be followed by a remark."""
    whole = line.strip("'\"")
    first_word = WORD.findall(line)[0].strip("'\"")
    for name in (whole, first_word):
        if path := beside(index, name) or _in_subfolder(index, name):
            return Listed(position, path.name, path)
    return Listed(position, PureWindowsPath(whole).name[:80], None)


def _in_subfolder(index: Path, name: str) -> Path | None:
    """The last folder of the name, if it lies beside the index file."""
    wanted = PureWindowsPath(name).parent.name.lower()
    for folder in sorted(index.parent.iterdir()):
        if folder.name.lower() == wanted and folder.is_dir():
            return beside(folder / index.name, name)
    return None
