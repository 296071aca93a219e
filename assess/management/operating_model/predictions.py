"""What the operating model predicts of each kind of data, in JAX."""

import jax
import jax.numpy as jnp

from assess.management.operating_model.cell_data import CellData, CpueData
from assess.management.operating_model.dimensions import AGES, FIRST_CPUE_AGE, SAMPLED_SEASONS, SEASONS
from assess.management.operating_model.model import IN_SEASON, Array, History, one_year_older
from assess.management.operating_model.surveys import SurveyData
from vpa.arrays import Integers


def _numbers_in_season(stock: History, seasons: Integers) -> Array:
    """The fish present when each fishery fishes, by year, fishery and age."""
    return jnp.stack([stock.numbers[:-1], stock.mid_year], axis=1)[:, seasons]


def catch_at_age(stock: History) -> Array:
    return stock.harvest * _numbers_in_season(stock, SEASONS)


def _log_cpue_before_q(stock: History, longline: Array, cpue: CpueData) -> Array:
    relative = (longline / (longline @ cpue.mean_ages)[:, None])[:, FIRST_CPUE_AGE:] + 1e-300
    abundance = (relative**cpue.selectivity_power * stock.mid_year[:, FIRST_CPUE_AGE:]).sum(axis=1)
    return cpue.omega * jnp.log(abundance) + cpue.log_factor


def _log_cpue(stock: History, cpue: CpueData) -> tuple[Array, Array]:
    """Predicted ln CPUE, with its closed-form q, and the ln q with which a projection carries it on.

    A projection has only the selectivity of LL1, so its q is that which gives the last year's prediction with it.
    """
    shape = _log_cpue_before_q(stock, stock.cpue_selectivity, cpue)
    log_q = ((cpue.log_observed - shape) * cpue.used).sum() / cpue.used.sum()
    fleet_over_ll1 = shape[-1] - _log_cpue_before_q(stock, stock.selectivity[:, 0], cpue)[-1]
    return shape + log_q, log_q + fleet_over_ll1


def _log_survey(stock: History, survey: SurveyData) -> tuple[Array, Array]:
    """The predicted log index, and the closed-form ln q within it."""
    shape = jnp.log((survey.per_fish * stock.numbers[survey.row]).sum(axis=1))
    log_q = survey.q_weights @ (survey.log_observed - shape)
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
    selectivity = jnp.concatenate([stock.selectivity, stock.cpue_selectivity[:, None]], axis=1)
    selected = (selectivity * _numbers_in_season(stock, SAMPLED_SEASONS))[rows, fisheries]
    log_aerial, aerial_log_q = _log_survey(stock, data.aerial)
    log_trolling, _ = _log_survey(stock, data.trolling)
    log_cpue, log_q = _log_cpue(stock, data.cpue)
    return {
        "compositions": jnp.einsum("kba,ka->kb", key, selected / selected.sum(axis=1, keepdims=True)),
        "log_cpue": log_cpue,
        "log_q": log_q,
        "log_aerial": log_aerial,
        "aerial_log_q": aerial_log_q,
        "log_trolling": log_trolling,
        "tagged_share": data.gene_tagging.released / stock.numbers[data.gene_tagging.row, 2],
        "sibling_chances": _sibling_chances(stock, data),
        "tag_reports": _tag_reports(stock, data),
    }
