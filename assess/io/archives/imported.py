"""What an archive reader returns: the keys of a study, and the tables that they name."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from assess.io.files import InputFile


@dataclass(frozen=True)
class Request:
    """What the user said beside naming the archive."""

    estimates: Path | None = None
    # From `--set archive.ROLE=NAME`: which file, or which object in one, is to serve as the catch, the tuning...
    choices: Mapping[str, str] = field(default_factory=dict)


@dataclass
class Archive:
    """Another program's run, filled in as its files are read."""

    name: str
    folder: Path
    settings: dict[str, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    originals: list[InputFile] = field(default_factory=list)
    tables: dict[str, InputFile] = field(default_factory=dict)
    roles: list[tuple[str, str]] = field(default_factory=list)  # a file's name, and what it served as
    passed_over: list[tuple[str, str]] = field(default_factory=list)  # a file or a fleet, and why
    assumed: dict[str, str] = field(default_factory=dict)  # a study key that the files lack, and what stood in
    other_ways_out: list[str] = field(default_factory=list)  # sentences for the refusal of a catch with gaps
    program: str = ""  # whose format it is in

    def use(self, file: InputFile, role: str) -> None:
        """Say what a file served as, such as "catch at age", and keep a copy of it in the result."""
        self.roles.append((file.name, role))
        if file not in self.originals:
            self.originals.append(file)

    def has_told_of(self, name: str) -> bool:
        return any(name == told for told, _ in self.roles + self.passed_over)

    def table(self, stem: str, frame: pd.DataFrame, keep_case: bool = False) -> str:
        """Add a table by year as a CSV file, and return its name."""
        name = re.sub(r"[^A-Za-z0-9]+", "_", stem if keep_case else stem.lower()).strip("_")
        while f"{name}.csv".lower() in map(str.lower, self.tables):
            name += "_2"
        name += ".csv"
        text = frame.to_csv(index_label="year", lineterminator="\n")
        self.tables[name] = InputFile(name, text.encode())
        return name


def choosing(role: str, name: str) -> str:
    """The option that makes a file or an object serve in a role, quoted if a shell would split it."""
    setting = f"archive.{role}={name}"
    return f"--set {setting}" if re.fullmatch(r"[\w.=/+,:-]+", setting) else f'--set "{setting}"'


def unique_name(title: str, taken: Iterable[str], fallback: str) -> str:
    """A name that `--set` can reach, and that no other has."""
    name = re.sub(r"[^\w%-]+", "_", title).strip("_")[:40]
    if not name or name.isdigit():
        name = fallback
    if name.lower() in map(str.lower, taken):
        return f"{name}_{fallback}"
    return name
