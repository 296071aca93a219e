"""MSY with the last year's selectivities and a fixed split of the catch by weight."""

import numpy as np

from vpa.arrays import Floats, Integers

FIRST_COUNTED_AGE = 2  # total biomass, as in statistic 13 of CCSBT (2005)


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
    low, high, in_season = 0.0, 0.9, np.eye(2)[seasons].T
    pattern = selectivity / selectivity.max(axis=1, keepdims=True)
    for _ in range(3):
        levels = np.linspace(low, high, 21)
        mix = np.tile(split, (len(levels), 1))
        for _ in range(40):  # until each fishery takes its share
            rates = levels[:, None] * mix / mix.sum(axis=1, keepdims=True)
            kept = (1 - np.einsum("sf,lf,fa->sla", in_season, rates, pattern)) * np.exp(-m / 2)
            alive: Floats = np.cumprod(
                np.column_stack([np.ones(len(levels)), kept.prod(axis=0)[:, :-1]]), axis=1, dtype=float
            )
            alive[:, -1] /= 1 - kept.prod(axis=0)[:, -1]
            vulnerable = np.einsum("fla,fa->lf", np.stack([alive, alive * kept[0]])[seasons], pattern * weight)
            mix = split / vulnerable
        per_recruit, (tro, recruits) = alive @ phi, unfished
        recruited = np.maximum(4 * steepness * recruits - tro * (1 - steepness) / per_recruit, 0) / (5 * steepness - 1)
        caught = recruited * (rates * vulnerable).sum(axis=1)
        best = int(np.argmax(caught))
        low, high = levels[max(best - 1, 0)], levels[min(best + 1, len(levels) - 1)]
    biomass = recruited[best] * (alive[best] * stock_weight)[FIRST_COUNTED_AGE:].sum()
    return {"msy": caught[best], "tro_msy": recruited[best] * per_recruit[best], "harvest_msy": caught[best] / biomass}
