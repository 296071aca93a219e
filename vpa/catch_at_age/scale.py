"""How a fleet's sizes compare with its growth model, which shows sizes in another unit."""

from typing import NamedTuple

import numpy as np

from vpa.catch_at_age.ageing import Samples, length_bins
from vpa.catch_at_age.length_at_age import LengthAtAge
from vpa.growth import LengthWeight

USUAL_CONDITION = 1e-5  # kg for each cubic cm of length: Fulton's K of 1


class SizeScale(NamedTuple):
    median: float  # length, in cm
    longest: float  # that the growth model allows
    beyond_longest: float  # a share of the fish
    giants: float  # the number of fish over twice the longest
    below_first_age: float  # a share of the fish
    weight_factor: float  # how many times heavier, or lighter, the median fish is than a usual one


def size_scale(samples: Samples, growth: LengthAtAge, relation: LengthWeight | None, first_age: int) -> SizeScale:
    lower, upper, _ = length_bins(samples, relation)
    fish = samples.counts.to_numpy().sum(axis=0)
    shares = fish / fish.sum()
    middle = (lower + upper) / 2
    order = np.argsort(middle)
    median = middle[order][np.searchsorted(np.cumsum(shares[order]), 0.5)]
    condition = float(relation.weight(median)) / median**3 / USUAL_CONDITION if relation else 1.0
    return SizeScale(
        median=median,
        longest=growth.longest,
        beyond_longest=shares[lower > growth.longest].sum(),
        giants=fish[lower > 2 * growth.longest].sum(),
        below_first_age=shares[middle < growth.shortest(first_age)].sum(),
        weight_factor=max(condition, 1 / condition),
    )
