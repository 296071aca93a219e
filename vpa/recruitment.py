"""Stock-recruit relations and their fits."""

import math
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from vpa.arrays import Floats
from vpa.compiled import kernel_step
from vpa.errors import InputError

Form = Literal["linear", "beverton_holt", "ricker", "shepherd"]
FORMS: tuple[Form, ...] = get_args(Form)
LINEAR, BEVERTON_HOLT, RICKER, SHEPHERD = range(4)


@kernel_step
def recruits(form: int, a: float, b: float, c: float, spawners: float) -> tuple[float, float]:
    """Recruits from a spawning biomass, and their derivative by it."""
    if form == LINEAR:
        return a + b * spawners, b
    if form == RICKER:
        per_spawner = a * math.exp(-spawners / b)
        return per_spawner * spawners, per_spawner * (1 - spawners / b)
    power = c if form == SHEPHERD else 1.0
    crowding = (spawners / b) ** power
    return a * spawners / (1 + crowding), a * (1 + (1 - power) * crowding) / (1 + crowding) ** 2


@dataclass(frozen=True)
class StockRecruit:
    """R = a + bS (linear), aS / (1 + S/b), aS exp(-S/b), or aS / (1 + (S/b)^c) (Shepherd)."""

    form: Form
    a: float
    b: float
    c: float = 1.0

    def __call__(self, spawners: Floats) -> Floats:
        code = FORMS.index(self.form)
        return np.array([recruits(code, self.a, self.b, self.c, float(s))[0] for s in spawners])


def fit_stock_recruit(form: Form, spawners: Floats, recruited: Floats) -> StockRecruit:
    """Least squares: on the numbers for the line, as in Ishizuka (1991); on their logarithms for curves."""
    coefficients = 3 if form == "shepherd" else 2
    needed = coefficients + 1
    if len(spawners) < needed or not (np.all(spawners > 0) and np.all(recruited > 0)):
        raise InputError(
            f"A {form} stock-recruit fit needs at least {needed} years, all with positive spawning biomass "
            "and recruitment. Give weights and maturity, and check the range of years."
        )
    if form == "linear":
        slope, intercept = np.polyfit(spawners, recruited, 1)
        return StockRecruit(form, float(intercept), float(slope))

    from scipy.optimize import least_squares

    def residuals(logs: Floats) -> Floats:
        return np.log(recruited / np.maximum(StockRecruit(form, *np.exp(logs))(spawners), 1e-300))

    typical = float(np.median(spawners))
    start = np.log([2 * np.median(recruited) / typical, typical, 1.0])[:coefficients]
    # A factor of e^10 lets a curve become flat or proportional without its parameters overflowing.
    reach = np.array([10.0, 10.0, 2.5])[:coefficients]
    best = least_squares(residuals, start, bounds=(start - reach, start + reach), xtol=1e-13, ftol=1e-13)
    return StockRecruit(form, *map(float, np.exp(best.x)))
