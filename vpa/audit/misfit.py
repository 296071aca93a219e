"""Printed cells, an equation among them, and whether it holds to the printed precision."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple


class Cell(NamedTuple):
    table: str
    year: int
    age: int


class Reading(NamedTuple):
    """A printed value, and the step to which it was rounded."""

    value: float
    unit: float


Readings = Mapping[Cell, Reading]


@dataclass(frozen=True, eq=False)
class Relation:
    """An equation among cells: `residual(natural_mortality, *values)` is zero when it holds.

    `slack` is the error allowed beyond rounding. The last cell is the one that the others predict.
    """

    residual: Callable[..., float]
    cells: tuple[Cell, ...]
    natural_mortality: tuple[float, ...]
    year: int
    age: int
    slack: float = 0.0


class Misfit(NamedTuple):
    residual: float
    tolerance: float
    slopes: list[float]

    @property
    def fails(self) -> bool:
        return abs(self.residual) > self.tolerance


def misfit(relation: Relation, readings: Readings, changed: Mapping[Cell, float] | None = None) -> Misfit:
    """A relation's residual, and the largest that rounding its cells could have produced."""
    residual = relation.residual
    m = relation.natural_mortality
    changed = changed or {}
    values = [changed.get(cell, readings[cell].value) for cell in relation.cells]
    # The relative term is the precision of the arithmetic, for tables that were never rounded.
    halves = [readings[c].unit / 2 + 1e-10 * abs(v) for c, v in zip(relation.cells, values, strict=True)]
    centre = residual(m, *values)
    slopes = []
    high = []
    low = []
    for i, (value, half) in enumerate(zip(values, halves, strict=True)):
        step = 1e-6 * max(abs(value), half, 0.01)
        slopes.append((residual(m, *values[:i], value + step, *values[i + 1 :]) - centre) / step)
        high.append(value + math.copysign(half, slopes[-1]))
        low.append(value - math.copysign(half, slopes[-1]))
    # Each equation is monotone in each cell, so its extremes lie at two opposite corners.
    rounding = max(abs(residual(m, *high) - centre), abs(residual(m, *low) - centre))
    return Misfit(centre, rounding + relation.slack, slopes)


def failing(relations: Iterable[Relation], readings: Readings) -> list[Relation]:
    return [relation for relation in relations if misfit(relation, readings).fails]
