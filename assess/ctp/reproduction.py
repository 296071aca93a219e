"""Relative reproductive output at age, φ, from length at age."""

import numpy as np

from vpa.arrays import Floats

LENGTH_HALF_MATURE = 150.0  # cm
LENGTH_95_PERCENT_MATURE = 180.0


def lengths_at_age(mean: Floats, sd: Floats) -> tuple[Floats, Floats]:
    """Points (on a new last axis) and weights for averaging over a normal length at age.

    The tails beyond 1.98 sd are left out, as they were for the bundled φ, which this grid reproduces.
    """
    nodes = np.linspace(-1.98, 1.98, 15)
    weights = np.exp(-(nodes**2) / 2)
    return np.maximum(mean[..., None] + sd[..., None] * nodes, 0), weights / weights.sum()


def reproductive_output(mean: Floats, sd: Floats, psi: float) -> Floats:
    """The mean of L^(3ψ) × maturity at each age (the last axis), scaled to 1 at the oldest."""
    lengths, weights = lengths_at_age(mean, sd)
    odds = 19.0 ** ((lengths - LENGTH_HALF_MATURE) / (LENGTH_95_PERCENT_MATURE - LENGTH_HALF_MATURE))
    output = (lengths ** (3 * psi) * odds / (1 + odds)) @ weights
    return output / output[..., -1:]
