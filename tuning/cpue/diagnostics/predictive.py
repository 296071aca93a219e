"""The distribution that a fitted model gives to each record's response. Residuals and scores are made from these."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy.special import betainc, gammainc, gammaln, ndtr, pdtr, xlogy

from vpa.arrays import Floats


class Distribution(Protocol):
    """One distribution for each record."""

    @property
    def mean(self) -> Floats: ...
    @property
    def variance(self) -> Floats: ...

    def at_most(self, y: Floats) -> Floats:
        """The chance of y or less."""

    def below(self, y: Floats) -> Floats:
        """The chance of less than y, which differs only where y itself has a chance."""

    def log_density(self, y: Floats) -> Floats:
        """Or the log of the chance of y, where it has one."""


@dataclass(frozen=True, eq=False)
class Normal:
    mean: Floats
    sd: float

    @property
    def variance(self) -> Floats:
        return np.full(len(self.mean), self.sd**2)

    def at_most(self, y: Floats) -> Floats:
        return ndtr((y - self.mean) / self.sd)

    below = at_most

    def log_density(self, y: Floats) -> Floats:
        return -0.5 * ((y - self.mean) / self.sd) ** 2 - np.log(self.sd * np.sqrt(2 * np.pi))


@dataclass(frozen=True, eq=False)
class Gamma:
    mean: Floats
    dispersion: float  # the squared coefficient of variation

    @property
    def variance(self) -> Floats:
        return self.dispersion * self.mean**2

    def at_most(self, y: Floats) -> Floats:
        return gammainc(1 / self.dispersion, y / (self.mean * self.dispersion))

    below = at_most

    def log_density(self, y: Floats) -> Floats:
        shape = 1 / self.dispersion
        scale = self.mean * self.dispersion
        return xlogy(shape - 1, y) - y / scale - shape * np.log(scale) - gammaln(shape)


@dataclass(frozen=True, eq=False)
class Bernoulli:
    mean: Floats

    @property
    def variance(self) -> Floats:
        return self.mean * (1 - self.mean)

    def at_most(self, y: Floats) -> Floats:
        return np.where(y > 0, 1.0, 1 - self.mean)

    def below(self, y: Floats) -> Floats:
        return np.where(y > 0, 1 - self.mean, 0.0)

    def log_density(self, y: Floats) -> Floats:
        return xlogy(y, self.mean) + xlogy(1 - y, 1 - self.mean)


@dataclass(frozen=True, eq=False)
class Count:
    """Negative binomial with variance mean + mean²/theta, or Poisson if theta is infinite."""

    mean: Floats
    theta: float = np.inf

    @property
    def variance(self) -> Floats:
        return self.mean + self.mean**2 / self.theta

    def at_most(self, y: Floats) -> Floats:
        if np.isinf(self.theta):
            return pdtr(np.floor(y), self.mean)
        return betainc(self.theta, np.floor(y) + 1, self.theta / (self.theta + self.mean))

    def below(self, y: Floats) -> Floats:
        return np.where(y >= 1, self.at_most(np.maximum(y - 1, 0)), 0.0)

    def log_density(self, y: Floats) -> Floats:
        if np.isinf(self.theta):
            return xlogy(y, self.mean) - self.mean - gammaln(y + 1)
        ways = gammaln(y + self.theta) - gammaln(self.theta) - gammaln(y + 1)
        return ways + xlogy(y, self.mean / (self.mean + self.theta)) - self.theta * np.log1p(self.mean / self.theta)


@dataclass(frozen=True, eq=False)
class Tweedie:
    """A Poisson number of schools, each of a gamma-distributed size, with variance dispersion × mean^power."""

    mean: Floats
    dispersion: float
    power: float

    @property
    def variance(self) -> Floats:
        return self.dispersion * self.mean**self.power

    @property
    def _shape(self) -> float:
        return (2 - self.power) / (self.power - 1)

    @property
    def _scale(self) -> Floats:
        return self.dispersion * (self.power - 1) * self.mean ** (self.power - 1)

    def _schools(self, catch: Floats) -> Floats:
        """The mean number of schools in a catch of this mean."""
        return catch ** (2 - self.power) / (self.dispersion * (2 - self.power))

    def _log_chance(self, schools: Floats) -> Floats:
        return Count(self._schools(self.mean)).log_density(schools)

    def at_most(self, y: Floats) -> Floats:
        expected = self._schools(self.mean)
        total = np.exp(-expected)
        if not y.any():
            return total
        first, step, terms = _series(expected, np.sqrt(expected), self._shape)
        scaled = y / self._scale
        for k in range(terms):
            schools = first + k * step
            total += step * np.exp(self._log_chance(schools)) * gammainc(schools * self._shape, scaled)
        return np.minimum(total, 1)

    def below(self, y: Floats) -> Floats:
        return np.where(y > 0, self.at_most(y), 0.0)

    def log_density(self, y: Floats) -> Floats:
        positive = np.where(y > 0, y, self.mean)
        likeliest = self._schools(positive)
        first, step, terms = _series(likeliest, np.sqrt(likeliest / (1 + self._shape)), self._shape)
        scaled = positive / self._scale
        total = np.full(len(y), -np.inf)
        for k in range(terms):
            schools = first + k * step
            shape = schools * self._shape
            total = np.logaddexp(total, self._log_chance(schools) + xlogy(shape, scaled) - scaled - gammaln(shape))
        return np.where(y > 0, total + np.log(step / positive), -self._schools(self.mean))


def _series(centre: Floats, spread: Floats, shape: float) -> tuple[Floats, Floats, int]:
    """The first term, step and length of a sum over the number of schools, which peaks at `centre`.

    Where the terms change slowly, one stands for several, so the sum's length does not grow with the catch.
    """
    reach = 7 * spread + 7
    first = np.maximum(np.floor(centre - reach), 1)
    step = np.where(first > 1, np.maximum(np.floor(np.sqrt(centre / (1 + shape))), 1), 1)
    return first, step, int(((centre + reach - first) / step).max()) + 1
