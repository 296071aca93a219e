"""The operating model's population in JAX. With its predictions and objective, equations A1-A14 of Hiramatsu (2004).

The parameters are ln B0, the positions of M at ages 4 and 30, the shift in carrying capacity,
the recruitment deviations, and the log selectivities.
"""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from assess.management.operating_model.cell_data import FOLLOWING_YEARS, Biology, CellData
from assess.management.operating_model.dimensions import AGES, FISHERIES, SEASONS
from assess.management.operating_model.dynamics import FREE_HARVEST, LEAST_LEFT, LIMIT_RATE

jax.config.update("jax_enable_x64", True)

Array = Any
LEADING = 4  # parameters before the recruitment deviations
IN_SEASON = np.eye(2)[SEASONS].T  # season by fishery


class History(NamedTuple):
    """By year; numbers, TRO and deviations run one year past the catches."""

    numbers: Array
    mid_year: Array
    harvest: Array  # by fishery and age, as a share of the fish present in its season
    survival: Array
    wanted: Array  # each season's harvest rate before its limit
    tro: Array
    selectivity: Array
    m: Array
    deviations: Array
    autocorrelation: Array
    unfished_tro: Array  # after any shift
    unfished_recruits: Array
    cpue_selectivity: Array  # that of LL1, unless the CPUE fleet has its own


def natural_mortality(biology: Biology, m4_position: Array, log_m30: Array) -> Array:
    ages = np.arange(AGES)
    two_point = biology.m0 - (biology.m0 - biology.m10) * np.minimum(ages / 10, 1) ** 0.7  # equation A5
    power = jax.nn.log_sigmoid(m4_position) / np.log(1 / 3)  # so that M4 lies between M0 and M10
    fall = jnp.where(ages > 1, np.clip((ages - 1) / 9, 1e-9, 1) ** power, 0)
    senescence = (0.4 * jnp.exp(log_m30) - biology.m10) * np.maximum(ages - 25, 0) / 5
    four_point = biology.m0 - (biology.m0 - biology.m10) * fall + senescence
    return jnp.where(biology.four_point_m, four_point, two_point)


def one_year_older(numbers: Array) -> Array:
    return jnp.concatenate(
        [jnp.zeros_like(numbers[..., :1]), numbers[..., :-2], numbers[..., -2:].sum(-1, keepdims=True)], -1
    )


def _limit_over_wanted(wanted: Array) -> Array:
    """g(x) / x of CCSBT (2005). The objective keeps x where this is 1."""
    excess = jnp.maximum(wanted, FREE_HARVEST)
    return (1 - jnp.maximum((1 - FREE_HARVEST) * jnp.exp(-LIMIT_RATE * (excess - FREE_HARVEST)), LEAST_LEFT)) / excess


def _deviations(free: Array, biology: Biology) -> tuple[Array, Array]:
    known = jnp.concatenate([jnp.zeros(1), free])
    used = biology.reliable[: len(known)]
    centred = (known - (known * used).sum() / used.sum()) * used
    rho = (centred[1:] * centred[:-1]).sum() / ((centred**2).sum() + 1e-3)
    return jnp.concatenate([known, known[-1] * jnp.cumprod(jnp.full(FOLLOWING_YEARS, rho))]), rho


def history(x: Array, data: CellData) -> History:
    biology = data.biology
    first_selectivity = len(x) - len(data.blocks.start)
    m = natural_mortality(biology, x[1], x[2])
    deviations, rho = _deviations(x[LEADING:first_selectivity], biology)
    selectivity = jnp.exp(x[first_selectivity:])[data.blocks.position] * data.blocks.selected
    selectivity /= selectivity.mean(axis=-1, keepdims=True)
    has_cpue_fleet = selectivity.shape[1] > len(FISHERIES)
    cpue_selectivity = selectivity[:, -1 if has_cpue_fleet else 0]
    selectivity = selectivity[:, : len(FISHERIES)]
    alive = jnp.exp(m - jnp.cumsum(m)).at[-1].divide(-jnp.expm1(-m[-1]))
    unfished_tro = jnp.exp(x[0] + x[3] * biology.shifted)
    unfished_recruits = unfished_tro / (alive @ biology.phi[0])
    half_year = jnp.exp(-m / 2)
    # Beverton-Holt by steepness: equations A4 and A15.
    h = biology.steepness
    alpha = 4 * h * unfished_recruits / (5 * h - 1) * jnp.exp(deviations - biology.recruitment_sd**2 / 2)
    beta = unfished_tro * (1 - h) / (5 * h - 1)

    def year(numbers: Array, now: tuple[Array, ...]) -> tuple[Array, tuple[Array, ...]]:
        catch, selected, vulnerable, phi, alpha, beta = now
        starts, rates, wanted = [], [], []
        left = numbers
        for in_season in IN_SEASON:
            starts.append(left)
            rates.append(in_season * catch / (vulnerable @ left))
            wanted.append(rates[-1] @ selected)
            left = left * (1 - wanted[-1] * _limit_over_wanted(wanted[-1])) * half_year
        older = one_year_older(left)
        tro = older @ phi
        following = older + np.eye(AGES)[0] * alpha * tro / (beta + tro)
        return following, (following, starts[1], rates[0] + rates[1], jnp.stack(wanted))

    first = unfished_recruits[0] * alive
    yearly = biology.catch, selectivity, selectivity * biology.weight, biology.phi[1:], alpha[1:], beta[1:]
    _, (later, mid_year, rates, wanted) = jax.lax.scan(year, first, yearly)
    numbers = jnp.vstack([first, later])
    held = _limit_over_wanted(wanted)
    harvest = rates[..., None] * selectivity * held[:, SEASONS]
    survival = (1 - wanted * held).prod(axis=1) * half_year**2
    tro = (numbers * biology.phi).sum(axis=1)
    return History(
        numbers,
        mid_year,
        harvest,
        survival,
        wanted,
        tro,
        selectivity,
        m,
        deviations,
        rho,
        unfished_tro[-1],
        unfished_recruits[-1],
        cpue_selectivity,
    )


def first_guess(data: CellData) -> Any:
    """A stock large enough for its catches, with flat selectivities."""
    biology = data.biology
    spawning_per_tonne = biology.phi[0, -1] / biology.weight[0, FISHERIES.index("Indonesia"), -1]
    start = np.log(1.5 * biology.catch.sum() * spawning_per_tonne)
    return np.r_[start, np.zeros(LEADING - 1 + len(biology.catch) - FOLLOWING_YEARS), data.blocks.start]
