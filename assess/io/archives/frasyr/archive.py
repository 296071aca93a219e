"""A folder of frasyr's CSV files as a study. They are ordinary tables, so only the settings are made here."""

from pathlib import Path
from typing import Any

from assess.io.archives.entries import candidates, only_entry
from assess.io.archives.free_format import beside
from assess.io.archives.imported import Archive, Request
from assess.io.files import InputFile
from assess.io.tables import read_age_table, read_series
from vpa.errors import InputError

FILES = {"catch": "caa.csv", "natural_mortality": "M.csv", "weight": "waa.csv", "maturity": "maa.csv"}


def read_frasyr(entry: Path) -> Archive:
    stock = {key: path.name for key, name in FILES.items() if (path := beside(entry, name))}
    if "natural_mortality" not in stock:
        raise InputError(f"{entry.name} has no M.csv beside it. Add one, or write a study.toml.")
    ages = read_age_table(InputFile.open(entry)).ages
    notes = [
        "frasyr's files record no settings. Assumed unless set: Pope's equation, a plus group, and an F-ratio of 1."
    ]
    model = {"catch_equation": "pope", "method": "untuned"}
    settings: dict[str, Any] = {"stock": {**stock, "plus_group": True}, "model": model}
    if indices := beside(entry, "index.csv"):
        names = read_series(InputFile.open(indices)).columns
        model["method"] = "adapt"
        settings |= {"tuning": {"file": indices.name}, "index": {name: {"ages": f"{ages[0]}+"} for name in names}}
        notes.append("Unless set, each index is taken to count all ages at the start of the year.")
        if len(names) == 1:
            settings["terminal"] = {f"{ages[0]}-{ages[-2]}": {"recent_selectivity": 0.5}}
    return Archive(entry.resolve().parent.name, entry.parent, settings, notes)


def _entries(path: Path) -> list[Path]:
    return [each for each in candidates(path) if each.name.lower() == "caa.csv"]


def recognises(path: Path) -> bool:
    return bool(_entries(path))


def read(path: Path, request: Request) -> Archive:
    return read_frasyr(only_entry(path, _entries(path)))
