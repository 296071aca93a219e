"""Relative reproductive output at age, φ, from length at age."""

from vpa.arrays import Floats
from vpa.growth import lengths_at_age

LENGTH_HALF_MATURE = 150.0  # cm
LENGTH_95_PERCENT_MATURE = 180.0
ODDS_AT_95_PERCENT = 19.0


def reproductive_output(mean: Floats, sd: Floats, psi: float) -> Floats:
    """The mean of L^(3ψ) × maturity at each age (the last axis), scaled to 1 at the oldest."""
    lengths, weights = lengths_at_age(mean, sd)
    odds = ODDS_AT_95_PERCENT ** ((lengths - LENGTH_HALF_MATURE) / (LENGTH_95_PERCENT_MATURE - LENGTH_HALF_MATURE))
    output = (lengths ** (3 * psi) * odds / (1 + odds)) @ weights
    return output / output[..., -1:]
