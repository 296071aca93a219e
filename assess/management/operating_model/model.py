"""The operating model's dynamics and objective in JAX: equations A1-A14 of Hiramatsu (2004).

The parameters are ln B0, the positions of M at ages 4 and 30, the shift in carrying capacity,
the recruitment deviations, and the log selectivities.
"""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from assess.management.operating_model.cell_data import FOLLOWING_YEARS, Biology, CellData, CpueData
from assess.management.operating_model.dimensions import AGES, FIRST_CPUE_AGE, FISHERIES, SEASONS
from assess.management.operating_model.dynamics import FREE_HARVEST, LEAST_LEFT, LIMIT_RATE

jax.config.update("jax_enable_x64", True)

Array = Any
LEADING = 4
IN_SEASON = np.eye(2)[SEASONS].T  # season by fishery
SMALLEST_SHARE = 1e-6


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


def natural_mortality(b: Biology, m4_position: Array, log_m30: Array) -> Array:
    ages = np.arange(AGES)
    two_point = b.m0 - (b.m0 - b.m10) * np.minimum(ages / 10, 1) ** 0.7  # equation A5
    power = jax.nn.log_sigmoid(m4_position) / np.log(1 / 3)  # so that M4 lies between M0 and M10
    fall = jnp.where(ages > 1, np.clip((ages - 1) / 9, 1e-9, 1) ** power, 0)
    four_point = b.m0 - (b.m0 - b.m10) * fall + (0.4 * jnp.exp(log_m30) - b.m10) * np.maximum(ages - 25, 0) / 5
    return jnp.where(b.four_point_m, four_point, two_point)


def _older(numbers: Array) -> Array:
    return jnp.concatenate(
        [jnp.zeros_like(numbers[..., :1]), numbers[..., :-2], numbers[..., -2:].sum(-1, keepdims=True)], -1
    )


def _limit_over_wanted(wanted: Array) -> Array:
    """g(x) / x of CCSBT (2005). The objective keeps x where this is 1."""
    excess = jnp.maximum(wanted, FREE_HARVEST)
    return (1 - jnp.maximum((1 - FREE_HARVEST) * jnp.exp(-LIMIT_RATE * (excess - FREE_HARVEST)), LEAST_LEFT)) / excess


def _deviations(free: Array, b: Biology) -> tuple[Array, Array]:
    known = jnp.concatenate([jnp.zeros(1), free])
    used = b.reliable[: len(known)]
    centred = (known - (known * used).sum() / used.sum()) * used
    rho = (centred[1:] * centred[:-1]).sum() / ((centred**2).sum() + 1e-3)
    return jnp.concatenate([known, known[-1] * jnp.cumprod(jnp.full(FOLLOWING_YEARS, rho))]), rho


def history(x: Array, data: CellData) -> History:
    b, first_selectivity = data.biology, len(x) - len(data.blocks.start)
    m = natural_mortality(b, x[1], x[2])
    deviations, rho = _deviations(x[LEADING:first_selectivity], b)
    selectivity = jnp.exp(x[first_selectivity:])[data.blocks.position] * data.blocks.selected
    selectivity /= selectivity.mean(axis=-1, keepdims=True)
    alive = jnp.exp(m - jnp.cumsum(m)).at[-1].divide(-jnp.expm1(-m[-1]))
    unfished_tro = jnp.exp(x[0] + x[3] * b.shifted)
    unfished_recruits = unfished_tro / (alive @ b.phi[0])
    h, half_year = b.steepness, jnp.exp(-m / 2)
    # Beverton-Holt by steepness: equations A4 and A15.
    alpha = 4 * h * unfished_recruits / (5 * h - 1) * jnp.exp(deviations - b.recruitment_sd**2 / 2)
    beta = unfished_tro * (1 - h) / (5 * h - 1)

    def year(numbers: Array, now: tuple[Array, ...]) -> tuple[Array, tuple[Array, ...]]:
        catch, selected, vulnerable, phi, alpha, beta = now
        starts, rates, wanted, left = [], [], [], numbers
        for in_season in IN_SEASON:
            starts.append(left)
            rates.append(in_season * catch / (vulnerable @ left))
            wanted.append(rates[-1] @ selected)
            left = left * (1 - wanted[-1] * _limit_over_wanted(wanted[-1])) * half_year
        older = _older(left)
        tro = older @ phi
        following = older + np.eye(AGES)[0] * alpha * tro / (beta + tro)
        return following, (following, starts[1], rates[0] + rates[1], jnp.stack(wanted))

    first = unfished_recruits[0] * alive
    yearly = b.catch, selectivity, selectivity * b.weight, b.phi[1:], alpha[1:], beta[1:]
    _, (later, mid_year, rates, wanted) = jax.lax.scan(year, first, yearly)
    numbers, held = jnp.vstack([first, later]), _limit_over_wanted(wanted)
    harvest = rates[..., None] * selectivity * held[:, SEASONS]
    survival = (1 - wanted * held).prod(axis=1) * half_year**2
    tro = (numbers * b.phi).sum(axis=1)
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
    )


def catch_at_age(h: History) -> Array:
    return h.harvest * jnp.stack([h.numbers[:-1], h.mid_year], axis=1)[:, SEASONS]


def _log_cpue(h: History, c: CpueData) -> tuple[Array, Array]:
    """Predicted ln CPUE, and the closed-form ln q within it."""
    longline = h.selectivity[:, 0]
    relative = (longline / (longline @ c.mean_ages)[:, None])[:, FIRST_CPUE_AGE:] + 1e-300
    shape = (
        c.omega * jnp.log((relative**c.selectivity_power * h.mid_year[:, FIRST_CPUE_AGE:]).sum(axis=1)) + c.log_factor
    )
    log_q = ((c.log_observed - shape) * c.used).sum() / c.used.sum()
    return shape + log_q, log_q


def _sibling_chances(h: History, data: CellData) -> Array:
    """Older cohort by younger, as in the procedure's adult model."""
    phi, tro = data.biology.phi[data.cohorts], h.tro[data.cohorts]

    def year(parents: Array, now: tuple[Array, ...]) -> tuple[Array, Array]:
        this_cohort, numbers, phi, survival = now
        parents = parents + this_cohort[:, None] * numbers * phi
        return _older(parents * survival), parents @ phi

    yearly = jnp.eye(len(tro)), h.numbers[data.cohorts], phi, h.survival[data.cohorts]
    return data.half_sibling_scale * jax.lax.scan(year, jnp.zeros(phi.shape), yearly)[1].T / jnp.outer(tro, tro)


def _tag_reports(h: History, data: CellData) -> Array:
    """Equation A6, for tags at liberty beyond their year of release."""
    rows, ages, _, reporting = data.tag_recaptures
    if not len(rows):
        return jnp.zeros(0)
    by_season = jnp.einsum("sf,yfa->ysa", IN_SEASON, h.harvest)
    caught = by_season[:, 0] + (1 - by_season[:, 0]) * jnp.exp(-h.m / 2) * by_season[:, 1]

    def year(tagged: Array, now: tuple[Array, Array]) -> tuple[Array, Array]:
        return _older(tagged * now[0] + now[1] * jnp.exp(-h.m)), tagged

    return (jax.lax.scan(year, jnp.zeros(AGES), (h.survival, data.tags_entering))[1] * caught)[rows, ages] * reporting


def predictions(h: History, data: CellData) -> dict[str, Array]:
    rows, fisheries, _, _, key = data.samples
    # From the selected numbers, not the catch, so that a sample from a year without catch still has a prediction.
    selected = (h.selectivity * jnp.stack([h.numbers[:-1], h.mid_year], axis=1)[:, SEASONS])[rows, fisheries]
    log_cpue, log_q = _log_cpue(h, data.cpue)
    return {
        "compositions": jnp.einsum("kba,ka->kb", key, selected / selected.sum(axis=1, keepdims=True)),
        "log_cpue": log_cpue,
        "log_q": log_q,
        "tagged_share": data.gene_tagging.released / h.numbers[data.gene_tagging.row, 2],
        "sibling_chances": _sibling_chances(h, data),
        "tag_reports": _tag_reports(h, data),
    }


def _binomial(successes: Array, trials: Array, chance: Array) -> Array:
    chance = jnp.where(trials > 0, jnp.minimum(chance, 0.99), 0.5)
    return -(successes * jnp.log(chance) + (trials - successes) * jnp.log1p(-chance)).sum()


def _surface_penalty(h: History, data: CellData) -> Array:
    """Keeps the last two years' harvest of age 3 within a share of that of ages 2-3 in 1984-88."""
    share, years = data.surface_limit
    harvest, numbers = h.harvest[:, FISHERIES.index("Australia"), 2:4], h.numbers[:-1, 2:4]
    limit = share * years @ ((harvest * numbers).sum(axis=1) / numbers.sum(axis=1))
    return (share > 0) * ((jnp.maximum(harvest[-2:, 1] - limit, 0) / 0.02) ** 2).sum()


def components(x: Array, data: CellData) -> dict[str, Array]:
    h, c, blocks, k = history(x, data), data.cpue, data.blocks, data.kin
    p, first_selectivity, tro = predictions(h, data), len(x) - len(blocks.start), h.tro[data.cohorts]
    _, _, sizes, observed, _ = data.samples
    squares = (c.used * (c.log_observed - p["log_cpue"]) ** 2).sum()
    variance = ((squares / c.used.sum()) ** 8 + c.least_sd**16) ** (1 / 8)  # a floor without a corner
    powers = np.arange(1, k.parent_moments.shape[1] + 1)
    return {
        "compositions": (
            sizes[:, None] * observed * jnp.log((observed + SMALLEST_SHARE) / (p["compositions"] + SMALLEST_SHARE))
        ).sum(),
        "cpue": c.used.sum() * jnp.log(variance) / 2 + squares / (2 * variance),
        "tags": (
            ((jnp.sqrt(data.tag_recaptures.reported) - jnp.sqrt(p["tag_reports"] + 1e-9)) / data.tag_sd) ** 2
        ).sum()
        / 2,
        "gene_tagging": _binomial(data.gene_tagging.matches, data.gene_tagging.scanned, p["tagged_share"]),
        "parent_offspring": k.parent_pairs @ jnp.log(tro) + (k.parent_moments / tro[:, None] ** powers / powers).sum(),
        "half_siblings": _binomial(k.sibling_pairs, k.sibling_comparisons, p["sibling_chances"]),
        "recruitment": ((x[LEADING:first_selectivity] / data.biology.recruitment_sd) ** 2).sum() / 2,
        "selectivity": ((x[first_selectivity:][blocks.terms] * blocks.weights).sum(axis=1) ** 2).sum() / 2,
        "weak_priors": ((x[1:LEADING] / np.array([2.0, 1.0, 2.0])) ** 2).sum() / 2,
        "harvest_limits": 100 * jnp.log1p(1000 * jnp.maximum(h.wanted - (FREE_HARVEST - 0.1), 0) ** 3).sum()
        + _surface_penalty(h, data),
    }


value_and_gradient = jax.jit(jax.value_and_grad(lambda x, data: sum(components(x, data).values())))


@jax.jit
def describe(x: Array, data: CellData) -> tuple[History, dict[str, Array], dict[str, Array], Array]:
    h = history(x, data)
    return h, predictions(h, data), components(x, data), catch_at_age(h)


def first_guess(data: CellData) -> Any:
    """A stock large enough for its catches, with flat selectivities."""
    b = data.biology
    spawning_per_tonne = b.phi[0, -1] / b.weight[0, FISHERIES.index("Indonesia"), -1]
    start = np.log(1.5 * b.catch.sum() * spawning_per_tonne)
    return np.r_[start, np.zeros(LEADING - 1 + len(b.catch) - FOLLOWING_YEARS), data.blocks.start]
