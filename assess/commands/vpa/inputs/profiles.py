"""The parameters to profile, and the values at which each is held."""

import numpy as np

from assess.commands.vpa.inputs.model import refuse_unknown_parameters
from tuning.adapt.method import Adapt
from tuning.model import Fit
from vpa.errors import InputError

MOST_PROFILES = 12


def profile_values(fit: Fit, asked: dict[str, list[float]]) -> dict[str, list[float]]:
    """Those that the study asks for, or else the standard ones."""
    if not asked:
        return _standard_profiles(fit)
    known = ["M"]
    if isinstance(fit.model.method, Adapt):
        known += ["b", *fit.values]
    refuse_unknown_parameters(list(asked), known, "diagnostics.profiles")
    for name, values in asked.items():
        is_exponent = name.startswith("b")
        if not values or (min(values) <= 0 and not is_exponent):
            raise InputError(f"diagnostics.profiles.{name} needs one or more positive values.")
    return asked


def _standard_profiles(fit: Fit) -> dict[str, list[float]]:
    """M, the CPUE exponent, and the first of the estimated parameters."""
    profiles = {}
    if fit.m.any():
        profiles["M"] = list(fit.m.mean() * np.linspace(0.5, 1.5, 11))
    if isinstance(fit.model.method, Adapt):
        profiles["b"] = list(np.linspace(0.25, 4, 16))
    searched = [name for name in fit.estimated if name != "b" and not name.startswith("f_ratio_")]
    for name in searched[: MOST_PROFILES - 2]:
        profiles[name] = list(fit.values[name] * np.geomspace(0.25, 4, 13))
    return profiles
