"""Refits without the last years, and the bias that they show."""

from dataclasses import replace

import numpy as np

from tuning.index import Index
from tuning.model import Model
from tuning.refits.members import FitSet, Refitter, Start
from vpa.arrays import Floats

FEWEST_VALUES = 3  # with fewer, an index is fitted almost exactly and its variance collapses


def peeled(model: Model, years: int) -> Model:
    rows = slice(0, max(len(model.stock.years) - years, 1))

    def shortened(index: Index) -> Index:
        short = index.during(rows)
        too_few = short.has_value.sum() < min(FEWEST_VALUES, index.has_value.sum())
        return replace(short, weight=0.0) if too_few else short

    return Model(model.stock.during(rows), tuple(map(shortened, model.indices)), model.method)


def retrospective(refitter: Refitter, peels: int) -> FitSet:
    base = refitter.base

    def starts(peel: int) -> list[Start]:
        """First the full fit's own F and survivors in the peel's last year."""
        y = max(len(base.f) - peel - 1, 0)
        ages = base.model.stock.ages
        then = {f"F_{age}": f for age, f in zip(ages, base.f[y], strict=True) if f > 0}
        then |= {f"N_{age}": n for age, n in zip(ages, base.numbers[y + 1], strict=True) if n > 0}
        return [{**base.values, **then}, base.values, {}]

    return refitter.each("Retrospective", range(1, peels + 1), lambda peel: peeled(base.model, peel), starts)


def mohns_rho(full: Floats, peels: list[Floats]) -> float:
    """The mean relative difference between each peel's last value and the full fit's in that year."""
    return float(np.mean([peel[-1] / full[len(peel) - 1] - 1 for peel in peels])) if peels else np.nan
