"""The Tweedie density for a power between 1 and 2: a Poisson number of gamma-sized catches, summed."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import gammaln, logsumexp

from vpa.arrays import Floats

POWERS = (1.05, 1.95)  # searched; nearer to 1 the density is a row of spikes, which whole numbers of fish would fit
MOST_SERIES = 200  # beyond this many different catches, the series is interpolated
TERMS = 80


def log_series(catch: Floats, power: float, scale: float) -> Floats:
    """The part of a positive catch's log density that is free of the mean: log(W / y) of Dunn and Smyth (2005).

    The terms form a bell about the likeliest number of summands. Where it is wide, every few terms stand for all.
    """
    shape = (2 - power) / (power - 1)
    log_z = shape * np.log(catch / (power - 1)) - (1 + shape) * np.log(scale) - np.log(2 - power)
    peak = catch ** (2 - power) / (scale * (2 - power))
    reach = 9 * np.sqrt(peak * (power - 1)) + 15
    stride = np.ceil(2 * reach / TERMS)
    first = np.maximum(1, np.floor(peak - reach))
    summands = first[:, None] + stride[:, None] * np.arange(TERMS)
    terms = summands * log_z[:, None] - gammaln(summands + 1) - gammaln(summands * shape)
    return logsumexp(terms, axis=1) + np.log(stride / catch)


def exponent(catch: Floats, linear: Floats, power: float) -> Floats:
    """The rest of the log density, times the scale."""
    return catch * np.exp((1 - power) * linear) / (1 - power) - np.exp((2 - power) * linear) / (2 - power)


def _nodes(catch: Floats) -> tuple[Floats, Floats]:
    """Catches and weights such that a weighted sum of a smooth function is its sum over the positive catches."""
    values, counts = np.unique(catch[catch > 0], return_counts=True)
    if len(values) <= MOST_SERIES:
        return values, counts.astype(float)
    logs = np.linspace(np.log(values[0]), np.log(values[-1]), MOST_SERIES)
    position = (np.log(values) - logs[0]) / (logs[1] - logs[0])
    stencil = range(6)  # Lagrange's interpolation through the six nearest nodes
    first = np.clip(position.astype(int) - 2, 0, MOST_SERIES - len(stencil))
    weights = np.zeros(MOST_SERIES)
    for node in stencil:
        share = counts.astype(float)
        for other in stencil:
            if other != node:
                share *= (position - first - other) / (node - other)
        weights += np.bincount(first + node, share, MOST_SERIES)
    return np.exp(logs), weights


class Likelihood:
    """Of the power and the scale, with the means held."""

    def __init__(self, catch: Floats, linear: Floats) -> None:
        self.catch = catch
        self.linear = linear
        self.nodes, self.weights = _nodes(catch)

    def of_scale(self, power: float) -> Callable[[float], float]:
        total = exponent(self.catch, self.linear, power).sum()
        return lambda scale: float(total / scale + self.weights @ log_series(self.nodes, power, scale))

    def best_scale(self, power: float) -> tuple[float, float]:
        """The scale, and the log-likelihood there."""
        likelihood = self.of_scale(power)
        centre = (2 - power) * np.log(self.catch.mean())  # the scale has the units of catch to this power
        best = minimize_scalar(
            lambda log: -likelihood(np.exp(log)), bounds=(centre - 14, centre + 10), options={"xatol": 1e-7}
        )
        return float(np.exp(best.x)), -float(best.fun)

    def best_power(self) -> float:
        best = minimize_scalar(lambda power: -self.best_scale(power)[1], bounds=POWERS, options={"xatol": 1e-7})
        return float(best.x)
