"""MSY with the last year's selectivities and a fixed split of the catch by weight."""

from typing import Any

import numpy as np

from vpa.arrays import Floats, Integers

FIRST_COUNTED_AGE = 2  # total biomass, as in statistic 13 of CCSBT (2005)
HIGHEST_HARVEST = 0.9
GRIDS = 3
GRID_POINTS = 21
SHARING_ROUNDS = 40
SHARING_TOLERANCE = 1e-9


def msy_quantities(
    m: Floats,
    phi: Floats,
    selectivity: Floats,
    weight: Floats,
    seasons: Integers,
    split: Floats,
    steepness: float,
    unfished: tuple[Any, Any],
    stock_weight: Floats,
) -> dict[str, Any]:
    """`unfished` is TRO and recruitment. The peak is found on a grid of harvest rates, and then on finer ones.

    `m`, `selectivity` and `unfished` may have a first axis of draws, and then each quantity has too.
    """
    unfished_tro, unfished_recruits = (np.asarray(each)[..., None] for each in unfished)
    pattern = selectivity / selectivity.max(axis=-1, keepdims=True)
    low = np.zeros(m.shape[:-1])
    high = low + HIGHEST_HARVEST
    for _ in range(GRIDS):
        levels = np.linspace(low, high, GRID_POINTS, axis=-1)
        alive, yield_per_recruit = _per_recruit(levels, m, pattern, weight, seasons, split)
        tro_per_recruit = alive @ phi
        # The equilibrium of Beverton-Holt by steepness, which is 0 where the stock cannot replace itself.
        surplus = 4 * steepness * unfished_recruits - unfished_tro * (1 - steepness) / tro_per_recruit
        recruits = np.maximum(surplus, 0) / (5 * steepness - 1)
        caught = recruits * yield_per_recruit
        best = np.argmax(caught, axis=-1)
        low = _at(levels, np.maximum(best - 1, 0))
        high = _at(levels, np.minimum(best + 1, GRID_POINTS - 1))
    biomass = recruits * (alive * stock_weight)[..., FIRST_COUNTED_AGE:].sum(axis=-1)
    return {
        "msy": _at(caught, best),
        "tro_msy": _at(recruits * tro_per_recruit, best),
        "harvest_msy": _at(caught, best) / _at(biomass, best),
    }


def _at(by_level: Floats, level: Integers) -> Any:
    return np.take_along_axis(by_level, level[..., None], axis=-1).sum(axis=-1)


def _per_recruit(
    levels: Floats, m: Floats, pattern: Floats, weight: Floats, seasons: Integers, split: Floats
) -> tuple[Floats, Floats]:
    """Numbers at age and yield from one recruit, at each level of the fisheries' summed harvest rates."""
    half_year = np.exp(-m / 2)[..., None, :]
    selected_weight = (pattern * weight).swapaxes(-1, -2)
    mix = np.broadcast_to(split / split.sum(), (*levels.shape, len(split)))
    for _ in range(SHARING_ROUNDS):  # until each fishery takes its share
        rates = levels[..., None] * mix
        first_half, second_half = ((1 - (rates * (seasons == season)) @ pattern) * half_year for season in (0, 1))
        survival = first_half * second_half
        alive = np.ones(survival.shape)
        alive[..., 1:] = np.cumprod(survival[..., :-1], axis=-1)
        alive[..., -1] /= 1 - survival[..., -1]
        vulnerable = np.where(seasons == 0, alive @ selected_weight, (alive * first_half) @ selected_weight)
        previous = mix
        mix = split / vulnerable
        mix /= mix.sum(axis=-1, keepdims=True)
        if np.abs(mix - previous).max() < SHARING_TOLERANCE:
            break
    return alive, (rates * vulnerable).sum(axis=-1)
