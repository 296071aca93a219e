"""The adult population model and its posterior, with the gradient by reverse differentiation.

Section 3 of CCSBT (2020). The parameters are scaled so that each prior is standard normal:
x[0] is 10 ln(mean recruitment), and each year adds its ξ and then its ζ (χ itself in the first).
A fit can therefore start from an earlier year's fit with zeros appended.
An array named `by_x` holds the derivatives of the negative log posterior by x.
"""

import math
from typing import NamedTuple

import numpy as np

from assess.management.operating_model.close_kin import KinTotals
from vpa.arrays import Floats
from vpa.compiled import kernel, kernel_part, kernel_step

RECRUITMENT_SCALE = 10.0


class Adults(NamedTuple):
    """Fixed quantities. Ages run from the first adult age to the plus group."""

    phi: Floats
    ramp: Floats  # the share of each age's Z that is the last age's
    recruitment_sd: float
    autocorrelation: float
    z_walk_sd: float
    z_min: float
    z_max: float
    z_last_age: float
    chi_mean: float
    chi_sd: float
    half_sibling_scale: float  # 4 π^η q
    older_ages_from_mean: bool


class Population(NamedTuple):
    numbers: Floats
    survival: Floats
    z: Floats
    tro: Floats


@kernel
def population(x: Floats, model: Adults, ahead: int) -> Population:
    """The adults in each fitted year and `ahead` more, in which new deviations are 0."""
    fitted = len(x) // 2
    ages = len(model.phi)
    years = fitted + ahead
    adults = Population(np.zeros((years, ages)), np.empty((years, ages)), np.empty(years), np.zeros(years))
    mean = math.exp(x[0] / RECRUITMENT_SCALE)
    deviation = 0.0
    chi = model.chi_mean
    for y in range(years):
        deviation *= model.autocorrelation
        if y < fitted:
            deviation += _innovation(model, y) * x[1 + 2 * y]
            chi += _chi_step_sd(model, y) * x[2 + 2 * y]
        adults.z[y] = model.z_min + (model.z_max - model.z_min) / (1 + math.exp(-chi))
        flat = math.exp(-adults.z[y])
        for a in range(ages):
            extra = model.ramp[a] * (model.z_last_age - adults.z[y])
            adults.survival[y, a] = flat * math.exp(-extra) if extra else flat
        adults.numbers[y, 0] = mean * math.exp(deviation - model.recruitment_sd**2 / 2)
        if y == 0:
            alive = mean if model.older_ages_from_mean else adults.numbers[0, 0]
            for a in range(1, ages):
                alive *= adults.survival[0, a - 1]
                adults.numbers[0, a] = alive
            adults.numbers[0, ages - 1] /= 1 - adults.survival[0, ages - 1]
        else:
            _age_one_year(adults.numbers[y - 1], adults.survival[y - 1], adults.numbers[y])
        for a in range(ages):
            adults.tro[y] += adults.numbers[y, a] * model.phi[a]
    return adults


@kernel_step
def _innovation(model: Adults, year: int) -> float:
    """The sd of what a year adds to the recruitment deviation, which keeps the deviation's own sd constant."""
    if year == 0:
        return model.recruitment_sd
    return model.recruitment_sd * math.sqrt(1 - model.autocorrelation**2)


@kernel_step
def _chi_step_sd(model: Adults, year: int) -> float:
    """The sd of a year's step in χ, the logit of Z. The first year's step is from the prior mean."""
    return model.chi_sd if year == 0 else model.z_walk_sd


@kernel_step
def _age_one_year(before: Floats, survival: Floats, after: Floats) -> None:
    for a in range(len(before) - 1):
        after[a + 1] = before[a] * survival[a]
    after[-1] += before[-1] * survival[-1]


@kernel_step
def _age_one_year_back(before: Floats, survival: Floats, by_after: Floats, by_before: Floats, by_z: Floats) -> None:
    """Carry the derivatives by next year's numbers back to this year's numbers and Z."""
    last = len(before) - 1
    for a in range(last):
        carried = by_after[a + 1] * survival[a]
        by_before[a] += carried
        by_z[a] -= carried * before[a]
    by_before[last] += by_after[last] * survival[last]
    by_z[last] -= by_after[last] * survival[last] * before[last]


@kernel
def half_sibling_probabilities(adults: Population, model: Adults, older: int, parents: Floats, out: Floats) -> None:
    """The chance that a fish of cohort `older` and one of each later cohort share a parent.

    `parents` receives that cohort's parents, weighted by their output then, as they age and die.
    """
    for a in range(len(model.phi)):
        parents[older, a] = adults.numbers[older, a] * model.phi[a]
    for younger in range(older, len(out)):
        if younger > older:
            parents[younger, 0] = 0.0
            _age_one_year(parents[younger - 1], adults.survival[younger - 1], parents[younger])
        output = 0.0
        for a in range(len(model.phi)):
            output += parents[younger, a] * model.phi[a]
        out[younger] = model.half_sibling_scale * output / (adults.tro[older] * adults.tro[younger])


@kernel
def posterior(x: Floats, model: Adults, kin: KinTotals) -> tuple[float, Floats]:
    """The negative log posterior, without constants, and its gradient."""
    adults = population(x, model, 0)
    years, ages = adults.numbers.shape
    by_numbers = np.zeros((years, ages))
    by_z = np.zeros((years, ages))
    by_log_tro = np.zeros(years)
    value = _half_siblings(adults, model, kin, by_numbers, by_z, by_log_tro)
    for y in range(years):  # the parent-offspring pairs, by the series that `KinTotals` describes
        value += kin.parent_pairs[y] * math.log(adults.tro[y])
        by_log_tro[y] += kin.parent_pairs[y]
        for j in range(kin.parent_moments.shape[1]):
            term = kin.parent_moments[y, j] / adults.tro[y] ** (j + 1)
            value += term / (j + 1)
            by_log_tro[y] -= term
        for a in range(ages):
            by_numbers[y, a] += by_log_tro[y] * model.phi[a] / adults.tro[y]
    gradient = _by_parameters(adults, model, by_numbers, by_z)
    for k in range(1, len(x)):  # the priors; mean recruitment has none
        value += x[k] ** 2 / 2
        gradient[k] += x[k]
    return value, gradient


@kernel_part
def _half_siblings(
    adults: Population, model: Adults, kin: KinTotals, by_numbers: Floats, by_z: Floats, by_log_tro: Floats
) -> float:
    """The half-sibling pairs' binomial log likelihood, negated. Adds its derivatives to the `by_` arrays."""
    years, ages = adults.numbers.shape
    parents = np.zeros((years, ages))
    by_parents = np.zeros((years, ages))
    chance = np.zeros(years)
    value = 0.0
    for older in range(years):
        half_sibling_probabilities(adults, model, older, parents, chance)
        for younger in range(years - 1, older - 1, -1):
            pairs = kin.sibling_pairs[older, younger]
            by_output = 0.0
            others = kin.sibling_comparisons[older, younger] - pairs
            if others + pairs > 0:
                from_pairs = pairs * math.log(chance[younger]) if pairs else 0.0
                value -= others * math.log1p(-chance[younger]) + from_pairs
                by_log_chance = others * chance[younger] / (1 - chance[younger]) - pairs
                by_log_tro[older] -= by_log_chance
                by_log_tro[younger] -= by_log_chance
                scaled_chance = chance[younger] * adults.tro[older] * adults.tro[younger]
                by_output = by_log_chance * model.half_sibling_scale / scaled_chance
            for a in range(ages):
                by_parents[younger, a] = by_output * model.phi[a]
            if younger < years - 1:
                _age_one_year_back(
                    parents[younger],
                    adults.survival[younger],
                    by_parents[younger + 1],
                    by_parents[younger],
                    by_z[younger],
                )
        for a in range(ages):
            by_numbers[older, a] += by_parents[older, a] * model.phi[a]
    return value


@kernel_part
def _by_parameters(adults: Population, model: Adults, by_numbers: Floats, by_z: Floats) -> Floats:
    """Back through the years of `population`, from derivatives by its numbers and Z at age."""
    years, ages = adults.numbers.shape
    gradient = np.zeros(1 + 2 * years)
    by_deviation = 0.0
    by_chi = 0.0
    for y in range(years - 1, -1, -1):
        if y < years - 1:
            _age_one_year_back(adults.numbers[y], adults.survival[y], by_numbers[y + 1], by_numbers[y], by_z[y])
        by_log_recruits = by_numbers[y, 0] * adults.numbers[y, 0]
        if y == 0:
            by_log_older = 0.0  # the last age's Z is fixed, so the plus group's own term drops out
            for a in range(ages - 1, 0, -1):
                by_log_older += by_numbers[0, a] * adults.numbers[0, a]
                by_z[0, a - 1] -= by_log_older
            if model.older_ages_from_mean:
                gradient[0] += by_log_older / RECRUITMENT_SCALE
            else:
                by_log_recruits += by_log_older
        gradient[0] += by_log_recruits / RECRUITMENT_SCALE
        by_deviation = by_log_recruits + model.autocorrelation * by_deviation
        z_by_chi = (adults.z[y] - model.z_min) * (model.z_max - adults.z[y]) / (model.z_max - model.z_min)
        for a in range(ages):
            by_chi += by_z[y, a] * (1 - model.ramp[a]) * z_by_chi
        gradient[1 + 2 * y] = by_deviation * _innovation(model, y)
        gradient[2 + 2 * y] = by_chi * _chi_step_sd(model, y)
    return gradient
