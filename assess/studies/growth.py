"""Growth curves and length-weight relations in a study file."""

from typing import Literal

import numpy as np

from assess.studies.keys import Positive, Section
from vpa.arrays import Floats
from vpa.errors import InputError
from vpa.growth import GROWTH_CURVES, LENGTH_WEIGHTS, Growth, LengthWeight


class Curve(Section):
    form: Literal["von_bertalanffy", "gompertz"] = "von_bertalanffy"
    l_infinity: Positive
    k: Positive
    t0: float = 0.0


def growth_curve(setting: str | Curve) -> Growth:
    if isinstance(setting, Curve):
        return Growth(**dict(setting))
    if setting not in GROWTH_CURVES:
        raise InputError(
            f"No growth curve is called {setting!r}. Use one of {', '.join(GROWTH_CURVES)}, "
            "or give { l_infinity, k, t0 }."
        )
    return GROWTH_CURVES[setting]


def refuse_no_length(curve: Growth, ages: Floats, time: float, key: str) -> None:
    """Refuse a curve that is still at zero `time` into any of these years of age. At birth it may be."""
    without = ages[(curve.length(ages + time) <= 0) & (ages + time > 0)]
    if len(without):
        noun = "age" if len(without) == 1 else "ages"
        listed = ", ".join(f"{age:g}" for age in np.unique(without))
        raise InputError(
            f"{key} gives no length at {noun} {listed}, because t0 is {curve.t0:g}. Check whether t0 has lost "
            "a minus sign. If it is right, the curve does not hold for such young fish: give a table by age instead."
        )


class Allometry(Section):
    a: Positive
    b: Positive


def length_weight(setting: str | Allometry) -> LengthWeight:
    if isinstance(setting, Allometry):
        return LengthWeight(setting.a, setting.b)
    if setting not in LENGTH_WEIGHTS:
        raise InputError(
            f"No length-weight relation is called {setting!r}. Use one of {', '.join(LENGTH_WEIGHTS)}, "
            "or give { a, b }."
        )
    return LENGTH_WEIGHTS[setting]
