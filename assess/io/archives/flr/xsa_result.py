"""An FLXSA result: the settings of its run, and the N and F that it reached."""

from typing import Any

import numpy as np
import pandas as pd

from assess.io.archives.flr.objects import Found
from assess.io.archives.flr.quant import quant_table
from assess.io.archives.flr.stock import recorded_tables
from assess.io.archives.imported import Archive, unique_name
from vpa.errors import InputError

CONTROLS = {
    "maxit": ("most_passes", int),
    "min.nse": ("least_se", float),
    "fse": ("shrink_se", float),
    "qage": ("plateau_age", int),
    "shk.n": ("population_shrinkage", bool),
    "shk.f": ("f_shrinkage", bool),
    "shk.yrs": ("shrink_years", int),
    "shk.ages": ("shrink_ages", int),
    "tsrange": ("taper_years", float),
    "tspower": ("taper_power", float),
}
# N and F return the catch only roughly unless one knows the catch equation; another stock's are far further off.
CATCH_TOLERANCE = 0.1


def _table(result: Found, slot: str) -> pd.DataFrame | None:
    try:
        return quant_table(result.value.slot(slot), slot, {})
    except InputError:
        return None


def _control(result: Found) -> dict[str, float]:
    slots = {name: slot.numbers() for name, slot in result.value.slot("control").slots().items()}
    return {name: float(values[0]) for name, values in slots.items() if len(values) and np.isfinite(values[0])}


def why_not_of(result: Found, catch: pd.DataFrame, m: pd.DataFrame | None) -> str | None:
    """Why a result cannot be that of a run on this catch, if so."""
    numbers = _table(result, "stock.n")
    f = _table(result, "harvest")
    if numbers is None or f is None or not {*CONTROLS, "rage"} <= set(_control(result)):
        return "its N, F or control cannot be read"
    if list(f.columns) != list(catch.columns) or catch.index[-1] != f.index[-1]:
        return "its ages or last year are not the stock's"
    if m is not None:
        implied = numbers * f / (f + m) * (1 - np.exp(-f - m))
        misfit = (implied / catch.where(catch > 0) - 1).abs().stack().median()
        if not misfit < CATCH_TOLERANCE:
            return "its N and F do not give this stock's catch"
    return None


def _keep_to_fleets(archive: Archive, result: Found) -> bool:
    """Limit the surveys to the fleets, ages and years that the run used. False if one of its fleets is not there."""
    surveys = archive.settings["survey"]
    names = [unique_name(title, [], "") for title in result.value.slot("index.name").texts()]
    ranges = [each.named_numbers() for each in result.value.slot("index.range").members()]
    if not names or not set(names) <= set(surveys):
        return False
    for name in surveys:
        if name not in names:
            surveys[name]["weight"] = 0
            archive.passed_over.append((f"the fleet {name}", f"{result.name} did not use it, so its weight is 0"))
    for name, limits in zip(names, ranges, strict=False):
        if {"min", "max", "minyear", "maxyear"} <= set(limits):
            surveys[name]["ages"] = f"{limits['min']:.0f}-{limits['max']:.0f}"
            surveys[name]["years"] = [int(limits["minyear"]), int(limits["maxyear"])]
    return True


def add_result(archive: Archive, result: Found, catch: pd.DataFrame) -> None:
    control = _control(result)
    recorded = recorded_tables(
        archive, {"numbers": _table(result, "stock.n"), "fishing_mortality": _table(result, "harvest")}, catch
    )
    differences = []
    if not _keep_to_fleets(archive, result):
        differences.append("fleets that are not all among those read")
    if control.get("vpa"):
        differences.append("Baranov's equation (vpa = TRUE)")
    if control.get("window", np.inf) < len(catch):
        differences.append(f"a window of {control['window']:g} years")
    if differences:
        archive.notes.append(f"{result.name} used {' and '.join(differences)}, so this run need not match it.")
    archive.settings["recorded"] = {**recorded, "same_model": not differences}
    archive.use(result.file, f"XSA settings, N and F of {result.name}")
    if archive.settings["model"]["method"] != "xsa":
        return
    xsa: dict[str, Any] = {key: kind(control[name]) for name, (key, kind) in CONTROLS.items()}
    if control["rage"] >= catch.columns[0]:
        xsa["power_age"] = int(control["rage"])
    archive.settings["xsa"] = xsa
