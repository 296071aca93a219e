"""Growth curves and weight at length."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from vpa.arrays import Floats


@dataclass(frozen=True)
class Growth:
    """Length at age: L∞ (1 - exp(-k (t - t0))), or Gompertz's L∞ exp(-exp(-k (t - t0)))."""

    form: Literal["von_bertalanffy", "gompertz"]
    l_infinity: float
    k: float
    t0: float

    def length(self, age: Floats) -> Floats:
        remaining = np.exp(-self.k * (age - self.t0))
        if self.form == "gompertz":
            return self.l_infinity * np.exp(-remaining)
        return self.l_infinity * np.maximum(1 - remaining, 0)


# Lengths in cm. Miyabe (1991, figure 1) prints the Atlantic curves' t0 without its minus sign,
# and the Gompertz curve as L∞ = 287, g = 0.216, k = 2.120, read here as L∞ exp(-k exp(-g t)).
GROWTH_CURVES = {
    "sbt_kirkwood_1983": Growth("von_bertalanffy", 207.6, 0.127, -0.394),
    "wbft_1990": Growth("von_bertalanffy", 380.0, 0.079, -0.731),
    "wbft_1978": Growth("von_bertalanffy", 313.0, 0.09, -0.96),
    "wbft_gompertz": Growth("gompertz", 287.0, 0.216, float(np.log(2.120)) / 0.216),
}


@dataclass(frozen=True)
class LengthWeight:
    """W = a L^b, and another relation for fish longer than `break_length`, if there is one."""

    a: float
    b: float
    break_length: float = np.inf
    longer: "LengthWeight | None" = None

    def weight(self, length: Floats) -> Floats:
        weight = self.a * length**self.b
        return np.where(length > self.break_length, self.longer.weight(length), weight) if self.longer else weight

    def length(self, weight: Floats) -> Floats:
        length = (weight / self.a) ** (1 / self.b)
        return np.where(length > self.break_length, self.longer.length(weight), length) if self.longer else length


# Whole weight in kg from fork length in cm. The CCSBT's factor 1.15 converts processed weight to whole.
LENGTH_WEIGHTS = {
    "wbft": LengthWeight(2.861e-5, 2.929),
    "sbt_longline": LengthWeight(1.15 * 2.942e-6, 3.3438),
    "sbt_juvenile": LengthWeight(3.13088e-5, 2.9058),
    "sbt_adult": LengthWeight(1.5577e-5, 3.0214, 130.0, LengthWeight(1.15 * 1.8241e-7, 3.9056)),
}


def lengths_at_age(mean: Floats, sd: Floats) -> tuple[Floats, Floats]:
    """Points (on a new last axis) and weights for averaging over a normal length at age.

    The tails beyond 1.98 sd are left out, as they were for the bundled φ, which this grid reproduces.
    """
    nodes = np.linspace(-1.98, 1.98, 15)
    weights = np.exp(-(nodes**2) / 2)
    return np.maximum(mean[..., None] + sd[..., None] * nodes, 0), weights / weights.sum()


def mean_weight(relation: LengthWeight, mean: Floats, sd: Floats) -> Floats:
    """Weight at age averaged over length. The mean length chooses between the relation's two parts."""
    lengths, shares = lengths_at_age(mean, sd)
    weight = relation.a * lengths**relation.b @ shares
    if relation.longer is None:
        return weight
    return np.where(mean > relation.break_length, mean_weight(relation.longer, mean, sd), weight)
