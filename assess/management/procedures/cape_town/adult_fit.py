"""The posterior mode of the adult model, and its standard errors."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from assess.management.operating_model.close_kin import KinTotals
from assess.management.procedures.cape_town.adults import (
    RECRUITMENT_SCALE,
    Adults,
    Population,
    half_sibling_probabilities,
    population,
    posterior,
)
from assess.management.procedures.cape_town.settings import AdultSettings, InferredSettings
from vpa.arrays import Floats
from vpa.compiled import kernel, kernel_step

# Largest gradient, in prior standard deviations: where the search stops, and what counts as converged.
TOLERANCE = 1e-5
CONVERGED = 1e-3


class AdultFit(NamedTuple):
    x: Floats
    objective: float
    largest_gradient: float


def adult_model(phi: Floats, fixed: AdultSettings, inferred: InferredSettings) -> Adults:
    """`phi` runs from age 0."""
    ages = np.arange(fixed.first_age, fixed.last_age + 1)
    return Adults(
        phi[ages],
        np.maximum(ages - fixed.ramp_age, 0) / (fixed.last_age - fixed.ramp_age),
        fixed.recruitment_sd,
        fixed.recruitment_autocorrelation,
        fixed.z_walk_sd,
        fixed.z_min,
        fixed.z_max,
        fixed.z_last_age,
        fixed.chi_mean,
        fixed.chi_sd,
        4 * inferred.half_sibling_detection * fixed.half_sibling_q,
        inferred.older_ages_from == "mean_recruitment",
    )


def fit_adults(model: Adults, kin: KinTotals, start: Floats | None = None) -> AdultFit:
    """`start` may be the estimates from the same or fewer years."""
    x = np.zeros(1 + 2 * len(kin.parent_pairs))
    if start is None:
        # Expected pairs are inversely proportional to recruitment, so a rough count gives its size.
        per_recruit = population(x, model, 0).tro[0]
        expected = (kin.parent_moments[:, 0].sum() + kin.sibling_comparisons.sum()) / per_recruit
        x[0] = RECRUITMENT_SCALE * math.log(expected / max(kin.parent_pairs.sum() + kin.sibling_pairs.sum(), 1))
    else:
        x[: len(start)] = start
    return AdultFit(*_bfgs(x, model, kin))


@kernel
def _bfgs(x: Floats, model: Adults, kin: KinTotals) -> tuple[Floats, float, float]:
    """Quasi-Newton search. The priors make the identity a good first guess at the inverse Hessian."""
    size = len(x)
    inverse = np.eye(size)
    trial, step, bent = np.empty(size), np.empty(size), np.empty(size)
    value, gradient = posterior(x, model, kin)
    for _ in range(1000):
        if not _largest(gradient) > TOLERANCE:
            break
        slope = -_times(inverse, gradient, step)
        length = min(1.0, 3 / _largest(step))
        while length > 1e-12:
            for k in range(size):
                trial[k] = x[k] - length * step[k]
            new_value, new_gradient = posterior(trial, model, kin)
            if new_value <= value + 1e-4 * length * slope + 1e-14 * abs(value):
                break
            lowest = -slope * length**2 / (2 * (new_value - value - slope * length))  # of the fitted parabola
            length = lowest if lowest > length / 10 else length / 10
        else:
            break
        curvature = 0.0
        for k in range(size):
            step[k] = trial[k] - x[k]
            x[k] = trial[k]
            gradient[k] = new_gradient[k] - gradient[k]  # for now its change, which the update needs
            curvature += step[k] * gradient[k]
        if curvature > 0:
            stretch = 1 + _times(inverse, gradient, bent) / curvature
            for i in range(size):
                along = (stretch * step[i] - bent[i]) / curvature
                across = step[i] / curvature
                for j in range(size):
                    inverse[i, j] += along * step[j] - across * bent[j]
        value, gradient = new_value, new_gradient
    return x, value, _largest(gradient) if math.isfinite(value) else np.inf


@kernel_step
def _largest(vector: Floats) -> float:
    largest = 0.0
    for value in vector:
        largest = max(largest, abs(value))
    return largest


@kernel_step
def _times(symmetric: Floats, vector: Floats, product: Floats) -> float:
    """Write matrix × vector into `product`, and return vector · product."""
    product.fill(0.0)
    for i in range(len(vector)):
        for j in range(len(vector)):
            product[j] += symmetric[i, j] * vector[i]
    total = 0.0
    for i in range(len(vector)):
        total += vector[i] * product[i]
    return total


def standard_errors(fit: AdultFit, model: Adults, kin: KinTotals, derived: Callable[[Floats], Floats]) -> Floats:
    """Of any function of the parameters, by the delta method on the posterior's curvature at its mode."""

    def slopes(function: Callable[[Floats], Floats]) -> Floats:
        return np.array([(function(fit.x + h) - function(fit.x - h)) / 2e-5 for h in 1e-5 * np.eye(len(fit.x))])

    hessian = slopes(lambda x: posterior(x, model, kin)[1])
    jacobian = slopes(derived)
    with np.errstate(invalid="ignore"):
        return np.sqrt((jacobian * np.linalg.solve(hessian, jacobian)).sum(axis=0))


def sibling_chances(p: Population, model: Adults) -> Floats:
    """Half-sibling probabilities, older cohort by younger."""
    chances = np.zeros((len(p.tro), len(p.tro)))
    scratch = np.zeros(p.numbers.shape)
    for older, row in enumerate(chances):
        half_sibling_probabilities(p, model, older, scratch, row)
    return chances
