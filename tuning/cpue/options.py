"""The named options of a standardisation, apart from the code so that checking a study need not load scipy."""

from typing import Literal

EmptyCells = Literal["refuse", "additive"]
Family = Literal["lognormal", "delta_lognormal"]
Solver = Literal["auto", "statsmodels", "sparse"]
