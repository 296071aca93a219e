"""Each sample as numbers and weight at age."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from vpa.arrays import Floats
from vpa.catch_at_age.length_at_age import LengthAtAge, Timing
from vpa.growth import LengthWeight, mean_weight
from vpa.slicing import mixture_key, pooled_ages, slicing_key


@dataclass(frozen=True, eq=False)
class Samples:
    """One row of `counts` for each year, period and stratum, and one column for each bin or age."""

    measure: str  # "length", "weight" or "age"
    counts: pd.DataFrame
    lower: Floats  # edges of the bins
    upper: Floats

    @property
    def are_proportions(self) -> bool:
        counts = self.counts.to_numpy()
        return bool((counts % 1).any() and np.allclose(counts.sum(axis=1), 1, atol=0.01))


@dataclass(frozen=True, eq=False)
class AtAge:
    """Fish, and their summed weight in kg (NaN without a length-weight relation), by stratum and age."""

    numbers: pd.DataFrame
    weight: pd.DataFrame


def aged(
    samples: Samples, growth: LengthAtAge, timing: Timing, relation: LengthWeight | None, method: str, ages: range
) -> AtAge:
    """By `method` "slicing" or "probabilistic". The first and last of `ages` take in all beyond them."""
    lower, upper, fish_weight = length_bins(samples, relation)
    youngest = growth.ages[0]
    strata = samples.counts.index
    numbers, weight = [], []
    for stratum, counts in zip(strata.to_frame().to_dict("records"), samples.counts.to_numpy(), strict=True):
        lengths = growth.of_sample(stratum, timing)
        if samples.measure == "age":
            columns = np.clip(lower.astype(int) - youngest, 0, len(growth.ages) - 1)
            key = np.eye(len(growth.ages))[columns]
            if relation:
                fish_weight = mean_weight(relation, lengths.mean, lengths.sd)[columns]
        elif method == "slicing":
            key = slicing_key(lower, upper, lengths.cuts)
        else:
            key = mixture_key(counts, lower, upper, lengths.mean, lengths.sd)
        key = pooled_ages(key, ages[0] - youngest, ages[-1] - youngest)
        numbers.append(counts @ key)
        weight.append((counts * fish_weight) @ key)
    return AtAge(pd.DataFrame(numbers, strata, ages), pd.DataFrame(weight, strata, ages))


def length_bins(samples: Samples, relation: LengthWeight | None) -> tuple[Floats, Floats, Floats]:
    """The bins' edges, with weights turned into lengths, and the weight of a fish in the middle of each."""
    middle = (samples.lower + samples.upper) / 2
    if relation is None:
        return samples.lower, samples.upper, np.full(len(middle), np.nan)
    if samples.measure == "weight":
        return relation.length(samples.lower), relation.length(samples.upper), middle
    return samples.lower, samples.upper, relation.weight(middle)
