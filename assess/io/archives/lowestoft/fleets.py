"""Finding a set's tuning file, and turning its fleets into the surveys and indices of a study."""

import re
from pathlib import Path
from typing import Any

from assess.io.archives.entries import candidates, entry_lines
from assess.io.archives.imported import Archive, Request, choosing, unique_name
from assess.io.archives.lowestoft import files
from assess.io.archives.lowestoft.folder import NONE, chosen_path, is_tuning, open_small
from assess.io.archives.lowestoft.names import stem
from assess.io.files import InputFile
from vpa.errors import InputError

USUAL_NAME = re.compile(r"(fleets?|surveys?|tun|tuning|tu|index|indices|cpue)$")
IN_WEIGHT = re.compile(r"biomass|weight|\bssb\b", re.IGNORECASE)
OF_SPAWNERS = re.compile(r"ssb|spawn|egg|larv|scai|mlai", re.IGNORECASE)
OF_FISHING = re.compile(r"effort|fidx|fbar|f[ _-]index", re.IGNORECASE)


def is_tuning_file(path: Path) -> bool:
    file = open_small(path)
    return file is not None and is_tuning(file)


def has_usual_name(name: str) -> bool:
    return USUAL_NAME.search(stem(name)) is not None


def damaged_tuning(folder: Path, prefix: str) -> list[Path]:
    """Files that are named as tuning files, but cannot be read as such. Ignoring one would change the method."""
    damaged = []
    for path in candidates(folder):
        if not USUAL_NAME.fullmatch(stem(path.name).removeprefix(prefix)) or is_tuning_file(path):
            continue
        has_count = any(re.fullmatch(r"(1\d\d|666)\W*", line) for line in entry_lines(path)[1:3])
        if has_count or path.name.lower().endswith("survey.dat"):
            damaged.append(path)
    return damaged


def choose_tuning(archive: Archive, paths: list[Path], request: Request, prefix: str = "") -> list[Path]:
    """Those that the user chose; or the only one; or the only one with the plain usual name, after `prefix`."""
    if choice := request.choices.get("tuning"):
        wanted = [] if choice.lower() == NONE else [name.strip(" []'\"") for name in choice.split(",")]
        chosen = [chosen_path(archive.folder, "tuning", name) for name in wanted]
    else:
        chosen = _working_file(archive.folder, paths, prefix)
    for path in paths:
        if path not in chosen:
            archive.passed_over.append((path.name, f"another tuning file; {choosing('tuning', path.name)} uses it"))
    return chosen


def _working_file(folder: Path, paths: list[Path], prefix: str) -> list[Path]:
    plain = [path for path in paths if USUAL_NAME.fullmatch(stem(path.name).removeprefix(prefix))]
    best = plain or [path for path in paths if has_usual_name(path.name) and stem(path.name).startswith(prefix)]
    if len(best) != 1 and not plain:
        best = paths
    elif not plain and any(not stem(path.name).startswith(stem(best[0].name)) for path in paths):
        best = paths  # the others are no variants of it, and may hold further fleets
    if len({path.read_bytes() for path in best}) > 1:
        found = ", ".join(path.name for path in best)
        raise InputError(
            f"{folder} holds several tuning files ({found}), and nothing says which was used. Choose with "
            f"{choosing('tuning', best[0].name)}, or give several with commas between them."
        )
    return best[:1]


def add_fleets(archive: Archive, file: InputFile, every_fleet: bool = False) -> None:
    """Call this once the stock's keys are set. `every_fleet` reads past the number that the file declares."""
    tuning = files.read_tuning(file, every_fleet)
    count = len(tuning.fleets)
    if not count and tuning.declared != 0:
        raise InputError(f"{file.name} holds no fleet. Name another file with --set archive.tuning=FILE, or none.")
    archive.use(file, "tuning fleets")
    if tuning.declared not in (None, count):
        archive.notes.append(f"{file.name} declares {tuning.declared} fleets but holds {count}, which are all read.")
    if tuning.unread_from:
        why = f"it declares {count} fleets; --set archive.fleets=all reads on"
        archive.passed_over.append((f"{file.name} from line {tuning.unread_from}", why))
    surveys = archive.settings.setdefault("survey", {})
    for fleet in tuning.fleets:
        taken = [*surveys, *archive.settings.get("index", {})]
        name = unique_name(fleet.name, taken, f"fleet_{len(taken) + 1}")
        if list(fleet.index.columns) == [files.NO_AGE]:
            _add_biomass_index(archive, name, fleet)
        else:
            surveys[name] = _survey(archive, name, fleet)


def _catch_ages(archive: Archive) -> list[int]:
    header = archive.tables[archive.settings["stock"]["catch"]].content.decode().split("\n")[0]
    return [int(label.rstrip("+")) for label in header.split(",")[1:]]


def _survey(archive: Archive, name: str, fleet: files.Fleet) -> dict[str, Any]:
    survey: dict[str, Any] = {"file": archive.table(f"survey_{name}", fleet.index), "timing": list(fleet.timing)}
    if IN_WEIGHT.search(fleet.name) or not (fleet.index > 0).any(axis=None):
        survey["weight"] = 0
        archive.notes.append(f"The fleet {name} has weight 0: its name says that it is in weight, or it is empty.")
    elif fleet.index.columns[0] == _catch_ages(archive)[-1] and archive.settings["stock"].get("plus_group"):
        survey["plus_group"] = True
    return survey


def _add_biomass_index(archive: Archive, name: str, fleet: files.Fleet) -> None:
    """The file does not say which biomass a fleet without ages follows, so its name has to."""
    stock = archive.settings["stock"]
    of_spawners = OF_SPAWNERS.search(fleet.name) is not None
    values = fleet.index.where(fleet.index > 0).set_axis(["value"], axis=1)
    if OF_FISHING.search(fleet.name) and not of_spawners:
        archive.passed_over.append((name, "it has no ages, and its name says that it follows fishing, not the stock"))
    elif values["value"].isna().all():
        archive.passed_over.append((name, "it has no values"))
    elif "weight" not in stock or (of_spawners and "maturity" not in stock):
        archive.passed_over.append((name, "it is of biomass, for which weights or maturity are lacking"))
    else:
        ages = _catch_ages(archive)
        archive.settings.setdefault("index", {})[name] = {
            "file": archive.table(f"index_{name}", values),
            "column": "value",
            "ages": f"{ages[0]}+",
            "timing": list(fleet.timing),
            "measure": "biomass",
            "selectivity": stock["maturity"] if of_spawners else "flat",
        }
        kind = "spawning biomass, by its name" if of_spawners else "the biomass of all ages"
        archive.assumed[f"index.{name}.selectivity"] = f"{name} has no ages, and is taken to follow {kind}."


def has_fleet_by_age(archive: Archive) -> bool:
    """Whether XSA has anything to tune to."""
    surveys = archive.settings["survey"].values()
    return any(survey.get("weight") != 0 and not survey.get("plus_group") for survey in surveys)


def run_untuned(archive: Archive) -> None:
    """The oldest true age takes the mean F of the three below it, or of as many as there are."""
    ages = _catch_ages(archive)
    below_oldest = archive.settings["stock"].get("plus_age", ages[-1]) - 1 - ages[0]
    archive.settings["model"] = {"method": "untuned"}
    archive.settings["oldest"] = {"rule": "mean_f", "younger_ages": max(min(below_oldest, 3), 1)}


def add_tuning(archive: Archive, paths: list[Path], request: Request, every_fleet: bool) -> None:
    """The fleets of these files, and the method that they allow."""
    choice = request.choices.get("fleets", "all" if every_fleet else "declared")
    if choice not in ("all", "declared"):
        raise InputError(f"archive.fleets is {choice!r}, but must be all or declared.")
    for path in paths:
        add_fleets(archive, InputFile.open(path), choice == "all")
    surveys = archive.settings.setdefault("survey", {})
    in_use = [survey for survey in surveys.values() if survey.get("weight") != 0]
    if has_fleet_by_age(archive):
        archive.settings["model"] = {"method": "xsa"}
        archive.assumed["model.method"] = "The files record no method: XSA is run with its default settings."
        return
    run_untuned(archive)
    reason = "No fleet gives numbers at a true age" if paths else "No tuning file is used"
    sentence = f"{reason}, so the VPA is untuned: by default the last year's F is the mean of the three before."
    if in_use or archive.settings.get("index"):
        sentence += " --set model.method=adapt fits the other fleets."
    archive.assumed["model.method"] = sentence
