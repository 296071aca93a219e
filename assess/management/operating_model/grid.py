"""The grid of cells: their order of fitting, their weights, and the draws from them."""

import itertools
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from vpa.arrays import Flags, Floats, Integers


@dataclass(frozen=True)
class GridAxis:
    values: list[Any]
    prior: list[float] | None  # None is uniform
    weighting: Literal["prior", "posterior"]


@dataclass(frozen=True, eq=False)
class Grid:
    axes: dict[str, GridAxis]
    fixed: dict[str, Any]  # the value of each quantity that has no axis
    levels: Integers  # by cell and axis

    @classmethod
    def of(cls, axes: dict[str, GridAxis], fixed: dict[str, Any]) -> "Grid":
        """Every combination of the axes' values."""
        levels = [range(len(axis.values)) for axis in axes.values()]
        return cls(axes, fixed, np.array(list(itertools.product(*levels))))

    def values(self, cell: int) -> dict[str, Any]:
        values = dict(self.fixed)
        for (name, axis), level in zip(self.axes.items(), self.levels[cell], strict=True):
            values[name] = axis.values[level]
        return values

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
        return np.unique(np.where(by_prior, self.levels, 0), axis=0, return_inverse=True)[1].ravel()

    def weights(self, objectives: Floats, usable: Flags) -> Floats:
        """Each stratum has its prior, and shares it among its usable cells by prior × likelihood."""
        priors = [np.array(axis.prior or [1.0] * len(axis.values)) for axis in self.axes.values()]
        prior = np.prod([each[column] for each, column in zip(priors, self.levels.T, strict=True)], axis=0)
        weights = np.zeros(len(prior))
        strata = self.strata()
        for stratum in np.unique(strata[usable]):
            cells = (strata == stratum) & usable
            posterior = prior[cells] * np.exp(objectives[cells].min() - objectives[cells])
            weights[cells] = prior[strata == stratum].sum() * posterior / posterior.sum()
        return weights / weights.sum() if usable.any() else weights


def draws(weights: Floats, strata: Integers, count: int, seed: int) -> Integers:
    """Systematic sampling gives each stratum its share to within one; shuffling makes any part a fair sample."""
    rng = np.random.default_rng([seed, 3])
    order = np.argsort(strata, kind="stable")
    order = order[weights[order] > 0]
    points = (np.arange(count) + rng.random()) / count * weights.sum()
    chosen = np.searchsorted(np.cumsum(weights[order]), points)
    return rng.permutation(order[np.minimum(chosen, len(order) - 1)])
