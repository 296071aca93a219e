"""Age-length keys from aged fish. Each gives the share of a length class (rows) at each age (columns).

A class with no aged fish has a row of zeros.
"""

import numpy as np

from vpa.arrays import Floats
from vpa.compiled import kernel

MOST_ROUNDS = 50_000
TOLERANCE = 1e-10  # the change in any age's share, from one round to the next


def forward_key(aged: Floats) -> Floats:
    """Fridriksson (1934): the shares at age among the aged fish of each class."""
    totals = aged.sum(axis=1, keepdims=True)
    return aged / np.where(totals > 0, totals, 1)


def fit_inverse_key(aged: Floats, measured: Floats, refit_lengths: bool = False) -> tuple[Floats, float]:
    """The key of the mixture of ages that best explains the `measured` fish in each class, and its last change.

    That change is below `TOLERANCE` unless the search ran out of rounds.

    Kimura and Chikuni (1987) take length at age from the aged fish as known. With `refit_lengths` it is
    estimated from both samples, as by Hoenig and Heisey (1987), so that their sizes matter.
    """
    classes = aged.sum(axis=1) > 0
    ages = aged.sum(axis=0) > 0
    if not measured[classes].any():
        return forward_key(aged), 0.0
    present = np.ix_(classes, ages)
    joint = np.zeros(aged.shape)
    counts = np.ascontiguousarray(aged[present], float)
    joint[present], change = _expected(counts, measured[classes] * 1.0, refit_lengths)
    return forward_key(joint), change


def inverse_key(aged: Floats, measured: Floats, refit_lengths: bool = False) -> Floats:
    """The key alone."""
    return fit_inverse_key(aged, measured, refit_lengths)[0]


@kernel
def _expected(aged: Floats, measured: Floats, refit_lengths: bool) -> tuple[Floats, float]:
    """The chance of each class and age together, by expectation-maximisation, and the last round's change."""
    classes, ages = aged.shape
    length_at_age = aged / aged.sum(axis=0)
    shares = np.full(ages, 1 / ages)
    assigned = np.zeros((classes, ages))
    change = np.inf
    for _ in range(MOST_ROUNDS):
        for c in range(classes):
            chance = 0.0
            for a in range(ages):
                chance += length_at_age[c, a] * shares[a]
            for a in range(ages):
                assigned[c, a] = length_at_age[c, a] * shares[a] * (measured[c] / chance)
        renewed = np.maximum(assigned.sum(axis=0) / measured.sum(), 1e-100)  # subnormal numbers are slow
        change = np.abs(renewed - shares).max()
        shares = renewed
        if refit_lengths:
            both = aged + assigned
            refitted = both / both.sum(axis=0)
            change = max(change, np.abs(refitted - length_at_age).max())
            length_at_age = refitted
        if change < TOLERANCE:
            break
    return length_at_age * shares, change


def overlap(lower: Floats, upper: Floats, edges: Floats) -> Floats:
    """The share of each bin (rows) in each class between `edges`, with fish spread evenly over a bin."""
    below_edge = np.clip((edges - lower[:, None]) / (upper - lower)[:, None], 0, 1)
    return np.diff(below_edge.round(9))  # a change of unit must not leave slivers in the next class
