"""The coefficients of a GLM by Newton's method, on a sparse design of full rank.

Every likelihood here is concave in the coefficients. So with its own curvature, and steps that are shortened until
they improve the fit, the method converges from any start. Fisher scoring, the usual one, diverges on heavy tails.
"""

from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse

from tuning.cpue.distributions import Distribution
from vpa.arrays import Flags, Floats

MOST_STEPS = 200
LONGEST_STEP = 10.0  # in any record's linear predictor
WIDEST_LINEAR = 300.0  # keeps exponentials finite
RECORDS_AT_ONCE = 50_000  # few enough to stay in the processor's cache


class Solution(NamedTuple):
    coefficients: Floats
    linear: Floats
    deviance: float
    converged: bool
    at_limit: Flags  # records whose fitted value tends to 0, or for presence to 1


def information_factor(matrix: sparse.csr_array, weights: Floats) -> tuple[Floats, bool]:
    """Cholesky's factor of X'WX, with the least damping that allows one: weights vanish where a fit is at its limit."""
    information = np.zeros((matrix.shape[1], matrix.shape[1]))
    for first in range(0, len(weights), RECORDS_AT_ONCE):
        rows = matrix[first : first + RECORDS_AT_ONCE]
        weighted = rows.copy()
        weighted.data *= np.repeat(weights[first : first + RECORDS_AT_ONCE], np.diff(rows.indptr))
        information += (rows.T @ weighted).toarray()
    diagonal = np.diag(np.maximum(information.diagonal(), 1e-200))
    for damping in (1e-14, 1e-11, 1e-8):
        try:
            return linalg.cho_factor(information + damping * diagonal)
        except linalg.LinAlgError:
            continue
    return linalg.cho_factor(information + 1e-4 * diagonal)


def maximise(
    matrix: sparse.csr_array, response: Floats, offset: Floats, distribution: Distribution, start: Floats
) -> Solution:
    def evaluated(coefficients: Floats) -> tuple[Floats, float]:
        linear = np.clip(matrix @ coefficients + offset, -WIDEST_LINEAR, WIDEST_LINEAR)
        return linear, float(distribution.deviances(response, linear).sum())

    coefficients = start
    linear, deviance = evaluated(coefficients)
    for _ in range(MOST_STEPS):
        score, curvature = distribution.slopes(response, linear)
        step = linalg.cho_solve(information_factor(matrix, curvature), matrix.T @ score)
        change = matrix @ step
        negligible = 1e-11 * (abs(deviance) + 0.1)
        converged = bool(score @ change < negligible)  # the fall in deviance that the step promises
        step *= LONGEST_STEP / max(np.abs(change).max(), LONGEST_STEP)
        for _ in range(40):
            new_linear, new_deviance = evaluated(coefficients + step)
            if new_deviance <= deviance + negligible:
                coefficients = coefficients + step
                linear, deviance = new_linear, new_deviance
                break
            step /= 2
        if converged:
            break
    return Solution(coefficients, linear, deviance, converged, _at_limit(response, change, distribution))


def _at_limit(response: Floats, change: Floats, distribution: Distribution) -> Flags:
    """Once the deviance has settled, only predictors that are bound for infinity still move, by 1 or more a step."""
    falling = (response == 0) & (change < -0.1)
    if distribution.name == "binomial":
        return falling | ((response == 1) & (change > 0.1))
    return falling
