"""A study under construction from another program's files."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from assess.io.files import InputFile
from assess.studies.study import Study


@dataclass
class Import:
    entry: Path
    settings: dict[str, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    originals: list[InputFile] = field(default_factory=list)
    tables: dict[str, InputFile] = field(default_factory=dict)

    def table(self, stem: str, frame: pd.DataFrame) -> str:
        """Add a table by year as a CSV file, and return its name."""
        name = re.sub(r"[^a-z0-9]+", "_", stem.lower()).strip("_")
        while f"{name}.csv" in self.tables:
            name += "_2"
        self.tables[f"{name}.csv"] = InputFile(
            f"{name}.csv", frame.to_csv(index_label="year", lineterminator="\n").encode()
        )
        return f"{name}.csv"

    def study(self) -> Study:
        originals = {f"original/{file.name}": file for file in self.originals}
        settings = {"kind": "vpa", **self.settings, "notes": self.notes, "imported_from": list(originals)}
        return Study(self.entry.name, settings, self.entry.parent, self.tables | originals)


def unique_name(title: str, taken: Any, fallback: str) -> str:
    """A name that `--set` can reach, and that no other has."""
    name = re.sub(r"[^\w%-]+", "_", title).strip("_")[:40]
    name = fallback if not name or name.isdigit() else name
    return name if name.lower() not in map(str.lower, taken) else f"{name}_{fallback}"
