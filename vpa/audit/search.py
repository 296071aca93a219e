"""The fewest cells whose change makes a set of relations hold to the printed precision."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from vpa.arrays import Floats
from vpa.audit.misfit import Cell, Reading, Readings, Relation, failing, misfit

# Bounds on the search in one knot of contradictions. Beyond them the knot is left unexplained.
MOST_SLIPS = 8
MOST_SETS = 400

HIGHEST_F = 20.0
NEWTON_STEPS = 30


class Correction(NamedTuple):
    value: float
    tolerance: float


class Explanation(NamedTuple):
    """New values that reconcile the relations. The lower the cost, the likelier the slips."""

    corrections: dict[Cell, Correction]
    cost: float


def explanations(relations: Sequence[Relation], readings: Readings) -> Iterator[list[Explanation]]:
    """For each knot of contradictions that can be undone, all its smallest explanations, likeliest first."""
    current = dict(readings)
    users = _users(relations)
    for knot in _knots(failing(relations, readings)):
        remaining = failing(knot, current)
        if remaining and (found := _smallest(remaining, users, current)):
            yield found
            current = corrected(current, found[0].corrections)


def corrected(readings: Readings, corrections: Mapping[Cell, Correction]) -> dict[Cell, Reading]:
    """The readings with implied values in place, each as uncertain as its tolerance."""
    return {**readings, **{cell: Reading(c.value, 2 * c.tolerance) for cell, c in corrections.items()}}


def _users(relations: Iterable[Relation]) -> dict[Cell, list[Relation]]:
    """The relations in which each cell takes part."""
    users = defaultdict(list)
    for relation in relations:
        for cell in relation.cells:
            users[cell].append(relation)
    return users


def _knots(relations: Sequence[Relation]) -> Iterator[list[Relation]]:
    """Groups of relations linked by shared cells."""
    users = _users(relations)
    seen = set()
    for first in relations:
        if first in seen:
            continue
        seen.add(first)
        knot = [first]
        for relation in knot:
            linked = dict.fromkeys(r for cell in relation.cells for r in users[cell] if r not in seen)
            seen.update(linked)
            knot.extend(linked)
        yield knot


def _smallest(knot: list[Relation], users: Mapping[Cell, list[Relation]], readings: Readings) -> list[Explanation]:
    """Breadth-first search over sets of cells, each grown by a cell of a relation that it leaves failing."""

    def untouched(cells: tuple[Cell, ...]) -> list[Relation]:
        return [relation for relation in knot if not any(cell in cells for cell in relation.cells)]

    level: list[tuple[Cell, ...]] = [()]
    for _ in range(MOST_SLIPS + 1):
        found = []
        grown = set()
        for cells in level:
            conflict = untouched(cells)[:1]
            if not conflict:
                conflict = list(dict.fromkeys(relation for cell in cells for relation in users[cell]))
                if explanation := _explain(cells, conflict, readings):
                    found.append(explanation)
            candidates = {cell for relation in conflict for cell in relation.cells} - set(cells)
            grown |= {tuple(sorted([*cells, cell])) for cell in candidates}
        if found:
            return sorted(found, key=lambda explanation: explanation.cost)
        level = sorted(grown, key=lambda cells: (len(untouched(cells)), cells))[:MOST_SETS]
    return []


def _explain(cells: tuple[Cell, ...], relations: list[Relation], readings: Readings) -> Explanation | None:
    """Solve for the cells by Gauss-Newton, in units of each relation's tolerance. None if they cannot fit."""
    is_f = np.array([cell.table == "f" for cell in cells])
    halves = np.array([readings[cell].unit / 2 for cell in cells])
    # Survival is flat in a huge F, such as a lost decimal point leaves, so start below that.
    values = np.clip([readings[cell].value for cell in cells], 0, np.where(is_f, 1.0, np.inf))
    for _ in range(NEWTON_STEPS):
        changed = dict(zip(cells, values.tolist(), strict=True))
        residuals, jacobian = _linearised(relations, readings, changed)
        scale = np.linalg.norm(jacobian, axis=0)
        if not scale.all():
            return None
        inverse = np.linalg.pinv(jacobian / scale) / scale[:, None]
        # Approach zero by tenths: a step from a gross slip overshoots, and the logarithm of N is singular.
        moved = np.clip(values - inverse @ residuals, values / 10, np.where(is_f, HIGHEST_F, np.inf))
        if np.abs(jacobian @ (moved - values)).max() < 0.01:
            break
        values = moved
    else:
        return None
    # Least-squares residuals e have e·e = e·r for the residuals r at any other values of the cells.
    # So if e·e exceeds sum |e|, no values bring every |r| within 1.
    squares = float(residuals @ residuals)
    if squares > max(np.abs(residuals).sum(), 1):
        return None
    tolerances = np.abs(inverse).sum(axis=1) + halves
    corrections = {
        cell: Correction(float(value), float(tolerance))
        for cell, value, tolerance in zip(cells, values, tolerances, strict=True)
    }
    surprise = sum(-math.log(_plausibility(readings[cell], c)) for cell, c in corrections.items())
    # An error uniform within its tolerance has variance 1/3.
    return Explanation(corrections, surprise + 1.5 * squares)


def _linearised(relations: list[Relation], readings: Readings, changed: dict[Cell, float]) -> tuple[Floats, Floats]:
    """Each relation's residual, and its slopes by the changed cells, in units of its tolerance."""
    cells = list(changed)
    residuals = np.empty(len(relations))
    jacobian = np.zeros((len(relations), len(cells)))
    for row, relation in enumerate(relations):
        residual, tolerance, slopes = misfit(relation, readings, changed)
        residuals[row] = residual / tolerance
        for cell, slope in zip(relation.cells, slopes, strict=True):
            if cell in changed:
                jacobian[row, cells.index(cell)] = slope / tolerance
    return residuals, jacobian


def _plausibility(reading: Reading, correction: Correction) -> float:
    """The ways to reach the implied value by changing one digit, plus a little for any other kind of slip."""
    printed = round(abs(reading.value) / reading.unit)
    low = (correction.value - correction.tolerance) / reading.unit
    high = (correction.value + correction.tolerance) / reading.unit
    ways = 0
    for place, old in enumerate(reversed(f"0{printed}")):  # the leading 0 stands for a digit that was dropped
        for digit in range(10):
            if digit != int(old) and low <= printed + (digit - int(old)) * 10**place <= high:
                ways += 1
    return ways + correction.tolerance / (abs(correction.value - reading.value) + correction.tolerance)
