"""Yield and spawning biomass per recruit."""

from typing import NamedTuple

import numpy as np

from vpa.arrays import Floats
from vpa.cohort.catch_equation import share_alive, share_caught
from vpa.compiled import kernel, kernel_step
from vpa.stock import Stock, spawning_weight

HIGHEST_F = 3.0  # at any age, in searches and projections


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
        spawning_weight=recent(spawning_weight(stock)),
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
