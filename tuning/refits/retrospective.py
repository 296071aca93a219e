"""Refits without the last years, and the bias that they show."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tuning.index import Index
from tuning.model import Model
from tuning.refits.members import FitSet, Refitter, Start
from vpa.arrays import Floats

FEWEST_VALUES = 3  # with fewer, an index is fitted almost exactly and its variance collapses


class Peeling(NamedTuple):
    """What a peel does with the indices."""

    keep_lags: bool = False
    fewest_values: int = FEWEST_VALUES  # an index left with fewer is dropped


USUAL_PEELING = Peeling()


def rows_seen(index: Index, model: Model, peel: int, keep_lags: bool) -> int:
    """How many of an index's years a peel is given.

    An index that runs a year past the catch always does so in the peel. One that stops short of the catch
    does so only with `keep_lags`.
    """
    catch_years = len(model.stock.years)
    end = int(np.flatnonzero(index.has_value).max(initial=-1)) + 1
    lead = end - catch_years
    if not keep_lags:
        lead = max(lead, 0)
    return max(_years_left(model, peel) + lead, 0)


def _years_left(model: Model, peel: int) -> int:
    return max(len(model.stock.years) - peel, 1)


def peeled(model: Model, years: int, peeling: Peeling = USUAL_PEELING) -> Model:
    left = _years_left(model, years)
    year_after = len(model.index_years) - len(model.stock.years)

    def shortened(index: Index) -> Index:
        observed = index.observed.copy()
        observed[rows_seen(index, model, years, peeling.keep_lags) :] = np.nan
        short = replace(index, observed=observed).during(slice(0, left + year_after))
        too_few = short.has_value.sum() < min(peeling.fewest_values, index.has_value.sum())
        return replace(short, weight=0.0) if too_few else short

    return Model(model.stock.during(slice(0, left)), tuple(map(shortened, model.indices)), model.method)


def retrospective(
    refitter: Refitter, peels: int, peeling: Peeling = USUAL_PEELING, every_start: bool = False
) -> FitSet:
    base = refitter.base

    def starts(peel: int) -> list[Start]:
        """First the full fit's own F and survivors in the peel's last year."""
        y = max(len(base.f) - peel - 1, 0)
        ages = base.model.stock.ages
        then = {f"F_{age}": f for age, f in zip(ages, base.f[y], strict=True) if f > 0}
        then |= {f"N_{age}": n for age, n in zip(ages, base.numbers[y + 1], strict=True) if n > 0}
        return [{**base.values, **then}, base.values, {}]

    def shortened(peel: int) -> Model:
        return peeled(base.model, peel, peeling)

    return refitter.each("Retrospective", range(1, peels + 1), shortened, starts, every_start)


def mohns_rho(full: Floats, peels: list[Floats]) -> float:
    """The mean relative difference between each peel's last value and the full fit's in that year."""
    return float(np.mean([peel[-1] / full[len(peel) - 1] - 1 for peel in peels])) if peels else np.nan
