"""GLMs on a redundant design: which columns are needed, their coefficients, and the distribution's own parameters."""

import warnings
from dataclasses import dataclass, field

import numpy as np
from scipy import linalg, sparse

from tuning.cpue.distributions import Distribution
from tuning.cpue.newton import Solution, information_factor, maximise
from tuning.cpue.options import Solver
from vpa.arrays import Flags, Floats
from vpa.errors import InputError

MOST_DENSE_CELLS = 500_000
MOST_ROUNDS = 30  # of fitting the coefficients and θ or the power in turn


@dataclass(frozen=True, eq=False)
class Glm:
    """Redundant columns have coefficient 0."""

    coefficients: Floats
    covariance: Floats
    null_space: Floats  # changes to the coefficients that alter no fitted value, one a column
    kept: Flags  # the columns that are not redundant
    distribution: Distribution
    linear: Floats  # each record's linear predictor, with its offset and random intercepts
    deviance: float
    dispersion: float  # from the residuals; the covariance is in proportion to it
    converged: bool
    at_limit: Flags  # records whose fitted value tends to 0, or for presence to 1
    random_sd: dict[str, float] = field(default_factory=dict)
    random_effects: dict[str, Floats] = field(default_factory=dict)
    marginal_likelihood: float | None = None  # its logarithm, if there are random intercepts

    @property
    def rank(self) -> int:
        return int(self.kept.sum())

    @property
    def records(self) -> int:
        return len(self.linear)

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


def fit_glm(
    matrix: sparse.csr_array, response: Floats, offset: Floats, distribution: Distribution, solver: Solver
) -> Glm:
    gram = (matrix.T @ matrix).toarray()
    kept, factor, null_space = spanned(gram)
    if len(response) <= kept.sum():
        raise InputError(
            f"The model has as many parameters as there are records ({len(response)}). Use fewer terms, "
            "or write a measured quantity as numeric(x)."
        )
    reduced = matrix[:, kept]
    if distribution.name == "normal":
        is_dense = solver == "statsmodels" or (solver == "auto" and np.prod(reduced.shape) <= MOST_DENSE_CELLS)
        solution = _least_squares(reduced, response, factor, is_dense)
    else:
        start = linalg.cho_solve(factor, reduced.T @ _rough_predictor(response, offset, distribution))
        solution, distribution = _most_likely(reduced, response, offset, distribution, start, solver)
        factor = information_factor(reduced, distribution.weights(solution.linear))
    dispersion = _dispersion(response, solution, distribution)
    coefficients = np.zeros(len(kept))
    coefficients[kept] = solution.coefficients
    covariance = np.zeros(gram.shape)
    covariance[np.ix_(kept, kept)] = dispersion * linalg.cho_solve(factor, np.eye(kept.sum()))
    return Glm(
        coefficients=coefficients,
        covariance=covariance,
        null_space=null_space,
        kept=kept,
        distribution=distribution,
        linear=solution.linear,
        deviance=solution.deviance,
        dispersion=dispersion,
        converged=solution.converged,
        at_limit=solution.at_limit,
    )


def spanned(gram: Floats) -> tuple[Flags, tuple[Floats, bool], Floats]:
    """From X'X: the independent columns, their Cholesky factor, and the null space."""
    kept = _independent_columns(gram)
    factor = linalg.cho_factor(gram[np.ix_(kept, kept)])
    null_space = np.eye(len(kept))[:, ~kept]
    null_space[kept] = -linalg.cho_solve(factor, gram[np.ix_(kept, ~kept)])
    return kept, factor, null_space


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


def _least_squares(matrix: sparse.csr_array, response: Floats, factor: tuple[Floats, bool], is_dense: bool) -> Solution:
    if is_dense:
        from statsmodels.regression.linear_model import OLS

        coefficients = OLS(response, matrix.toarray()).fit().params
    else:
        coefficients = np.zeros(matrix.shape[1])
        for _ in range(2):  # the second pass wins back the digits that normal equations lose
            coefficients += linalg.cho_solve(factor, matrix.T @ (response - matrix @ coefficients))
    fitted = matrix @ coefficients
    squares = float(((response - fitted) ** 2).sum())
    return Solution(coefficients, fitted, squares, converged=True, at_limit=np.zeros(len(response), dtype=bool))


def _rough_predictor(response: Floats, offset: Floats, distribution: Distribution) -> Floats:
    """Half-way between each record and the overall mean, without the offset."""
    if distribution.name == "binomial":
        return 2 * response - 1
    exposure = np.exp(offset)
    return np.log((response / exposure + response.sum() / exposure.sum()) / 2)


def _most_likely(
    matrix: sparse.csr_array,
    response: Floats,
    offset: Floats,
    distribution: Distribution,
    start: Floats,
    solver: Solver,
) -> tuple[Solution, Distribution]:
    """The coefficients, and θ or the power unless it is given. The two are nearly orthogonal, so are fitted in turn."""
    is_given = distribution.shape is not None or not distribution.has_shape
    for _ in range(MOST_ROUNDS):
        if solver == "statsmodels":
            start = _by_statsmodels(matrix.toarray(), response, offset, distribution, start)
        solution = maximise(matrix, response, offset, distribution, start)
        if is_given:
            return solution, distribution
        better = distribution.with_best_shape(response, solution.linear)
        if _is_same_shape(better, distribution):
            return solution, distribution
        distribution = better
        if not solution.at_limit.any():  # or each round would push those records further, until their weights vanish
            start = solution.coefficients
    return solution._replace(converged=False), distribution


def _is_same_shape(new: Distribution, old: Distribution) -> bool:
    if old.shape is None:
        return False
    if new.name == "tweedie":
        return abs(new.power - old.power) < 1e-6
    return abs(1 / new.theta - 1 / old.theta) < 1e-8 * (1 + 1 / old.theta)


def _by_statsmodels(
    matrix: Floats, response: Floats, offset: Floats, distribution: Distribution, start: Floats
) -> Floats:
    """statsmodels' coefficients, for Newton's method to confirm; or `start` again, if its iterations diverge."""
    from statsmodels.genmod import families
    from statsmodels.genmod.generalized_linear_model import GLM

    if distribution.name == "binomial":
        family = families.Binomial()
    elif distribution.name == "poisson":
        family = families.Poisson()
    elif distribution.name == "gamma":
        family = families.Gamma(families.links.Log())
    elif distribution.name == "negative_binomial":
        family = families.NegativeBinomial(alpha=1 / distribution.theta)
    else:
        family = families.Tweedie(var_power=distribution.power)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of separation and overflow, which are dealt with here
        try:
            fit = GLM(response, matrix, family, offset=offset).fit(start_params=start)
        except ValueError:
            return start
    is_finite = np.abs(matrix @ (fit.params - start)).max() < 15  # a fit at its limit is left to Newton's method
    return fit.params if fit.converged and is_finite else start


def _dispersion(response: Floats, solution: Solution, distribution: Distribution) -> float:
    """Pearson's estimate. Poisson counts that vary more than they should get it too (Wedderburn 1974)."""
    if distribution.name in ("binomial", "negative_binomial"):
        return 1.0
    informative = ~solution.at_limit
    mean = distribution.mean(solution.linear[informative])
    squares = (response[informative] - mean) ** 2 / distribution.variance(mean)
    pearson = float(squares.mean()) * len(response) / (len(response) - len(solution.coefficients))
    return max(pearson, 1.0) if distribution.name == "poisson" else pearson
