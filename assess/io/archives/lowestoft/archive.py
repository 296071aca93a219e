"""A set of Lowestoft files as the keys and tables of a study."""

import re
from pathlib import Path
from typing import Any

from assess.io.archives.entries import candidates, entry_lines, only_entry, starts_with_number
from assess.io.archives.free_format import Lines, open_beside
from assess.io.archives.imported import Archive, Request, unique_name
from assess.io.archives.lowestoft import files
from assess.io.files import InputFile

TOTAL_CATCH = {25: "catch", 26: "catch_weight"}  # with discards, in place of the landings
IN_WEIGHT = re.compile(r"biomass|weight|\bssb\b", re.IGNORECASE)


def listed_files(entry: Path) -> tuple[str, list[InputFile]]:
    lines = Lines(InputFile.open(entry))
    title = lines.raw_line().strip('"')
    listed: list[InputFile] = []
    lines.whole(1, "the sex code")
    while len(listed) < len(files.QUANTITIES) or lines.peek():
        name = lines.line(f"the name of file {len(listed) + 1}")
        if not name.startswith("*") or len(listed) < len(files.QUANTITIES):
            listed.append(open_beside(entry, name, lines.number))
    return title, listed


def read_lowestoft(entry: Path) -> Archive:
    """The first eight files go by their position, as type codes are often wrong; later ones by their code."""
    title, listed = listed_files(entry)
    archive = Archive(
        entry.name, entry.parent, {"title": title or entry.name}, originals=[InputFile.open(entry), *listed]
    )
    archive.notes.append("Lowestoft files record no units, method or settings. The last age is taken as a plus group.")
    chosen = dict(zip(files.QUANTITIES, listed, strict=False))
    surveys: dict[str, Any] = {}
    for code, (name, file) in enumerate(chosen.items(), start=1):
        if files.type_code(file) != code:
            archive.notes.append(
                f"{file.name} has type code {files.type_code(file)}, but is read as {name}, by its position."
            )
    for file in listed[len(chosen) :]:
        if (code := files.type_code(file)) >= 100:
            _add_fleets(archive, file, surveys)
        elif code in TOTAL_CATCH:
            archive.notes.append(
                f"{file.name}, of the total catch, is used in place of {chosen[TOTAL_CATCH[code]].name}."
            )
            chosen[TOTAL_CATCH[code]] = file
    tables = {name: files.read_quantity(file) for name, file in chosen.items()}
    del tables["landings"]
    if not tables["natural_mortality"].any(axis=None):
        archive.notes.append(
            f"M is 0 throughout {chosen['natural_mortality'].name}, which is seldom meant. Set stock.natural_mortality."
        )
    stock = {name: archive.table(name, table) for name, table in tables.items()}
    archive.settings |= {
        "stock": {**stock, "plus_group": True, "numbers_unit": "as in the catch file"},
        "survey": surveys,
    }
    archive.settings["model"] = {"method": "xsa" if surveys else "untuned"}
    if not surveys:
        archive.settings["oldest"] = {"rule": "mean_f"}
        archive.notes.append(
            "There is no tuning file, so the VPA is untuned: the last year's F is the mean of the three before."
        )
    return archive


def _add_fleets(archive: Archive, file: InputFile, surveys: dict[str, Any]) -> None:
    for fleet in files.read_tuning(file):
        name = unique_name(fleet.name, surveys, f"fleet_{len(surveys) + 1}")
        surveys[name] = {"file": archive.table(f"survey_{name}", fleet.index), "timing": list(fleet.timing)}
        if IN_WEIGHT.search(fleet.name) or not (fleet.index > 0).any(axis=None):
            surveys[name]["weight"] = 0
            archive.notes.append(f"The fleet {name} has weight 0: its name says that it is in weight, or it is empty.")


def _is_lowestoft_index(lines: list[str]) -> bool:
    """A title, a sex code, and the names of files."""
    names = [line for line in lines[2:] if line][:8]
    if len(names) < 3 or any(map(starts_with_number, names)):
        return False
    return bool(re.fullmatch(r"\d", lines[1].strip(",")))


def _entries(path: Path) -> list[Path]:
    return [each for each in candidates(path) if _is_lowestoft_index(entry_lines(each))]


def recognises(path: Path) -> bool:
    return bool(_entries(path))


def read(path: Path, request: Request) -> Archive:
    """Of several sets in one folder, the only one that can be tuned."""
    entries = _entries(path)
    tuned = [entry for entry in entries if any(files.type_code(file) > 100 for file in listed_files(entry)[1])]
    if len(entries) == 1 or len(tuned) != 1:
        return read_lowestoft(only_entry(path, entries))
    archive = read_lowestoft(tuned[0])
    note = f"Of the folder's {len(entries)} index files, {tuned[0].name} is used: only it lists a tuning file."
    archive.notes.insert(0, note)
    return archive
