"""The objective that conditioning minimises, in JAX, after the appendix of Hiramatsu (2004)."""

import jax
import jax.numpy as jnp
import numpy as np

from assess.management.operating_model.cell_data import CellData, CpueData, Samples
from assess.management.operating_model.close_kin import KinTotals
from assess.management.operating_model.dimensions import FISHERIES
from assess.management.operating_model.dynamics import FREE_HARVEST
from assess.management.operating_model.model import LEADING, Array, History, history
from assess.management.operating_model.predictions import catch_at_age, predictions
from assess.management.operating_model.surveys import SurveyData

SMALLEST_SHARE = 1e-6
WEAK_PRIOR_SD = np.array([2.0, 1.0, 2.0])  # of the positions of M4 and M30, and of the shift in carrying capacity


def _standard_normal(z: Array) -> Array:
    return (z**2).sum() / 2


def _multinomial(samples: Samples, predicted: Array) -> Array:
    log_ratio = jnp.log((samples.observed + SMALLEST_SHARE) / (predicted + SMALLEST_SHARE))
    return (samples.size[:, None] * samples.observed * log_ratio).sum()


def _lognormal(cpue: CpueData, log_predicted: Array) -> Array:
    squares = (cpue.used * (cpue.log_observed - log_predicted) ** 2).sum()
    variance = ((squares / cpue.used.sum()) ** 8 + cpue.least_sd**16) ** (1 / 8)  # a floor without a corner
    return cpue.used.sum() * jnp.log(variance) / 2 + squares / (2 * variance)


def _multivariate_lognormal(survey: SurveyData, log_predicted: Array) -> Array:
    residuals = survey.log_observed - log_predicted
    return survey.half_log_determinant + residuals @ survey.precision @ residuals / 2


def _parent_offspring(kin: KinTotals, tro: Array) -> Array:
    """The binomial, with ln(1 - p) as the series -Σ p^j / j."""
    powers = np.arange(1, kin.parent_moments.shape[1] + 1)
    return kin.parent_pairs @ jnp.log(tro) + (kin.parent_moments / tro[:, None] ** powers / powers).sum()


def _binomial(successes: Array, trials: Array, chance: Array) -> Array:
    chance = jnp.where(trials > 0, jnp.minimum(chance, 0.99), 0.5)
    return -(successes * jnp.log(chance) + (trials - successes) * jnp.log1p(-chance)).sum()


def _harvest_penalty(stock: History) -> Array:
    """Keeps every harvest rate short of where its limit begins to act."""
    return 100 * jnp.log1p(1000 * jnp.maximum(stock.wanted - (FREE_HARVEST - 0.1), 0) ** 3).sum()


def _surface_penalty(stock: History, data: CellData) -> Array:
    """Keeps the last two years' harvest of age 3 within a share of that of ages 2-3 in 1984-88."""
    share, years = data.surface_limit
    harvest = stock.harvest[:, FISHERIES.index("Australia"), 2:4]
    numbers = stock.numbers[:-1, 2:4]
    limit = share * years @ ((harvest * numbers).sum(axis=1) / numbers.sum(axis=1))
    penalty = ((jnp.maximum(harvest[-2:, 1] - limit, 0) / 0.02) ** 2).sum()
    return jnp.where(share > 0, penalty, 0)


def components(x: Array, data: CellData) -> dict[str, Array]:
    """The terms of the objective: negative log likelihoods, then priors and penalties."""
    stock = history(x, data)
    predicted = predictions(stock, data)
    kin, tagging, blocks = data.kin, data.gene_tagging, data.blocks
    first_selectivity = len(x) - len(blocks.start)
    tag_residuals = jnp.sqrt(data.tag_recaptures.reported) - jnp.sqrt(predicted["tag_reports"] + 1e-9)
    return {
        "compositions": _multinomial(data.samples, predicted["compositions"]),
        "cpue": _lognormal(data.cpue, predicted["log_cpue"]),
        "aerial": _multivariate_lognormal(data.aerial, predicted["log_aerial"]),
        "trolling": _multivariate_lognormal(data.trolling, predicted["log_trolling"]),
        "tags": _standard_normal(tag_residuals / data.tag_sd),
        "gene_tagging": _binomial(tagging.matches, tagging.scanned, predicted["tagged_share"]),
        "parent_offspring": _parent_offspring(kin, stock.tro[data.cohorts]),
        "half_siblings": _binomial(kin.sibling_pairs, kin.sibling_comparisons, predicted["sibling_chances"]),
        "recruitment": _standard_normal(x[LEADING:first_selectivity] / data.biology.recruitment_sd),
        "selectivity": _standard_normal((x[first_selectivity:][blocks.terms] * blocks.weights).sum(axis=1)),
        "weak_priors": _standard_normal(x[1:LEADING] / WEAK_PRIOR_SD),
        "harvest_limits": _harvest_penalty(stock) + _surface_penalty(stock, data),
    }


value_and_gradient = jax.jit(jax.value_and_grad(lambda x, data: sum(components(x, data).values())))


@jax.jit
def describe(x: Array, data: CellData) -> tuple[History, dict[str, Array], dict[str, Array], Array]:
    stock = history(x, data)
    return stock, predictions(stock, data), components(x, data), catch_at_age(stock)
