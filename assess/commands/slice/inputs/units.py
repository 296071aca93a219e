"""Sizes in cm and kg, whatever their file's unit."""

import pandas as pd

from assess.commands.slice.inputs.fleet_rows import FleetRows
from assess.commands.slice.inputs.headers import unit_in
from assess.io.files import InputFile
from vpa.catch_at_age.scale import SizeScale
from vpa.errors import InputError

UNITS = {"length": {"cm": 1.0, "mm": 0.1, "m": 100.0, "in": 2.54}, "weight": {"kg": 1.0, "g": 0.001, "lb": 0.45359237}}
LONGEST_MEDIAN = 1.5  # times the longest that the growth model allows
SHORTEST_MEDIAN = 0.04


def unit_factors(rows: FleetRows, stated: str | None, measure: str, headers: list[str]) -> pd.Series:
    """What turns each row's sizes into cm or kg. The study, the headers and a column of units must agree."""
    known = UNITS[measure]
    named = {unit for unit in (stated, *map(unit_in, headers)) if unit}
    position = rows.find("unit")
    if position is None:
        units = pd.Series(min(named, default=next(iter(known))), rows.lines)
    else:
        units = rows.labels(position).str.lower()
    found = sorted(named | set(units.unique()))
    for unit in found:
        if unit not in known:
            raise InputError(
                f"{rows.file.label} has sizes in {unit!r}, but a {measure} is in {', '.join(known)}. "
                "Check `measure`, `unit` and `select`."
            )
    if named and len(found) > 1:
        raise InputError(
            f"The sizes of {rows.file.label} are said to be in both {found[0]} and {found[1]}. "
            "Make `unit` and the file agree."
        )
    if any(known[unit] != 1 for unit in found):
        rows.notes.append(f"The sizes of {rows.file.label} are converted from {' and '.join(found)}.")
    return units.map(known)


def refuse_other_unit(file: InputFile, measure: str, scale: SizeScale) -> None:
    ratio = scale.median / scale.longest
    if SHORTEST_MEDIAN <= ratio <= LONGEST_MEDIAN:
        return
    if measure == "weight":
        guess = 'If the weights are in g, set unit = "g". ' if ratio > 1 else "Weights must be in g, kg or lb. "
    elif ratio > 1:
        guess = 'If the lengths are in mm, set the fleet\'s unit = "mm". '
    else:
        guess = 'If the lengths are in metres, set the fleet\'s unit = "m". '
    raise InputError(
        f"The median fish of {file.label} comes to {scale.median:,.4g} cm, but the growth model ends at "
        f"{scale.longest:,.4g} cm. {guess}The growth model and length_weight must be in cm and kg. "
        "If all is as it should be, state the fleet's unit."
    )
