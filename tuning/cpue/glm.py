"""Normal and binomial GLMs on a redundant design: by statsmodels when small, by sparse algebra when large."""

import warnings
from dataclasses import dataclass

import numpy as np
from scipy import linalg, sparse
from scipy.special import expit

from tuning.cpue.options import Solver
from vpa.arrays import Flags, Floats
from vpa.errors import InputError

MOST_DENSE_CELLS = 500_000


@dataclass(frozen=True, eq=False)
class Glm:
    """Redundant columns have coefficient 0."""

    coefficients: Floats
    covariance: Floats
    null_space: Floats  # changes to the coefficients that alter no fitted value, one a column
    rank: int
    records: int
    deviance: float

    @property
    def mean_squared_error(self) -> float:
        return self.deviance / (self.records - self.rank)

    def estimable(self, rows: Floats) -> Flags:
        """Whether each linear function of the coefficients is the same for every solution."""
        return np.abs(rows @ self.null_space).max(axis=1, initial=0) < 1e-6

    def smallest(self, penalised: Flags) -> Floats:
        """The matrix that moves any solution to the one with the smallest `penalised` coefficients."""
        move = np.eye(len(self.coefficients))
        if penalised.any() and self.null_space.size:
            move[:, penalised] -= self.null_space @ linalg.pinv(self.null_space[penalised], atol=1e-7)
        return move


def fit_glm(matrix: sparse.csr_array, response: Floats, binomial: bool, solver: Solver) -> Glm:
    gram = (matrix.T @ matrix).toarray()
    kept = _independent_columns(gram)
    if len(response) <= kept.sum():
        raise InputError(
            f"The model has as many parameters as there are records ({len(response)}). Use fewer terms, "
            "or write a measured quantity as numeric(x)."
        )
    factor = linalg.cho_factor(gram[np.ix_(kept, kept)])
    null_space = np.eye(len(kept))[:, ~kept]
    null_space[kept] = -linalg.cho_solve(factor, gram[np.ix_(kept, ~kept)])
    reduced = matrix[:, kept]
    if solver == "statsmodels" or (solver == "auto" and np.prod(reduced.shape) <= MOST_DENSE_CELLS):
        estimates, their_covariance, deviance = _by_statsmodels(reduced.toarray(), response, binomial)
    elif binomial:
        estimates, their_covariance, deviance = _logistic(reduced, response)
    else:
        estimates, their_covariance, deviance = _least_squares(reduced, response, factor)
    coefficients = np.zeros(len(kept))
    coefficients[kept] = estimates
    covariance = np.zeros(gram.shape)
    covariance[np.ix_(kept, kept)] = their_covariance
    return Glm(coefficients, covariance, null_space, int(kept.sum()), len(response), deviance)


def _independent_columns(gram: Floats) -> Flags:
    """Cholesky's method in order, passing over each column that the earlier ones already span."""
    lower = np.zeros(gram.shape)
    kept = np.zeros(len(gram), dtype=bool)
    for j in range(len(gram)):
        remainder = gram[j:, j] - lower[j:, :j] @ lower[j, :j]
        if remainder[0] > 1e-9 * gram[j, j]:
            lower[j:, j] = remainder / np.sqrt(remainder[0])
            kept[j] = True
    return kept


def _by_statsmodels(matrix: Floats, response: Floats, binomial: bool) -> tuple[Floats, Floats, float]:
    from statsmodels.genmod.families import Binomial
    from statsmodels.genmod.generalized_linear_model import GLM
    from statsmodels.regression.linear_model import OLS

    if not binomial:
        fit = OLS(response, matrix).fit()
        return fit.params, fit.cov_params(), fit.ssr
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # separation has a check of its own
        fit = GLM(response, matrix, Binomial()).fit()
    return fit.params, fit.cov_params(), fit.deviance


def _least_squares(
    matrix: sparse.csr_array, response: Floats, factor: tuple[Floats, bool]
) -> tuple[Floats, Floats, float]:
    coefficients = np.zeros(matrix.shape[1])
    for _ in range(2):  # the second pass wins back the digits that normal equations lose
        coefficients += linalg.cho_solve(factor, matrix.T @ (response - matrix @ coefficients))
    squares = float(((response - matrix @ coefficients) ** 2).sum())
    inverse = linalg.cho_solve(factor, np.eye(matrix.shape[1]))
    return coefficients, inverse * squares / (matrix.shape[0] - matrix.shape[1]), squares


def _logistic(matrix: sparse.csr_array, response: Floats) -> tuple[Floats, Floats, float]:
    """Iteratively reweighted least squares."""
    coefficients = np.zeros(matrix.shape[1])
    deviance = np.inf
    for _ in range(50):
        logit = matrix @ coefficients
        chance = expit(logit)
        weights = np.maximum(chance * (1 - chance), 1e-9)
        information = (matrix.T @ matrix.multiply(weights[:, None])).toarray()
        factor = linalg.cho_factor(information)
        previous = deviance
        deviance = 2 * float((np.logaddexp(0, logit) - response * logit).sum())
        if abs(previous - deviance) < 1e-10 * (deviance + 1):
            break
        coefficients += linalg.cho_solve(factor, matrix.T @ (response - chance))
    return coefficients, linalg.cho_solve(factor, np.eye(len(coefficients))), deviance
