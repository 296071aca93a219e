"""Models that are not normal, by the maximum of Laplace's approximation over all their parameters at once."""

import numpy as np
from scipy import linalg

from tuning.cpue.mixed.equations import Equations, away_from_zero, joint_products
from tuning.cpue.mixed.estimates import Estimates
from tuning.cpue.mixed.likelihood import Errors, Likelihood, Mode, Parameters
from vpa.arrays import Floats

TOLERANCE = 1e-4  # on the gradient, in standard errors
CLOSE_ENOUGH = 1e-2  # if rounding stops the search short of that
STEPS_BY_ROUND = (3, 5, 30, 60, 60)


def fit_laplace(likelihood: Likelihood, errors: Errors) -> Estimates:
    """The search starts from coefficients of 0, so the offset should hold a fit without the intercepts."""
    sizes = likelihood.intercepts.sizes
    parameters = Parameters(np.zeros(likelihood.matrix.shape[1]), np.full(len(sizes), 0.5), errors)
    mode = likelihood.mode(parameters, np.zeros(sizes.sum()))
    for steps in STEPS_BY_ROUND:
        parameters, mode, steepest = _climb(likelihood, parameters, mode, steps)
        if steepest < TOLERANCE or (steepest < CLOSE_ENOUGH and steps >= 30):
            break
    distribution = parameters.errors.distribution
    dispersion = _dispersion(likelihood, parameters, mode)
    root = _information_root(likelihood, distribution.weights(mode.linear) / dispersion, parameters.sds)
    return Estimates(
        coefficients=parameters.coefficients,
        covariance=linalg.cho_solve((root, False), np.eye(len(root))),
        sds=np.abs(parameters.sds),
        effects=mode.effects,
        distribution=distribution,
        deviance=float(distribution.deviances(likelihood.response, mode.linear).sum()),
        dispersion=dispersion,
        log_likelihood=likelihood.value(parameters, mode),
        converged=steepest < CLOSE_ENOUGH,
    )


def _climb(likelihood: Likelihood, start: Parameters, mode: Mode, steps: int) -> tuple[Parameters, Mode, float]:
    """Some quasi-Newton steps, and the steepest slope that is left.

    Moves are measured in rough standard errors at `start`, which makes the surface nearly round.
    """
    from scipy.optimize import minimize

    root = _information_root(likelihood, start.errors.slopes(likelihood.response, mode.linear)[1], start.sds)
    others = np.concatenate([start.sds, start.errors.free()])
    units = np.concatenate([_units_of_sds(start, mode), _units_of_errors(likelihood, start.errors, mode)])
    rank = len(root)

    def parameters_at(move: Floats) -> Parameters:
        sds, free = np.split(others + units * move[rank:], [len(start.sds)])
        coefficients = start.coefficients + linalg.solve_triangular(root, move[:rank])
        return Parameters(coefficients, away_from_zero(sds), start.errors.at(free))

    at_start = likelihood.value(start, mode)

    def loss(move: Floats) -> tuple[float, Floats]:
        nonlocal mode
        parameters = parameters_at(move)
        try:
            with np.errstate(over="raise", invalid="raise"):
                mode = likelihood.mode(parameters, mode.effects)
        except (linalg.LinAlgError, FloatingPointError):  # a wild step, which the search will shorten
            return abs(at_start) - at_start, np.zeros(len(move))
        in_coefficients, in_others = np.split(likelihood.gradient(parameters, mode), [rank])
        gradient = np.concatenate([linalg.solve_triangular(root, in_coefficients, trans="T"), units * in_others])
        return -likelihood.value(parameters, mode), -gradient

    lowest, highest = start.errors.limits()
    free = start.errors.free()
    error_units = units[len(start.sds) :]
    lower = np.concatenate([np.full(rank + len(start.sds), -np.inf), (lowest - free) / error_units])
    upper = np.concatenate([np.full(rank + len(start.sds), np.inf), (highest - free) / error_units])
    options = {"maxiter": steps, "gtol": TOLERANCE, "ftol": 1e-14, "maxls": 10, "maxcor": 30}
    search = minimize(
        loss, np.zeros(len(lower)), jac=True, method="L-BFGS-B", bounds=np.c_[lower, upper], options=options
    )
    steepest = np.abs(np.clip(search.x - search.jac, lower, upper) - search.x).max()
    best = parameters_at(search.x)
    return best, likelihood.mode(best, mode.effects), float(steepest)


def _information_root(likelihood: Likelihood, weights: Floats, sds: Floats) -> Floats:
    """The Cholesky factor of the information on the coefficients, after allowing for the intercepts."""
    rank = likelihood.matrix.shape[1]
    products = joint_products(likelihood.intercepts, likelihood.matrix, weights)
    return Equations(products, likelihood.intercepts, sds).root[-rank:, -rank:]


def _effective_levels(sds: Floats, mode: Mode) -> Floats:
    """The degrees of freedom that each grouping uses."""
    intercepts = mode.equations.intercepts
    return intercepts.sizes - intercepts.totals(mode.equations.variances) / sds**2


def _units_of_sds(parameters: Parameters, mode: Mode) -> Floats:
    levels = np.maximum(_effective_levels(parameters.sds, mode), 1e-10)
    return np.abs(parameters.sds) / np.sqrt(2 * levels)


def _units_of_errors(likelihood: Likelihood, errors: Errors, mode: Mode) -> Floats:
    step = 0.01
    centre = errors.log_likelihood(likelihood.response, mode.linear)
    curvatures = []
    for pair in errors.nudged(step):
        sides = sum(side.log_likelihood(likelihood.response, mode.linear) for side in pair)
        curvatures.append(abs(sides - 2 * centre) / step**2)
    return 1 / np.sqrt(np.maximum(curvatures, 1))


def _dispersion(likelihood: Likelihood, parameters: Parameters, mode: Mode) -> float:
    """Pearson's estimate, for the same families as without random intercepts."""
    distribution = parameters.errors.distribution
    if distribution.name in ("binomial", "negative_binomial"):
        return 1.0
    records, rank = likelihood.matrix.shape
    mean = distribution.mean(mode.linear)
    pearson = ((likelihood.response - mean) ** 2 / distribution.variance(mean)).sum()
    dispersion = float(pearson / max(records - rank - _effective_levels(parameters.sds, mode).sum(), 1))
    return max(dispersion, 1.0) if distribution.name == "poisson" else dispersion
