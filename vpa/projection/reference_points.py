"""Reference points from yield and spawning biomass per recruit, and MSY."""

from collections.abc import Callable

import numpy as np

from vpa.arrays import Floats
from vpa.projection.per_recruit import HIGHEST_F, Biology, per_recruit
from vpa.recruitment import StockRecruit

SLOPE_STEP = 1e-6


def equilibrium_recruits(relation: StockRecruit, spawners_per_recruit: float) -> float:
    """0 where the stock cannot replace itself, and NaN where a line lets it grow without limit."""
    a, b = relation.a, relation.b
    if relation.form == "linear":
        return max(a, 0) / (1 - b * spawners_per_recruit) if b * spawners_per_recruit < 1 else np.nan
    surplus = a * spawners_per_recruit
    if surplus <= 1:
        return 0.0
    if relation.form == "ricker":
        return b * np.log(surplus) / spawners_per_recruit
    power = 1 / relation.c if relation.form == "shepherd" else 1
    return b * (surplus - 1) ** power / spawners_per_recruit


def _peak(curve: Callable[[float], float], highest: float) -> float:
    """Where a curve is highest; NaN if it is still rising at the end, or is undefined somewhere."""
    from scipy.optimize import minimize_scalar

    grid = np.r_[0, np.geomspace(highest * 1e-4, highest, 120)]
    heights = np.array([curve(level) for level in grid])
    best = int(np.argmax(heights))
    if best in (0, len(grid) - 1) or np.isnan(heights).any():
        return np.nan
    return minimize_scalar(lambda level: -curve(level), bounds=grid[[best - 1, best + 1]], options={"xatol": 1e-10}).x


def _crossing(curve: Callable[[float], float], highest: float) -> float:
    """Where a curve crosses zero; NaN if it does not."""
    from scipy.optimize import brentq

    return brentq(curve, 0, highest) if curve(0.0) * curve(highest) < 0 else np.nan


def per_recruit_points(biology: Biology, selectivity: Floats) -> dict[str, float]:
    """F0.1, Fmax, and the F that leave 40%, 30% and 20% of unfished spawning biomass per recruit."""
    highest = HIGHEST_F / selectivity.max()

    def caught(level: float) -> float:
        return per_recruit(biology, selectivity, level)[0]

    def slope(level: float) -> float:
        return caught(level + SLOPE_STEP) - caught(level - SLOPE_STEP)

    def f_leaving(share: float) -> float:
        unfished = per_recruit(biology, selectivity, 0.0)[1]
        return _crossing(lambda level: per_recruit(biology, selectivity, level)[1] - share * unfished, highest)

    points = {"F0.1": _crossing(lambda level: slope(level) - slope(0) / 10, highest), "Fmax": _peak(caught, highest)}
    return points | {f"F{percent}%": f_leaving(percent / 100) for percent in (40, 30, 20)}


def msy_points(biology: Biology, selectivity: Floats, relation: StockRecruit) -> dict[str, float]:
    """F at the largest equilibrium yield, that yield, and the spawning biomass there and without fishing."""

    def equilibrium(level: float) -> tuple[float, float]:
        caught, spawners = per_recruit(biology, selectivity, level)
        recruits = equilibrium_recruits(relation, spawners)
        return caught * recruits, spawners * recruits

    f = _peak(lambda level: equilibrium(level)[0], HIGHEST_F / selectivity.max())
    msy, spawners = equilibrium(f) if np.isfinite(f) else (np.nan, np.nan)
    return {"f_msy": f, "msy": msy, "spawning_biomass_msy": spawners, "spawning_biomass_unfished": equilibrium(0.0)[1]}
