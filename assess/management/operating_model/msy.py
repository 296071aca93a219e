"""MSY with the last year's selectivities and a fixed split of the catch by weight."""

import numpy as np

from vpa.arrays import Floats, Integers

FIRST_COUNTED_AGE = 2  # total biomass, as in statistic 13 of CCSBT (2005)
HIGHEST_HARVEST = 0.9
GRIDS = 3
GRID_POINTS = 21
SHARING_ROUNDS = 40


def msy_quantities(
    m: Floats,
    phi: Floats,
    selectivity: Floats,
    weight: Floats,
    seasons: Integers,
    split: Floats,
    steepness: float,
    unfished: tuple[float, float],
    stock_weight: Floats,
) -> dict[str, float]:
    """`unfished` is TRO and recruitment. The peak is found on a grid of harvest rates, and then on finer ones."""
    unfished_tro, unfished_recruits = unfished
    pattern = selectivity / selectivity.max(axis=1, keepdims=True)
    low, high = 0.0, HIGHEST_HARVEST
    for _ in range(GRIDS):
        levels = np.linspace(low, high, GRID_POINTS)
        alive, yield_per_recruit = _per_recruit(levels, m, pattern, weight, seasons, split)
        tro_per_recruit = alive @ phi
        # The equilibrium of Beverton-Holt by steepness, which is 0 where the stock cannot replace itself.
        surplus = 4 * steepness * unfished_recruits - unfished_tro * (1 - steepness) / tro_per_recruit
        recruits = np.maximum(surplus, 0) / (5 * steepness - 1)
        caught = recruits * yield_per_recruit
        best = int(np.argmax(caught))
        low, high = levels[max(best - 1, 0)], levels[min(best + 1, len(levels) - 1)]
    biomass = recruits[best] * (alive[best] * stock_weight)[FIRST_COUNTED_AGE:].sum()
    return {
        "msy": caught[best],
        "tro_msy": recruits[best] * tro_per_recruit[best],
        "harvest_msy": caught[best] / biomass,
    }


def _per_recruit(
    levels: Floats, m: Floats, pattern: Floats, weight: Floats, seasons: Integers, split: Floats
) -> tuple[Floats, Floats]:
    """Numbers at age and yield from one recruit, at each level of the fisheries' summed harvest rates.

    In the subscripts, s is the season, f the fishery, l the level and a the age.
    """
    in_season = np.eye(2)[seasons].T
    mix = np.tile(split, (len(levels), 1))
    for _ in range(SHARING_ROUNDS):  # until each fishery takes its share
        rates = levels[:, None] * mix / mix.sum(axis=1, keepdims=True)
        season_survival = (1 - np.einsum("sf,lf,fa->sla", in_season, rates, pattern)) * np.exp(-m / 2)
        survival = season_survival.prod(axis=0)
        alive: Floats = np.cumprod(np.column_stack([np.ones(len(levels)), survival[:, :-1]]), axis=1, dtype=float)
        alive[:, -1] /= 1 - survival[:, -1]
        at_season_start = np.stack([alive, alive * season_survival[0]])
        vulnerable = np.einsum("fla,fa->lf", at_season_start[seasons], pattern * weight)
        mix = split / vulnerable
    return alive, (rates * vulnerable).sum(axis=1)
