"""The conditions that an index averages over: every combination of the factors' levels, the same in each year.

No design matrix of the grid is built. Each term is predicted for its own few cells, and a point looks those up.
"""

import math
from dataclasses import dataclass

import numpy as np

from tuning.cpue.design import Design, Levels
from tuning.cpue.formula import YEAR
from tuning.cpue.options import EmptyCells
from tuning.cpue.regression import Regression
from vpa.arrays import Flags, Floats, Integers

MOST_POINTS = 250_000  # a year


@dataclass(frozen=True, eq=False)
class Grid:
    levels: Levels
    size: int  # points a year
    cells: list[Integers]  # for each term, which of a year's cells each point lies in


def combinations(levels: Levels) -> int:
    return math.prod(len(some) for name, some in levels.items() if name != YEAR.column)


def grid_for(design: Design, levels: Levels) -> Grid:
    """Every combination; or, of too many, a fixed sample in which a factor's levels are equally common."""
    counts = {name: len(some) for name, some in levels.items() if name != YEAR.column}
    size = min(combinations(levels), MOST_POINTS)
    if size == combinations(levels):
        codes = dict(zip(counts, np.indices(tuple(counts.values())).reshape(len(counts), size), strict=True))
    else:
        generator = np.random.default_rng(0)
        codes = {name: generator.permutation(size) % count for name, count in counts.items()}
    cells = []
    for term in design.terms:
        cell = np.zeros(size, dtype=np.int64)
        for name in design.factors(term):
            if name != YEAR.column:
                cell = cell * counts[name] + codes[name]
        cells.append(cell)
    return Grid(levels, size, cells)


class Surface:
    """One regression's predictions on a grid. Years are counted from 0."""

    def __init__(self, part: Regression, grid: Grid, rule: EmptyCells) -> None:
        design = part.design
        coefficients = part.glm.coefficients
        if rule == "additive":
            coefficients = part.additive @ coefficients
        self.grid = grid
        self.years = len(grid.levels[YEAR.column])
        self.blocks = []
        self.effects = []
        self.seen = []
        for term in design.terms:
            cells = design.every_cell(term, grid.levels)
            block = design.block(term, cells)
            self.blocks.append(block)
            self.effects.append((block @ coefficients[design.columns(term)]).reshape(self.years, -1))
            self.seen.append(design.has_cell(term, cells).reshape(self.years, -1))

    def linear(self, year: int) -> Floats:
        total = np.zeros(self.grid.size)
        for effects, cells in zip(self.effects, self.grid.cells, strict=True):
            total += effects[year][cells]
        return total

    def is_empty(self, year: int) -> Flags:
        """Whether each point lies in a cell without records."""
        empty = np.zeros(self.grid.size, dtype=bool)
        for seen, cells in zip(self.seen, self.grid.cells, strict=True):
            if not seen[year].all():
                empty |= ~seen[year][cells]
        return empty

    def only_in(self, whole: "Surface", year: int) -> Flags:
        """Whether each point lies in a cell that has records in `whole` and none here."""
        found = np.zeros(self.grid.size, dtype=bool)
        for here, there, cells in zip(self.seen, whole.seen, self.grid.cells, strict=True):
            found |= (there[year] & ~here[year])[cells]
        return found

    def row(self, year: int, weights: Floats) -> Floats:
        """The weighted sum of the points' rows of the design."""
        sums = []
        for block, cells in zip(self.blocks, self.grid.cells, strict=True):
            count = block.shape[0] // self.years
            sums.append(np.bincount(cells, weights, count) @ block[year * count : (year + 1) * count])
        return np.concatenate(sums)
