"""Telling by its content what a VPA's SOURCE is."""

import re
from pathlib import Path

from assess.io.archives.frasyr.archive import read_frasyr
from assess.io.archives.free_format import WORD, as_number
from assess.io.archives.imported import Archive
from assess.io.archives.lowestoft.archive import listed_files, read_lowestoft
from assess.io.archives.lowestoft.files import type_code
from assess.io.archives.vpa2box.archive import read_vpa2box
from assess.io.files import InputFile
from assess.io.text import decode
from vpa.errors import InputError

LARGEST_ENTRY = 200_000  # bytes
STUDY_LINE = re.compile(r"^\s*(\[\w[\w.]*\]\s*$|(format_version|kind|stock\.\w+)\s*=)", re.MULTILINE)
FILE_NAME = re.compile(r"['\"]|[\w.:\\/-]+(\s|$)")


def program_of(path: Path) -> str | None:
    """Whose entry file this is, if anyone's."""
    if path.name.lower() == "caa.csv":
        return "frasyr"
    if not path.is_file() or path.stat().st_size >= LARGEST_ENTRY:
        return None
    try:
        text = decode(InputFile.open(path))
    except InputError:
        return None
    if STUDY_LINE.search(text):
        return None
    lines = [line.strip() for line in text.split("\n")]
    if _is_lowestoft_index(lines):
        return "Lowestoft"
    if _is_vpa2box_control(lines):
        return "VPA-2BOX"
    return None


def _is_lowestoft_index(lines: list[str]) -> bool:
    """A title, a sex code, and the names of files."""
    names = [line for line in lines[2:] if line][:8]
    if len(names) < 3 or any(map(_starts_with_number, names)):
        return False
    return bool(re.fullmatch(r"\d", lines[1].strip(",")))


def _is_vpa2box_control(lines: list[str]) -> bool:
    """A title, the names of six files, and the number of stocks."""
    items = [line for line in lines if line and line[0] not in "#!_"]
    if len(items) < 8:
        return False
    names, stocks = items[1:7], items[7]
    if any(map(_starts_with_number, names)) or not _starts_with_number(stocks):
        return False
    return all(map(FILE_NAME.match, names)) and "." in names[0]


def _starts_with_number(line: str) -> bool:
    return as_number((WORD.findall(line) or [""])[0]) is not None


def read_archive(path: Path, estimates: Path | None) -> Archive | None:
    """The run that an entry file or its folder holds; None for a file that is no program's entry."""
    entry, notes = _entry_of(path) if path.is_dir() else (path, [])
    program = program_of(entry)
    if program == "VPA-2BOX":
        return read_vpa2box(entry, estimates)
    if program is None:
        return None
    archive = read_lowestoft(entry) if program == "Lowestoft" else read_frasyr(entry)
    archive.notes = notes + archive.notes
    return archive


def _entry_of(folder: Path) -> tuple[Path, list[str]]:
    """The one entry file in a folder; of several Lowestoft sets, the only one that can be tuned."""
    entries = [path for path in sorted(folder.iterdir())[:2000] if program_of(path)]
    if not entries:
        raise InputError(f"{folder} holds no study.toml, and no entry file of VPA-2BOX, Lowestoft or frasyr.")
    if len(entries) == 1:
        return entries[0], []
    if all(program_of(path) == "Lowestoft" for path in entries):
        tuned = [path for path in entries if any(type_code(file) > 100 for file in listed_files(path)[1])]
        if len(tuned) == 1:
            note = f"Of the folder's {len(entries)} index files, {tuned[0].name} is used: only it lists a tuning file."
            return tuned[0], [note]
    names = ", ".join(path.name for path in entries)
    raise InputError(f"{folder} holds several entry files ({names}). Name one.")
