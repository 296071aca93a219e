"""Yield and spawning biomass per recruit, and the reference points that follow."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from vpa.arrays import Floats
from vpa.cohort.catch_equation import share_alive, share_caught
from vpa.compiled import kernel, kernel_step
from vpa.projection.recruitment import StockRecruit
from vpa.stock import Stock

HIGHEST_F = 3.0  # at any age, in searches and projections
SLOPE_STEP = 1e-6


class Biology(NamedTuple):
    """By age, as expected in the future."""

    m: Floats
    catch_weight: Floats
    spawning_weight: Floats
    f_before_spawning: Floats
    m_before_spawning: Floats
    spawns_all_year: bool
    plus_group: bool
    pope: bool


def recent_biology(stock: Stock, m: Floats, years: int, pope: bool) -> Biology:
    """The means over the stock's last `years`."""

    def recent(table: Floats) -> Floats:
        return table[-years:].mean(axis=0)

    return Biology(
        m=recent(m),
        catch_weight=recent(stock.catch_weight),
        spawning_weight=recent(stock.weight * stock.maturity),
        f_before_spawning=recent(stock.f_before_spawning),
        m_before_spawning=recent(stock.m_before_spawning),
        spawns_all_year=stock.spawns_all_year,
        plus_group=stock.plus_group,
        pope=pope,
    )


@kernel_step
def spawning_output(biology: Biology, a: int, f: float) -> float:
    """Spawning biomass for each fish of one age alive on 1 January."""
    if biology.spawns_all_year:
        return biology.spawning_weight[a] * share_alive(f + biology.m[a], 0.0, 1.0)[0]
    z_before_spawning = f * biology.f_before_spawning[a] + biology.m[a] * biology.m_before_spawning[a]
    return biology.spawning_weight[a] * np.exp(-z_before_spawning)


@kernel
def per_recruit(biology: Biology, selectivity: Floats, level: float) -> tuple[float, float]:
    """Yield and spawning biomass from one recruit, when F at age is `level` × `selectivity`."""
    alive = 1.0
    caught = 0.0
    spawners = 0.0
    for a in range(len(selectivity)):
        f = level * selectivity[a]
        if biology.plus_group and a == len(selectivity) - 1:
            alive /= -np.expm1(-f - biology.m[a])
        caught += alive * share_caught(f, biology.m[a], biology.pope) * biology.catch_weight[a]
        spawners += alive * spawning_output(biology, a, f)
        alive *= np.exp(-f - biology.m[a])
    return caught, spawners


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
