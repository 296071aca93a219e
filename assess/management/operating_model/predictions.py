"""What the operating model predicts of each kind of data, in JAX."""

import jax
import jax.numpy as jnp

from assess.management.operating_model.cell_data import CellData, CpueData
from assess.management.operating_model.dimensions import AGES, FIRST_CPUE_AGE, SEASONS
from assess.management.operating_model.model import IN_SEASON, Array, History, one_year_older


def _numbers_in_season(stock: History) -> Array:
    """The fish present when each fishery fishes, by year, fishery and age."""
    return jnp.stack([stock.numbers[:-1], stock.mid_year], axis=1)[:, SEASONS]


def catch_at_age(stock: History) -> Array:
    return stock.harvest * _numbers_in_season(stock)


def _log_cpue(stock: History, cpue: CpueData) -> tuple[Array, Array]:
    """Predicted ln CPUE, and the closed-form ln q within it."""
    longline = stock.selectivity[:, 0]
    relative = (longline / (longline @ cpue.mean_ages)[:, None])[:, FIRST_CPUE_AGE:] + 1e-300
    abundance = (relative**cpue.selectivity_power * stock.mid_year[:, FIRST_CPUE_AGE:]).sum(axis=1)
    shape = cpue.omega * jnp.log(abundance) + cpue.log_factor
    log_q = ((cpue.log_observed - shape) * cpue.used).sum() / cpue.used.sum()
    return shape + log_q, log_q


def _sibling_chances(stock: History, data: CellData) -> Array:
    """Older cohort by younger, as in the procedure's adult model."""
    phi, tro = data.biology.phi[data.cohorts], stock.tro[data.cohorts]

    def year(parents: Array, now: tuple[Array, ...]) -> tuple[Array, Array]:
        this_cohort, numbers, phi, survival = now
        parents = parents + this_cohort[:, None] * numbers * phi
        return one_year_older(parents * survival), parents @ phi

    yearly = jnp.eye(len(tro)), stock.numbers[data.cohorts], phi, stock.survival[data.cohorts]
    _, output_of_parents = jax.lax.scan(year, jnp.zeros(phi.shape), yearly)
    return data.half_sibling_scale * output_of_parents.T / jnp.outer(tro, tro)


def _tag_reports(stock: History, data: CellData) -> Array:
    """Equation A6, for tags at liberty beyond their year of release."""
    rows, ages, _, reporting = data.tag_recaptures
    if not len(rows):
        return jnp.zeros(0)
    by_season = jnp.einsum("sf,yfa->ysa", IN_SEASON, stock.harvest)
    caught = by_season[:, 0] + (1 - by_season[:, 0]) * jnp.exp(-stock.m / 2) * by_season[:, 1]

    def year(tagged: Array, now: tuple[Array, Array]) -> tuple[Array, Array]:
        survival, entering = now
        return one_year_older(tagged * survival + entering * jnp.exp(-stock.m)), tagged

    _, at_liberty = jax.lax.scan(year, jnp.zeros(AGES), (stock.survival, data.tags_entering))
    return (at_liberty * caught)[rows, ages] * reporting


def predictions(stock: History, data: CellData) -> dict[str, Array]:
    rows, fisheries, key = data.samples.row, data.samples.fishery, data.samples.key
    # From the selected numbers, not the catch, so that a sample from a year without catch still has a prediction.
    selected = (stock.selectivity * _numbers_in_season(stock))[rows, fisheries]
    log_cpue, log_q = _log_cpue(stock, data.cpue)
    return {
        "compositions": jnp.einsum("kba,ka->kb", key, selected / selected.sum(axis=1, keepdims=True)),
        "log_cpue": log_cpue,
        "log_q": log_q,
        "tagged_share": data.gene_tagging.released / stock.numbers[data.gene_tagging.row, 2],
        "sibling_chances": _sibling_chances(stock, data),
        "tag_reports": _tag_reports(stock, data),
    }
