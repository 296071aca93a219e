"""An FLStock, its indices and any FLXSA result as the keys and tables of a study."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from assess.io.archives.entries import candidates
from assess.io.archives.flr.indices import add_indices
from assess.io.archives.flr.objects import Found, belonging_to, find_objects, named
from assess.io.archives.flr.r_file import RValue, is_r_file, require_rdata, unpack
from assess.io.archives.flr.stock import BIOLOGY, StockSlots, add_earlier_assessment, add_stock
from assess.io.archives.flr.xsa_result import add_result, why_not_of
from assess.io.archives.imported import Archive, Request, choosing
from assess.io.archives.lowestoft.fleets import add_fleets, has_fleet_by_age, is_tuning_file, run_untuned
from assess.io.files import InputFile
from vpa.errors import InputError

ROLES = ("stock", "indices", "result", "catch", "unit", "iteration", "fleets")
INPUT_SLOTS = ("catch.n", "landings.n", "discards.n", "catch.wt", "range", *BIOLOGY.values())
INDEX_KINDS = ("indices", "index", "tuning file")


def recognises(path: Path) -> bool:
    if path.is_dir():
        return any(map(_may_hold_stock, _r_files(path)))
    if not path.is_file():
        return False
    return is_r_file(path) or (is_tuning_file(path) and recognises(path.parent))


def read(path: Path, request: Request) -> Archive:
    require_rdata()
    choices = {"indices" if role == "tuning" else role: name for role, name in request.choices.items()}
    if unknown := set(choices) - set(ROLES):
        raise InputError(f"archive.{min(unknown)} is not a role of FLR's objects. They are: {', '.join(ROLES)}.")
    folder = path if path.is_dir() else path.parent
    found, unread = find_objects(_r_files(folder))
    for tuning in filter(is_tuning_file, candidates(folder)):
        found.append(Found("tuning file", tuning.name, InputFile.open(tuning), RValue()))
    stocks = _distinct([each for each in found if each.kind == "stock"], path)
    _refuse_if_nothing_read(path, found, stocks, unread)
    stock = _stock(path, found, stocks, choices)

    archive = Archive(stock.file.name, folder, {"survey": {}, "index": {}}, passed_over=unread)
    archive.settings["title"] = " ".join(stock.value.slot("name").text().split()) or stock.name
    slots = StockSlots(stock, choices)
    catch = add_stock(archive, slots)
    indices = _indices(path, stock, stocks, found, choices)
    for each in indices:
        if each.kind == "tuning file":
            add_fleets(archive, each.file, choices.get("fleets") == "all")
        else:
            add_indices(archive, each, catch, choices)
    _add_method(archive)
    result = _result(archive, path, slots, catch, found)
    if result:
        add_result(archive, result, catch)
    else:
        add_earlier_assessment(archive, slots, catch)
    if archive.settings["model"]["method"] == "xsa" and "xsa" not in archive.settings:
        archive.assumed["xsa"] = "No FLXSA result gives the settings, so XSA runs with its defaults."
    _list_unused(archive, found, [stock, *indices, result])
    return archive


def _r_files(folder: Path) -> list[Path]:
    return [path for path in candidates(folder) if is_r_file(path) and not path.name.startswith("._")]


def _may_hold_stock(path: Path) -> bool:
    """Told without rdata. A file that cannot be unpacked counts, so that the user learns why."""
    try:
        return b"FLStock" in unpack(InputFile.open(path))
    except InputError:
        return True


def _refuse_if_nothing_read(path: Path, found: list[Found], stocks: list[Found], unread: list[tuple[str, str]]) -> None:
    """A file that the user named must itself hold something, lest its neighbour be run in its place."""
    holds_something = path.is_dir() or any(each.file.name == path.name for each in found)
    if stocks and holds_something:
        return
    reasons = [why for name, why in unread if holds_something or name == path.name]
    if reasons:
        raise InputError(f"No FLStock could be read from {path}. {reasons[0]}")
    raise InputError(f"{path} holds no FLStock. Name the R data file that does, with its indices beside it.")


def _distinct(stocks: list[Found], path: Path) -> list[Found]:
    """Workspaces often hold a stock twice, before and after its assessment. The named file's copy is kept."""
    kept: list[Found] = []
    for stock in sorted(stocks, key=lambda each: each.file.name != path.name):
        if not any(_same_inputs(stock.value, other.value) for other in kept):
            kept.append(stock)
    return kept


def _same_inputs(one: RValue, other: RValue) -> bool:
    return all(
        np.array_equal(one.slot(slot).numbers(), other.slot(slot).numbers(), equal_nan=True) for slot in INPUT_SLOTS
    )


def _stock(path: Path, found: list[Found], stocks: list[Found], choices: Mapping[str, str]) -> Found:
    if "stock" in choices:
        return named(choices["stock"], [each for each in found if each.kind == "stock"], "stock")
    offered = [stock for stock in stocks if stock.file.name == path.name] or stocks
    if len(offered) > 1:
        names = ", ".join(stock.name for stock in offered)
        raise InputError(f"{path} goes with several stocks ({names}). Choose with {choosing('stock', offered[0].name)}")
    return offered[0]


def _indices(
    path: Path, stock: Found, stocks: list[Found], found: list[Found], choices: Mapping[str, str]
) -> list[Found]:
    """As chosen; else those of the file that was named, or those that plainly go with the stock."""
    every = [each for each in found if each.kind in INDEX_KINDS]
    if choices.get("indices", "").lower() == "none":
        return []
    if "indices" in choices:
        return [named(name.strip(), every, "indices") for name in choices["indices"].split(",")]
    if not every:
        return []
    offered = [each for each in every if each.file.name == path.name and each.file != stock.file]
    others = [other for other in stocks if not _same_inputs(other.value, stock.value)]
    offered = offered or belonging_to(stock, every, [stock, *others])
    offered = [each for each in offered if each.kind == "indices"] or offered
    if len(offered) != 1:
        names = [each.name for each in offered or every]
        raise InputError(
            f"It is unclear which indices go with {stock.label}: found {', '.join(names)}. Choose with "
            f"{choosing('indices', names[0])} (several with commas between, or none to run untuned)."
        )
    return offered


def _add_method(archive: Archive) -> None:
    if has_fleet_by_age(archive):
        archive.settings["model"] = {"method": "xsa"}
        return
    run_untuned(archive)
    archive.assumed["model.method"] = (
        "With no index by age, the VPA is untuned: by default the last year's F is the mean of the three before."
    )


def _result(archive: Archive, path: Path, slots: StockSlots, catch: pd.DataFrame, found: list[Found]) -> Found | None:
    """The FLXSA result that was chosen, or the only one of this stock."""
    results = [each for each in found if each.kind == "result"]
    choice = slots.choices.get("result")
    if choice is not None:
        results = [] if choice.lower() == "none" else [named(choice, results, "result")]
    fitting = []
    for result in results:
        why = why_not_of(result, catch, slots.optional_table("m"))
        if why is None:
            fitting.append(result)
        elif choice:
            raise InputError(f"{result.label} cannot serve as archive.result: {why}.")
        else:
            archive.passed_over.append((result.label, why))
    fitting = [result for result in fitting if result.file.name == path.name] or fitting
    return fitting[0] if len(fitting) == 1 else None


def _list_unused(archive: Archive, found: list[Found], used: list[Found | None]) -> None:
    accounted = {name for name, _ in archive.passed_over} | {each.label for each in used if each}
    for role, kinds in (("stock", ("stock",)), ("indices", INDEX_KINDS), ("result", ("result",))):
        unused = [each for each in found if each.kind in kinds and each.label not in accounted]
        if unused:
            names = ", ".join(each.name for each in unused)
            archive.passed_over.append((names, f"to use one, {choosing(role, unused[0].name)}"))
