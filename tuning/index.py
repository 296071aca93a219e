"""An abundance index: its observations, and what it is taken to measure."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from vpa.arrays import Flags, Floats

Selectivity = Literal["fixed", "partial_catch", "mean_partial_catch"]
Residuals = Literal["log", "raw", "scaled"]
Catchability = Literal["least_squares", "matched_mean", "parameter", "unweighted", "random_walk"]

CATCHABILITY_SD = 0.1  # of a random walk's yearly step in ln q, unless another is given


@dataclass(frozen=True, eq=False)
class Index:
    """Series run over the stock's years, and tables over its years and ages.

    For ADAPT, all the indices of a model may have one more row: the year after the last catch.
    """

    name: str
    observed: Floats  # NaN in years without a value
    ages: tuple[int, int]
    timing: tuple[float, float] = (0.0, 0.0)  # the fractions of the year between which it counts fish
    weight_at_age: Floats | None = None  # None for an index of numbers
    selectivity: Selectivity = "fixed"
    pattern: Floats | None = None  # the fixed selectivity, or the fleet's share of each catch; None is flat
    exponent: float | Literal["estimate", "shared"] = 1.0
    residuals: Residuals = "log"
    catchability: Catchability = "least_squares"
    mean_one_years: Flags | None = None  # the years over which a partly known series averages 1
    weight: float = 1.0
    variance: Floats | None = None  # of each residual, where known from outside the VPA
    fleet: str | None = None
    value_weights: Floats | None = None  # each multiplies one squared residual
    catchability_sd: float = CATCHABILITY_SD

    @property
    def has_value(self) -> Flags:
        return ~np.isnan(self.observed)

    @property
    def residual_unit(self) -> float:
        """What a difference is divided by to make a residual. Miyabe (1991) scales each series to mean 1."""
        if self.residuals != "scaled" or self.mean_one_years is not None or not self.has_value.any():
            return 1.0
        return float(self.observed[self.has_value].mean())

    def during(self, rows: slice) -> "Index":
        """The same index over fewer years."""
        yearly = ("observed", "weight_at_age", "pattern", "mean_one_years", "variance", "value_weights")
        given = [name for name in yearly if getattr(self, name) is not None]
        return replace(self, **{name: getattr(self, name)[rows] for name in given})
