"""Looking at the files of a folder for one that a program's run starts from."""

import re
from pathlib import Path

from assess.io.archives.free_format import WORD, as_number
from assess.io.files import InputFile
from assess.io.text import decode
from vpa.errors import InputError

LARGEST_ENTRY = 200_000  # bytes
MOST_FILES = 2000
STUDY_LINE = re.compile(r"^\s*(\[\w[\w.]*\]\s*$|(format_version|kind|stock\.\w+)\s*=)", re.MULTILINE)


def candidates(path: Path) -> list[Path]:
    """The file that was named, or the files of the folder that was."""
    if not path.is_dir():
        return [path]
    return [each for each in sorted(path.iterdir())[:MOST_FILES] if each.is_file()]


def entry_lines(path: Path) -> list[str]:
    """The lines of a short text file; none for any other file, or for a study of our own."""
    if not path.is_file() or path.stat().st_size >= LARGEST_ENTRY:
        return []
    try:
        text = decode(InputFile.open(path))
    except InputError:
        return []
    if STUDY_LINE.search(text):
        return []
    return [line.strip() for line in text.split("\n")]


def starts_with_number(line: str) -> bool:
    words = WORD.findall(line)
    return bool(words) and as_number(words[0]) is not None


def only_entry(folder: Path, entries: list[Path]) -> Path:
    if len(entries) > 1:
        names = ", ".join(path.name for path in entries)
        raise InputError(f"{folder} holds several entry files ({names}). Name one.")
    return entries[0]
