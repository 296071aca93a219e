"""Growth curves and length-weight relations in a study file."""

from typing import Literal

from assess.studies.keys import Positive, Section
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
