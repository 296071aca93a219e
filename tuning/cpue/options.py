"""The named options of a standardisation."""

from typing import Literal

EmptyCells = Literal["refuse", "additive"]
Family = Literal["lognormal", "delta_lognormal", "delta_gamma", "presence", "poisson", "negative_binomial", "tweedie"]
Solver = Literal["auto", "statsmodels", "sparse"]
