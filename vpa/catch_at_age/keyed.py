"""Each sample as numbers and weight at age, by an age-length key."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from vpa.age_length_keys import fit_inverse_key, forward_key, overlap
from vpa.arrays import Floats
from vpa.catch_at_age.ageing import AtAge, Samples, length_bins
from vpa.catch_at_age.length_at_age import LengthAtAge, Timing
from vpa.errors import InputError
from vpa.growth import LengthWeight
from vpa.slicing import pooled_ages, slicing_key


@dataclass(frozen=True, eq=False)
class AgedFish:
    """Tables of aged fish, with a row for each length class and a column for each age from 0."""

    label: str
    edges: Floats  # of the classes, which cover every sample
    pooled: Floats
    by_year: dict[int, Floats] | None  # None if the pooled table serves every year
    estimator: str  # "forward", "kimura_chikuni" or "hoenig_heisey"
    missing: Sequence[str]  # the rules for a class with no aged fish, in order

    def of_year(self, year: int) -> Floats:
        if self.by_year is None:
            return self.pooled
        return self.by_year.get(year, np.zeros_like(self.pooled))

    def key(self, table: Floats, measured: Floats, ages: range) -> tuple[Floats, float]:
        """The key, and how much it changed in the last round of its search."""
        if self.estimator == "forward":
            key, change = forward_key(table), 0.0
        else:
            key, change = fit_inverse_key(table, measured, refit_lengths=self.estimator == "hoenig_heisey")
        return pooled_ages(key, ages[0], ages[-1]), change


class Gap(NamedTuple):
    """Measured fish in a length class that has no aged fish, and the rule that aged them."""

    year: int
    lower: float
    upper: float
    fish: float
    rule: str


def keyed(
    samples: Samples, fish: AgedFish, growth: LengthAtAge, timing: Timing, relation: LengthWeight | None, ages: range
) -> tuple[AtAge, list[Gap], dict[int, float]]:
    """The fish at age, the gaps that were filled, and by year the largest last change of an inverse key."""
    lower, upper, fish_weight = length_bins(samples, relation)
    in_class = overlap(lower, upper, fish.edges)
    strata = samples.counts.index
    numbers, weight = [], []
    filled: dict[tuple[int, int, str], float] = {}
    changes: dict[int, float] = {}
    for stratum, counts in zip(strata.to_frame().to_dict("records"), samples.counts.to_numpy(), strict=True):
        year = stratum["year"]
        measured = counts @ in_class
        own_key, change = fish.key(fish.of_year(year), measured, ages)
        changes[year] = max(change, changes.get(year, 0.0))
        key = own_key.copy()
        for rule in fish.missing:
            lacking = (measured > 0) & ~key.any(axis=1)
            if not lacking.any():
                break
            if rule == "pooled":
                other, change = fish.key(fish.pooled, measured, ages)
                changes[year] = max(change, changes[year])
            elif rule == "nearest":
                other = _from_nearest(own_key, fish.edges)
            else:
                sliced = slicing_key(fish.edges[:-1], fish.edges[1:], growth.of_sample(stratum, timing).cuts)
                other = pooled_ages(sliced, ages[0] - growth.ages[0], ages[-1] - growth.ages[0])
            for row in np.flatnonzero(lacking & other.any(axis=1)):
                key[row] = other[row]
                place = (year, int(row), rule)
                filled[place] = filled.get(place, 0.0) + measured[row]
        _refuse_gaps(fish, year, np.where(key.any(axis=1), 0, measured))
        numbers.append(measured @ key)
        weight.append((counts * fish_weight) @ in_class @ key)
    gaps = []
    for (year, index, rule), count in sorted(filled.items()):
        gaps.append(Gap(year, fish.edges[index], fish.edges[index + 1], count, rule))
    return AtAge(pd.DataFrame(numbers, strata, ages), pd.DataFrame(weight, strata, ages)), gaps, changes


def _from_nearest(key: Floats, edges: Floats) -> Floats:
    """Each class with the row of the nearest that has aged fish; the shorter of two."""
    known = np.flatnonzero(key.any(axis=1))
    if not len(known):
        return key
    middle = (edges[:-1] + edges[1:]) / 2
    return key[known[np.abs(middle[:, None] - middle[known]).round(6).argmin(axis=1)]]


def _refuse_gaps(fish: AgedFish, year: int, unaged: Floats) -> None:
    if not unaged.any():
        return
    if not fish.of_year(year).any():
        raise InputError(
            f'{fish.label} has no aged fish in {year}. Use method = "inverse_key" with the key\'s by = "pooled", '
            "which holds across years, or leave the year out with `years`. Another year's forward key is biased."
        )
    classes = np.flatnonzero(unaged)
    listed = ", ".join(f"{fish.edges[row]:g}-{fish.edges[row + 1]:g}" for row in classes[:6])
    more = " and more" if len(classes) > 6 else ""
    raise InputError(
        f"{fish.label} has no aged fish of {listed} cm{more}, where a sample of {year} has {unaged.sum():,.6g} fish. "
        'Widen the key\'s class_width, or name rules under its `missing`: "pooled", "nearest" or "slicing".'
    )
