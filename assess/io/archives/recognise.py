"""Telling whose archive a VPA's SOURCE is."""

import importlib
from pathlib import Path
from typing import Protocol, cast

from assess.io.archives.imported import Archive, Request
from vpa.errors import InputError

# By the name of its folder here. The module `archive` of each is a `Reader`.
PROGRAMS = {
    "vpa2box": "VPA-2BOX",
    "lowestoft": "Lowestoft",
    "frasyr": "frasyr",
}


class Reader(Protocol):
    """`path` is what the user named: one file of a run, or its folder."""

    def recognises(self, path: Path) -> bool: ...

    def read(self, path: Path, request: Request) -> Archive: ...


def _reader(program: str) -> Reader:
    return cast(Reader, importlib.import_module(f"assess.io.archives.{program}.archive"))


def programs_of(path: Path) -> list[str]:
    if path.suffix.lower() == ".toml":
        return []
    return [program for program in PROGRAMS if _reader(program).recognises(path)]


def read_archive(path: Path, request: Request) -> Archive | None:
    """The run that a file or a folder holds; None for a file that is no program's."""
    programs = programs_of(path)
    if not programs and path.is_dir():
        raise InputError(f"{path} holds no study.toml, and no entry file of VPA-2BOX, Lowestoft or frasyr.")
    if len(programs) > 1:
        names = " and ".join(PROGRAMS[program] for program in programs)
        raise InputError(f"{path} holds the files of {names}. Name the entry file of one.")
    return _reader(programs[0]).read(path, request) if programs else None
