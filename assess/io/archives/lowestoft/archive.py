"""A set of Lowestoft files as a study, and a model as such a set."""

import re
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from assess.io.archives.free_format import Lines, open_beside
from assess.io.archives.imported import Import, unique_name
from assess.io.archives.lowestoft import files
from assess.io.files import InputFile
from assess.studies.study import Study
from tuning.model import Model
from vpa.errors import InputError

TOTAL_CATCH = {25: "catch", 26: "catch_weight"}  # with discards, in place of the landings
IN_WEIGHT = re.compile(r"biomass|weight|\bssb\b", re.IGNORECASE)


def listed_files(entry: Path) -> tuple[str, list[InputFile]]:
    lines = Lines(InputFile.open(entry))
    title, listed = lines.raw_line().strip('"'), list[InputFile]()
    lines.whole(1, "the sex code")
    while len(listed) < len(files.QUANTITIES) or lines.peek():
        name = lines.line(f"the name of file {len(listed) + 1}")
        if not name.startswith("*") or len(listed) < len(files.QUANTITIES):
            listed.append(open_beside(entry, name, lines.number))
    return title, listed


def import_lowestoft(entry: Path) -> Study:
    """The first eight files go by their position, as type codes are often wrong; later ones by their code."""
    title, listed = listed_files(entry)
    job = Import(entry, {"title": title or entry.name}, originals=[InputFile.open(entry), *listed])
    job.notes.append("Lowestoft files record no units, method or settings. The last age is taken as a plus group.")
    chosen, surveys = dict(zip(files.QUANTITIES, listed, strict=False)), dict[str, Any]()
    for code, (name, file) in enumerate(chosen.items(), start=1):
        if files.type_code(file) != code:
            job.notes.append(
                f"{file.name} has type code {files.type_code(file)}, but is read as {name}, by its position."
            )
    for file in listed[len(chosen) :]:
        if (code := files.type_code(file)) >= 100:
            _add_fleets(job, file, surveys)
        elif code in TOTAL_CATCH:
            job.notes.append(f"{file.name}, of the total catch, is used in place of {chosen[TOTAL_CATCH[code]].name}.")
            chosen[TOTAL_CATCH[code]] = file
    tables = {name: files.read_quantity(file) for name, file in chosen.items()}
    del tables["landings"]
    if not tables["natural_mortality"].any(axis=None):
        job.notes.append(
            f"M is 0 throughout {chosen['natural_mortality'].name}, which is seldom meant. Set stock.natural_mortality."
        )
    stock = {name: job.table(name, table) for name, table in tables.items()}
    job.settings |= {"stock": {**stock, "plus_group": True, "numbers_unit": "as in the catch file"}, "survey": surveys}
    job.settings["model"] = {"method": "xsa" if surveys else "untuned"}
    if not surveys:
        job.settings["oldest"] = {"rule": "mean_f"}
        job.notes.append(
            "There is no tuning file, so the VPA is untuned: the last year's F is the mean of the three before."
        )
    return job.study()


def _add_fleets(job: Import, file: InputFile, surveys: dict[str, Any]) -> None:
    for fleet in files.read_tuning(file):
        name = unique_name(fleet.name, surveys, f"fleet_{len(surveys) + 1}")
        surveys[name] = {"file": job.table(f"survey_{name}", fleet.index), "timing": list(fleet.timing)}
        if IN_WEIGHT.search(fleet.name) or not (fleet.index > 0).any(axis=None):
            surveys[name]["weight"] = 0
            job.notes.append(f"The fleet {name} has weight 0: its name says that it is in weight, or it is empty.")


def export_lowestoft(model: Model, title: str) -> dict[str, bytes]:
    """The model's data as a set of files, by name."""
    stock = model.stock
    tables = {name: getattr(stock, name) for name in files.QUANTITIES[1:]}
    if any(np.isnan(table).any() for table in tables.values()) or stock.spawns_all_year:
        raise InputError("Lowestoft files need weights, maturity and one time of spawning. Add them to [stock].")
    landings = (stock.catch * stock.catch_weight).sum(axis=1, keepdims=True) * np.ones(len(stock.ages))
    written = {
        f"{name}.dat": files.write_quantity(
            title, code, pd.DataFrame(table, stock.years, stock.ages), files.BY_YEAR if code == 1 else 1
        )
        for code, (name, table) in enumerate({"landings": landings, **tables}.items(), start=1)
    }
    groups: dict[tuple[str, tuple[float, float]], dict[int, Any]] = {}
    for index in [index for index in model.indices if index.weight > 0]:
        if index.ages[0] != index.ages[1] or index.weight_at_age is not None:
            raise InputError(
                f"A tuning file holds numbers at single ages, so {index.name} cannot be written. Give it weight = 0."
            )
        groups.setdefault((index.fleet or index.name, index.timing), {})[index.ages[0]] = index.observed
    fleets = []
    for (name, timing), by_age in groups.items():
        table = pd.DataFrame(by_age, stock.years).reindex(columns=range(min(by_age), max(by_age) + 1))
        fleets.append(files.Fleet(name, timing, table.loc[table.first_valid_index() : table.last_valid_index()]))
    return {
        "stock.idx": files.write_index(title, list(written), "tuning.dat"),
        **written,
        "tuning.dat": files.write_tuning(title, fleets),
    }
