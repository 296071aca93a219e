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
    """W = a L^b."""

    a: float
    b: float

    def weight(self, length: Floats) -> Floats:
        return self.a * length**self.b

    def length(self, weight: Floats) -> Floats:
        return (weight / self.a) ** (1 / self.b)
