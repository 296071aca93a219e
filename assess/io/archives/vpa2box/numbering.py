"""VPA-2BOX's numbered parameters as a study's named ones."""

from typing import Any

from assess.io.archives.vpa2box.control_file import Control
from assess.io.archives.vpa2box.data_file import Data
from assess.io.archives.vpa2box.parameter_file import Row
from vpa.errors import InputError

LEAST_F = 1e-6  # F is searched on a log scale, so a lower bound of 0 becomes this
LARGEST_RATIO = 10  # a fixed terminal value below this is a ratio to another age's F


def parameter_names(control: Control, data: Data, indices: dict[int, str]) -> list[str]:
    """By position, up to the catchabilities; empty for those that the model does not use."""
    ages = range(data.ages[0], data.plus_age + 1)
    numbers = range(1, data.index_count + 1)
    names = [f"N_{age + 1}" if control.terminal_is_n else f"F_{age}" for age in ages[:-1]]
    names += [f"f_ratio_{year}" for year in data.years] + [f"M_{age}" for age in ages]
    names += [""] * (len(ages) + 5)  # transfer rates, and the stock-recruit curve
    names += [f"scale_{indices[i]}" if i in indices else "" for i in numbers]
    return names


def is_ratio(row: Row) -> bool:
    return row.method == 0 and row.start < LARGEST_RATIO


def leaders(rows: list[Row], file: str) -> list[int]:
    """For each parameter, the position of the one whose value it takes."""
    found: list[int] = []
    for k, row in enumerate(rows):
        if row.method >= 0:
            found.append(k)
        elif row.method == -0.1 and (estimated := [j for j in range(k) if rows[j].method > 0]):
            found.append(estimated[-1])
        elif 0 <= (other := int(-row.method) - 1) < len(rows) and (other < k or rows[other].method == 0):
            found.append(found[other] if other < k else other)
        else:
            raise InputError(
                f"{file}, line {row.line}: expected a tie to an earlier or fixed parameter, but found none."
            )
    return found


def overrides(rows: list[Row], names: list[str], adds_scale: bool, file: str) -> dict[str, dict[str, Any]]:
    """The [parameters] of the study. A tie to an unused parameter passes to the first used one that shares it."""
    leader_of = leaders(rows, file)
    head: dict[int, str] = {k: name for k, name in enumerate(names) if name and leader_of[k] == k}
    found: dict[str, dict[str, Any]] = {}
    for k, name in enumerate(names):
        if not name:
            continue
        first = head.setdefault(leader_of[k], name)
        row = rows[leader_of[k]]
        setting: dict[str, Any] = {"same_as": first} if first != name else _own(row, name, adds_scale)
        if first == name and row.method >= 2:
            setting["prior"] = _prior(rows, leader_of, head, leader_of[k], file)
        found.setdefault(name, setting)  # a q that does not change has one name for all its years
    return found


def _own(row: Row, name: str, adds_scale: bool) -> dict[str, Any]:
    if row.method == 0:
        multiplies_by_zero = name.startswith("scale_") and not adds_scale and row.start == 0
        return {"value": 1.0 if multiplies_by_zero else row.start, "estimate": False}
    lower = max(row.lower, LEAST_F) if name.startswith("F_") else max(row.lower, 0.0)
    bounds = {"lower": lower} | ({"upper": row.upper} if row.upper < 1e15 else {})
    return {"value": min(max(row.start, lower), row.upper), "estimate": True, **bounds}


def _prior(rows: list[Row], leader_of: list[int], head: dict[int, str], k: int, file: str) -> dict[str, Any]:
    row = rows[k]
    if row.sd <= 0:
        raise InputError(f"{file}, line {row.line}: expected a positive sd for the prior, but found {row.sd:g}.")
    earlier = [j for j in range(k) if row.method == 3 or rows[j].method != 4]
    if row.method == 2 or not earlier:
        return {"sd": row.sd, "centre": row.start}
    other = leader_of[earlier[-1]]
    if other not in head and rows[other].method > 0:
        raise InputError(f"{file}, line {row.line}: this prior is centred on a parameter that the model does not use.")
    return {"sd": row.sd, "centre": head.get(other, rows[other].start)}
