"""The named options of a standardisation."""

from typing import Literal

EmptyCells = Literal["refuse", "additive"]
Family = Literal["lognormal", "delta_lognormal"]
Solver = Literal["auto", "statsmodels", "sparse"]
