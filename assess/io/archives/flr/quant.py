"""An FLQuant, FLR's array by age, year, unit, season, area and iteration, as a table by year and age."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from assess.io.archives.flr.r_file import SAVE_AGAIN, RValue
from assess.io.years import is_full_year
from vpa.errors import InputError

FURTHER_AXES = ("unit", "season", "area", "iteration")  # the earliest FLR had no iterations


def quant_table(quant: RValue, where: str, choices: Mapping[str, str]) -> pd.DataFrame | None:
    """None if it holds no value. Ages are integers, unless they have labels such as "all"; negatives are NaN."""
    values = quant.numbers()
    if not (values >= 0).any():
        return None
    shape = [int(length) for length in quant.slot("dim").numbers()]
    dimnames = quant.slot("dimnames")
    labels = [axis.texts() for axis in dimnames.members()]
    if not 2 <= len(shape) <= 6 or [len(axis) for axis in labels] != shape or np.prod(shape) != len(values):
        raise InputError(f"{where} is not an FLQuant with labelled ages and years. {SAVE_AGAIN}")
    if dimnames.slot("names").text().lower().startswith("len"):
        raise InputError(f"{where} is by length, and a VPA needs ages. Slice it into ages first.")
    array = np.where(np.isfinite(values) & (values >= 0), values, np.nan).reshape(shape, order="F")
    for axis, names in zip(FURTHER_AXES, labels[2:], strict=False):
        array = array[:, :, _position(array, axis, names, where, choices)]
    ages, years = labels[:2]
    if not all(year.isdigit() and is_full_year(year) for year in years) or len(set(years)) < len(years):
        raise InputError(f"{where} has the years {years[0]} to {years[-1]}. Label them as calendar years in R.")
    table = pd.DataFrame(array.T, [int(year) for year in years], ages)
    if all(age.removesuffix("+").isdecimal() for age in ages):
        table.columns = [int(age.removesuffix("+")) for age in ages]
    return table.sort_index()


def is_by_age(table: pd.DataFrame) -> bool:
    first = table.columns[0]
    return not isinstance(first, str) and list(table.columns) == list(range(first, first + table.shape[1]))


def _position(array: np.ndarray, axis: str, names: list[str], where: str, choices: Mapping[str, str]) -> int:
    """Which level of the array's third axis to take."""
    if len(names) == 1:
        return 0
    listed = ", ".join(names if len(names) <= 6 else [names[0], "…", names[-1]])
    if axis in choices:
        if choices[axis] not in names:
            raise InputError(f"{where} has no {axis} {choices[axis]}. It has {listed}.")
        return names.index(choices[axis])
    if axis == "iteration" and np.array_equal(array, np.broadcast_to(array[:, :, :1], array.shape), equal_nan=True):
        return 0
    found = f"{where} has {len(names)} {axis}s ({listed}), and a VPA takes one."
    if axis in ("unit", "iteration"):
        raise InputError(f"{found} Choose with --set archive.{axis}={names[0]}")
    raise InputError(f"{found} Combine them in R, with FLCore's simplify(), and save the result.")
