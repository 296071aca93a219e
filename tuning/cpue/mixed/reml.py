"""Normal models by restricted maximum likelihood, profiled as in Bates, Mächler, Bolker and Walker (2015)."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from tuning.cpue.distributions import Distribution
from tuning.cpue.mixed.equations import Equations, Intercepts, away_from_zero, joint_products
from tuning.cpue.mixed.estimates import Estimates
from vpa.arrays import Floats


class _Solution(NamedTuple):
    equations: Equations
    effects: Floats
    coefficients: Floats
    squares: float  # of the residuals, plus the intercepts' penalty


def fit_reml(matrix: sparse.csr_array, response: Floats, intercepts: Intercepts) -> Estimates:
    """`matrix` has full rank. The search is over each sd's ratio to the residual sd."""
    from scipy.optimize import minimize

    records, rank = matrix.shape
    levels = int(intercepts.sizes.sum())
    products = joint_products(intercepts, matrix, np.ones(records))
    totals = np.concatenate([intercepts.matrix.T @ response, matrix.T @ response])

    def solve(ratios: Floats) -> _Solution:
        equations = Equations(products, intercepts, ratios)
        effects, coefficients = np.split(equations.solve(totals), [levels])
        residuals = response - matrix @ coefficients - intercepts.matrix @ effects
        squares = residuals @ residuals + intercepts.penalties(ratios) @ effects**2
        return _Solution(equations, effects, coefficients, max(float(squares), np.finfo(float).tiny))

    def criterion(trial: Floats) -> tuple[float, Floats]:
        ratios = away_from_zero(trial)
        equations, effects, _, squares = solve(ratios)
        value = _profiled_deviance(equations, ratios, squares, records - rank)
        spread = intercepts.totals(equations.variances) + intercepts.totals(effects**2) * (records - rank) / squares
        return value, 2 * (intercepts.sizes - spread / ratios**2) / ratios

    search = minimize(criterion, np.full(len(intercepts.sizes), 0.7), jac=True, method="BFGS", options={"gtol": 1e-6})
    ratios = np.abs(away_from_zero(search.x))
    equations, effects, coefficients, squares = solve(ratios)
    variance = squares / (records - rank)
    # Restricted likelihoods do not compare between formulas, so the full one is given, at these ratios.
    without_fixed = Equations(products[:levels, :levels], intercepts, ratios)
    return Estimates(
        coefficients=coefficients,
        covariance=variance * equations.inverse_of_rest[-rank:, -rank:],
        sds=ratios * np.sqrt(variance),
        effects=effects,
        distribution=Distribution("normal"),
        deviance=squares,
        dispersion=variance,
        log_likelihood=-_profiled_deviance(without_fixed, ratios, squares, records) / 2,
        converged=bool((np.abs(search.jac) * ratios / np.sqrt(intercepts.sizes) < 1e-2).all()),
    )


def _profiled_deviance(equations: Equations, ratios: Floats, squares: float, freedom: int) -> float:
    log_determinant = equations.log_determinant + equations.intercepts.sizes @ np.log(ratios**2)
    return float(log_determinant + freedom * (1 + np.log(2 * np.pi * squares / freedom)))
