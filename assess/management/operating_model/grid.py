"""The grid of cells: their order of fitting, their weights, and the draws from them."""

import itertools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from assess.commands.om.schema import AGES, SINGLE_VALUES, Axis
from vpa.arrays import Flags, Floats, Integers
from vpa.errors import InputError

MOST_CELLS = 5000
ALLOWED = {
    "steepness": ("a number above 0.2 and up to 1", lambda v: 0.2 < v <= 1),
    "cpue_series": ("a column's name", lambda v: isinstance(v, str)),
    "cpue_ages": ("a pair of ages, such as [5, 17]", lambda v: isinstance(v, list) and 2 <= v[0] <= v[1] < AGES),
    "sample_size": ("sqrt, half_original or original", lambda v: v in ("sqrt", "half_original", "original")),
}


@dataclass(frozen=True, eq=False)
class Grid:
    axes: dict[str, Axis]
    levels: Integers  # by cell and axis

    @classmethod
    def of(cls, axes: dict[Any, Axis]) -> "Grid":
        for name, axis in axes.items():
            wanted, allowed = ALLOWED.get(name, ("a number between 0 and 5", lambda v: 0 < v < 5))
            numeric = name not in ("cpue_series", "cpue_ages", "sample_size")
            for value in [v for v in axis.values if (numeric and not isinstance(v, float | int)) or not allowed(v)][:1]:
                raise InputError(f"grid.{name} has {value!r}. Each value must be {wanted}.")
        sizes = [len(axis.values) for axis in axes.values()]
        if math.prod(sizes) > MOST_CELLS:
            raise InputError(f"The grid has {math.prod(sizes):,} cells, and the limit is {MOST_CELLS:,}.")
        return cls(axes, np.array(list(itertools.product(*map(range, sizes)))))

    def values(self, cell: int) -> dict[str, Any]:
        return SINGLE_VALUES | {
            name: axis.values[k] for (name, axis), k in zip(self.axes.items(), self.levels[cell], strict=True)
        }

    @property
    def _offsets(self) -> Integers:
        return self.levels - np.array([(len(axis.values) - 1) // 2 for axis in self.axes.values()])

    def waves(self) -> list[list[int]]:
        """The central cell, then those one step from it, and so on."""
        distance = np.abs(self._offsets).sum(axis=1)
        return [np.flatnonzero(distance == steps).tolist() for steps in range(distance.max() + 1)]

    def neighbour(self, cell: int) -> int:
        """The cell one step nearer the centre."""
        offset = self._offsets[cell].copy()
        axis = np.flatnonzero(offset)[0]
        offset[axis] -= np.sign(offset[axis])
        return int(np.flatnonzero((self._offsets == offset).all(axis=1))[0])

    def strata(self) -> Integers:
        """Cells that differ only on axes weighted by the posterior share a stratum."""
        by_prior = [axis.weighting == "prior" for axis in self.axes.values()]
        return np.unique(self.levels * by_prior, axis=0, return_inverse=True)[1].ravel()

    def weights(self, objectives: Floats, usable: Flags) -> Floats:
        """Each stratum has its prior, and shares it among its usable cells by prior × likelihood."""
        priors = [np.array(axis.prior or [1.0] * len(axis.values)) for axis in self.axes.values()]
        prior = np.prod([each[column] for each, column in zip(priors, self.levels.T, strict=True)], axis=0)
        weights, strata = np.zeros(len(prior)), self.strata()
        for stratum in np.unique(strata[usable]):
            cells = (strata == stratum) & usable
            posterior = prior[cells] * np.exp(objectives[cells].min() - objectives[cells])
            weights[cells] = prior[strata == stratum].sum() * posterior / posterior.sum()
        return weights / weights.sum() if usable.any() else weights


def draws(weights: Floats, strata: Integers, count: int, seed: int) -> Integers:
    """Systematic sampling gives each stratum its share to within one; shuffling makes any part a fair sample."""
    rng, order = np.random.default_rng([seed, 3]), np.argsort(strata, kind="stable")
    order = order[weights[order] > 0]
    points = (np.arange(count) + rng.random()) / count * weights.sum()
    return rng.permutation(order[np.minimum(np.searchsorted(np.cumsum(weights[order]), points), len(order) - 1)])
