"""Ages from lengths: a key gives the share of each length bin (rows) that belongs to each age (columns)."""

import numpy as np

from vpa.arrays import Floats
from vpa.compiled import kernel

MOST_ROUNDS = 5000
TOLERANCE = 1e-7  # the change in any age's share, from one round to the next


def slicing_key(lower: Floats, upper: Floats, cuts: Floats) -> Floats:
    """Each length has one age. A bin across a cut is split in proportion to its width on each side.

    `cuts` are the lengths between successive ages. The first age takes all that is shorter and the
    last all that is longer, fish beyond L∞ included, so each row sums to 1.
    """
    below_cut = np.clip((cuts - lower[:, None]) / (upper - lower)[:, None], 0, 1)
    return np.diff(below_cut, prepend=0, append=1)


def length_given_age(lower: Floats, upper: Floats, mean: Floats, sd: Floats) -> Floats:
    """The share of each age's fish (columns) in each bin, for normal lengths at age."""
    from scipy.special import ndtr

    low, high = ((edge[:, None] - mean) / sd for edge in (lower, upper))
    return np.where(low > 0, ndtr(-low) - ndtr(-high), ndtr(high) - ndtr(low))  # exact in both tails


def mixture_key(counts: Floats, lower: Floats, upper: Floats, mean: Floats, sd: Floats) -> Floats:
    """Age given length, from the mixture of ages that best explains this sample."""
    # A fish that no age can explain keeps its sliced age.
    sliced = slicing_key(lower, upper, (mean[1:] + mean[:-1]) / 2)
    chances = length_given_age(lower, upper, mean, sd) + 1e-12 * sliced
    joint = chances * _mixture(counts / counts.sum(), chances) + 1e-300
    return joint / joint.sum(axis=1, keepdims=True)


@kernel
def _mixture(observed: Floats, chances: Floats) -> Floats:
    """Proportions at age by expectation-maximisation. Old ages overlap so much that they settle only slowly."""
    bins, ages = chances.shape
    shares = np.full(ages, 1 / ages)
    renewed = np.zeros(ages)
    for _ in range(MOST_ROUNDS):
        renewed.fill(0.0)
        for b in range(bins):
            if observed[b] > 0:
                expected = 0.0
                for a in range(ages):
                    expected += chances[b, a] * shares[a]
                for a in range(ages):
                    renewed[a] += chances[b, a] * shares[a] * (observed[b] / expected)
        change = 0.0
        for a in range(ages):
            change = max(change, abs(renewed[a] - shares[a]))
            shares[a] = max(renewed[a], 1e-100)  # subnormal numbers are slow
        if change < TOLERANCE:
            break
    return shares


def pooled_ages(by_age: Floats, first: int, last: int) -> Floats:
    """Columns `first` to `last`, with younger ones added to the first and older ones to the last."""
    destination = np.clip(np.arange(by_age.shape[-1]), first, last) - first
    return by_age @ np.eye(last - first + 1)[destination]
