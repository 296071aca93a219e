"""Growth curves in a study file."""

from typing import Literal

from assess.schema import Positive, Section
from vpa.errors import InputError
from vpa.growth import GROWTH_CURVES, Growth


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
