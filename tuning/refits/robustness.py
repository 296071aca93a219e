"""Whether a fit hangs on its starting values, on one index or one point, or on one fixed value."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tuning.model import Model
from tuning.refits import variants
from tuning.refits.members import FitSet, Refitter, Start
from vpa.arrays import Floats


def runs_test(residuals: Floats) -> tuple[int, float]:
    """The number of runs of one sign, and the exact chance of so few if the signs were in random order."""
    signs = residuals[residuals != 0] > 0
    above = int(signs.sum())
    below = int((~signs).sum())
    runs = 1 + int((signs[1:] != signs[:-1]).sum())
    if not above or not below:
        return runs, np.nan

    def orders(first: int, second: int) -> int:
        """The orders with `first` runs above zero and `second` below, given which sign leads."""
        return math.comb(above - 1, first - 1) * math.comb(below - 1, second - 1)

    ways = sum(orders(r // 2, r - r // 2) + orders(r - r // 2, r // 2) for r in range(2, runs + 1))
    return runs, ways / math.comb(above + below, above)


def jitter(refitter: Refitter, count: int, seed: int, spread: float) -> FitSet:
    base = refitter.base

    def starts(number: int) -> list[Start]:
        factors = np.random.default_rng([seed, number, 1]).lognormal(0, spread, len(base.estimated))
        return [{name: base.values[name] * factor for name, factor in zip(base.estimated, factors, strict=True)}]

    return refitter.each("Jitter", range(1, count + 1), lambda _: base.model, starts)


def without_each_index(refitter: Refitter) -> FitSet:
    """The indices of one fleet are left out together."""
    model = refitter.base.model
    names = [index.fleet or index.name for index in model.indices]
    used = list(dict.fromkeys(name for name, row in zip(names, refitter.base.precision, strict=True) if row.any()))

    def without(left_out: str) -> Model:
        indices = (
            replace(index, weight=0.0) if name == left_out else index
            for name, index in zip(names, model.indices, strict=True)
        )
        return replace(model, indices=tuple(indices))

    return refitter.each("Each index left out", used if len(used) > 1 else [], without)


def without_each_point(refitter: Refitter) -> FitSet:
    """Members are labelled by the positions of the index and the year."""
    model = refitter.base.model

    def without(point: tuple[int, int]) -> Model:
        i, y = point
        indices = list(model.indices)
        observed = indices[i].observed.copy()
        observed[y] = np.nan
        indices[i] = replace(indices[i], observed=observed)
        return replace(model, indices=tuple(indices))

    points = [(i, y) for i, y in np.argwhere(refitter.base.precision > 0).tolist()]
    return refitter.each("Each point left out", points, without)


def profile(refitter: Refitter, name: str, values: Sequence[float]) -> FitSet:
    """Refit with a parameter fixed at each value. `M` is the mean of the whole table, and `b` every exponent."""
    base = refitter.base

    def fixed(value: float) -> Model:
        if name == "M":
            return variants.with_mortality(base.model, base.m * value / base.m.mean())
        if name == "b":
            return variants.with_exponent(base.model, value)
        return variants.with_fixed(base.model, name, value)

    return refitter.each(f"Profile of {name}", values, fixed)
