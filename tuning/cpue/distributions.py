"""The error distributions of the GLMs. The normal has the identity link, the binomial the logit, the rest the log."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np
from scipy.special import digamma, expit, gammaln, xlogy

from vpa.arrays import Floats

Name = Literal["normal", "binomial", "poisson", "negative_binomial", "gamma", "tweedie"]
THETAS = (1e-4, 1e6)  # searched; at the upper end the negative binomial is the Poisson


@dataclass(frozen=True)
class Distribution:
    name: Name
    shape: float | None = None  # the negative binomial's θ or the Tweedie's power; None if it is yet to be estimated

    @property
    def has_shape(self) -> bool:
        return self.name in ("negative_binomial", "tweedie")

    @property
    def has_scale(self) -> bool:
        return self.name in ("normal", "gamma", "tweedie")

    @property
    def theta(self) -> float:
        """θ, or the value that its search starts from."""
        return self.shape or 1.0

    @property
    def power(self) -> float:
        """The power of the mean in the variance, or the value that its search starts from."""
        return {"poisson": 1.0, "gamma": 2.0}.get(self.name, self.shape or 1.5)

    def mean(self, linear: Floats) -> Floats:
        if self.name == "normal":
            return linear
        return expit(linear) if self.name == "binomial" else np.exp(linear)

    def variance(self, mean: Floats) -> Floats:
        """The variance function, which the scale multiplies."""
        if self.name == "normal":
            return np.ones_like(mean)
        if self.name == "binomial":
            return mean * (1 - mean)
        if self.name == "negative_binomial":
            return mean + mean**2 / self.theta
        return mean**self.power

    def weights(self, linear: Floats) -> Floats:
        """Each record's expected information about its linear predictor."""
        return self.slopes(self.mean(linear), linear)[1]

    def slopes(self, response: Floats, linear: Floats) -> tuple[Floats, Floats]:
        """The first derivative of each record's log-likelihood, and minus the second, at a scale of 1."""
        mean = self.mean(linear)
        if self.name == "normal":
            return response - mean, np.ones_like(mean)
        if self.name == "binomial":
            return response - mean, mean * expit(-linear)
        if self.name == "negative_binomial":
            share = self.theta / (self.theta + mean)
            return (response - mean) * share, (response + self.theta) * share * mean / (self.theta + mean)
        factor = np.exp((1 - self.power) * linear)
        return (response - mean) * factor, ((2 - self.power) * mean + (self.power - 1) * response) * factor

    def deviances(self, response: Floats, linear: Floats) -> Floats:
        if self.name == "normal":
            return (response - linear) ** 2
        if self.name == "binomial":
            return 2 * (response * np.logaddexp(0, -linear) + (1 - response) * np.logaddexp(0, linear))
        mean = np.exp(linear)
        if self.name == "gamma":
            return 2 * (response / mean - 1 - np.log(response) + linear)
        if self.name == "tweedie":
            from tuning.cpue.tweedie import exponent

            saturated = response ** (2 - self.power) / ((1 - self.power) * (2 - self.power))
            return 2 * (saturated - exponent(response, linear, self.power))
        log_ratio = xlogy(response, response) - response * linear
        if self.name == "poisson":
            return 2 * (log_ratio - response + mean)
        return 2 * (
            log_ratio - (response + self.theta) * (np.log1p(response / self.theta) - np.log1p(mean / self.theta))
        )

    def log_likelihood(self, response: Floats, linear: Floats, scale: float) -> float:
        if self.name == "tweedie":
            from tuning.cpue.tweedie import Likelihood

            return Likelihood(response, linear).of_scale(self.power)(scale)
        return float(np.sum(self._saturated(response, scale) - self.deviances(response, linear) / (2 * scale)))

    def _saturated(self, response: Floats, scale: float) -> Floats | float:
        """The log density of a record that equals its mean."""
        if self.name == "normal":
            return -np.log(2 * np.pi * scale) / 2
        if self.name == "binomial":
            return 0.0
        if self.name == "gamma":
            return -(np.log(scale) + 1) / scale - gammaln(1 / scale) - np.log(response)
        if self.name == "poisson":
            return xlogy(response, response) - response - gammaln(response + 1)
        theta = self.theta
        ways = gammaln(response + theta) - gammaln(theta) - gammaln(response + 1)
        return ways + xlogy(response, response / (response + theta)) - theta * np.log1p(response / theta)

    def best_scale(self, response: Floats, linear: Floats) -> float:
        """By maximum likelihood, with the means held."""
        if not self.has_scale:
            return 1.0
        if self.name == "tweedie":
            from tuning.cpue.tweedie import Likelihood

            return Likelihood(response, linear).best_scale(self.power)[0]
        mean_deviance = float(self.deviances(response, linear).mean())
        if self.name == "normal":
            return max(mean_deviance, np.finfo(float).tiny)
        return 1 / _root(lambda shape: np.log(shape) - digamma(shape) - mean_deviance / 2, 1e-4, 1e10)

    def with_best_shape(self, response: Floats, linear: Floats) -> Self:
        """By maximum likelihood, with the means held."""
        if self.name == "tweedie":
            from tuning.cpue.tweedie import Likelihood

            return replace(self, shape=Likelihood(response, linear).best_power())
        mean = np.exp(linear)
        values, counts = np.unique(response, return_counts=True)

        def slope(theta: float) -> float:
            of_means = (mean - response) / (theta + mean) - np.log1p(mean / theta)
            return counts @ (digamma(values + theta) - digamma(theta)) + of_means.sum()

        return replace(self, shape=_root(slope, *THETAS))


def _root(falling: Callable[[float], float], least: float, most: float) -> float:
    """Where a function of a positive number falls through 0, or the end of the range that is nearer to that."""
    from scipy.optimize import brentq

    if falling(most) >= 0:
        return most
    if falling(least) <= 0:
        return least
    return float(np.exp(brentq(lambda log: falling(np.exp(log)), np.log(least), np.log(most), xtol=1e-10)))
