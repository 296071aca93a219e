"""Printed tables: how finely they were rounded, and which years and ages they share."""

from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from vpa.arrays import Floats, Integers
from vpa.audit.misfit import Cell, Reading
from vpa.audit.relations import (
    Mortality,
)
from vpa.errors import InputError

TABLE_NAMES = {"catch": "catch", "f": "F", "n": "N"}
STRAY_SHARE = 0.05  # of a table's cells, which may have gained a digit by a slip


@dataclass(frozen=True)
class PrintedTable:
    """Values by [year, age], NaN where blank, with the decimal places typed in each cell."""

    years: Integers
    ages: Integers
    values: Floats
    decimals: Integers
    plus_group: bool = False


def rounding_units(table: PrintedTable) -> Floats:
    """The step to which each cell was rounded: a fixed place, or a fixed number of significant figures.

    Trailing zeros say nothing, since spreadsheets both drop and add them, so the step is read from
    the last non-zero digits of the whole table. Where those leave doubt it errs on the coarse side.
    """
    units = np.full(table.values.shape, 10.0 ** -int(table.decimals.max(initial=0)))
    filled = np.isfinite(table.values) & (table.values != 0)
    if not filled.any():
        return units
    numbers = [
        Decimal(f"{value:.{max(places, 0)}f}").normalize()
        for value, places in zip(table.values[filled], table.decimals[filled], strict=True)
    ]
    first = np.array([number.adjusted() for number in numbers])
    figures = np.array([len(number.as_tuple().digits) for number in numbers])
    place = int(np.quantile(first - figures + 1, STRAY_SHARE, method="higher"))
    room = first - place + 1  # the figures that each cell would have if rounded to that place
    # The fewest significant figures that the cells with room for more rarely exceed.
    kept = next(k for k in range(1, max(room.max(), 1) + 1) if _rarely(figures[room > k] > k))
    units[:] = 10.0**place
    units[filled] = 10.0 ** np.maximum(place, first - kept + 1)
    return units


def _rarely(events: np.ndarray) -> bool:
    return bool(events.sum() <= STRAY_SHARE * events.size)


def readings_of(name: str, table: PrintedTable) -> dict[Cell, Reading]:
    """Every cell that is not blank, with the step to which it was rounded."""
    units = rounding_units(table)
    readings = {}
    for i, j in np.argwhere(np.isfinite(table.values)):
        cell = Cell(name, int(table.years[i]), int(table.ages[j]))
        readings[cell] = Reading(float(table.values[i, j]), float(units[i, j]))
    return readings


def shared_mortality(catch: PrintedTable, f: PrintedTable, n: PrintedTable, m: Floats) -> Mortality:
    """Natural mortality by year and age, where all three tables overlap."""
    if np.shape(m) != catch.values.shape or not np.all(np.isfinite(m) & (m >= 0)):
        raise InputError("Natural mortality must be zero or more, with one value for each cell of the catch.")
    years = set(catch.years) & set(f.years) & set(n.years)
    ages = set(catch.ages) & set(f.ages) & set(n.ages)
    if not years or not ages:
        ranges = "; ".join(
            f"{name} has years {t.years.min()}-{t.years.max()} and ages {t.ages.min()}-{t.ages.max()}"
            for name, t in zip(TABLE_NAMES.values(), (catch, f, n), strict=True)
        )
        unshared = "age" if years else "year"
        raise InputError(f"The tables share no {unshared}: {ranges}. Give tables of one assessment.")
    return {
        (int(year), int(age)): float(m[i, j])
        for i, year in enumerate(catch.years)
        for j, age in enumerate(catch.ages)
        if year in years and age in ages
    }


def unmatched_plus_age(catch: PrintedTable, n: PrintedTable) -> int | None:
    """The age, if any, at which one table pools older fish that the other lists separately."""
    younger = min(catch, n, key=lambda table: table.ages.max())
    if younger.plus_group and catch.ages.max() != n.ages.max():
        return int(younger.ages.max())
    return None
