"""What a fitted model predicts for a record, whether or not it was fitted to it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.special import expit

from tuning.cpue.diagnostics.predictive import Bernoulli, Count, Distribution, Gamma, Normal, Tweedie
from tuning.cpue.formula import Term, is_random, term_name
from tuning.cpue.mixed.groupings import level_codes
from tuning.cpue.regression import Regression
from tuning.cpue.standardise import Standardisation
from vpa.arrays import Floats

RESOLVED = 1e-9  # a smaller difference of two chances is mostly rounding


def distribution_of(part: Regression, linear: Floats) -> Distribution:
    """The distribution of a part's response, at these values of its linear predictor."""
    name = part.distribution.name
    if name == "normal":
        return Normal(linear, np.sqrt(part.glm.dispersion))
    if name == "binomial":
        return Bernoulli(expit(linear))
    mean = np.exp(linear)
    if name == "gamma":
        return Gamma(mean, part.scale)
    if name == "tweedie":
        return Tweedie(mean, part.scale, part.distribution.power)
    return Count(mean, part.distribution.shape or np.inf)


def intercepts(part: Regression, term: Term) -> pd.Series:
    """A term's random intercepts, by the levels of its factors."""
    codes, first = np.unique(level_codes(term, part.records), return_index=True)
    return pd.Series(part.glm.random_effects[term_name(term)][codes], _levels(term, part.records.iloc[first]))


def intercepts_at(part: Regression, term: Term, records: pd.DataFrame) -> Floats:
    """Each record's random intercept, which is 0 for a level that the fit never saw."""
    return intercepts(part, term).reindex(_levels(term, records), fill_value=0.0).to_numpy()


def _levels(term: Term, records: pd.DataFrame) -> pd.MultiIndex:
    return pd.MultiIndex.from_frame(records[[variable.column for variable in term]])


def linear_predictor(part: Regression, terms: list[Term], records: pd.DataFrame) -> Floats:
    """Without the offset."""
    linear = part.design.matrix(records) @ (part.additive @ part.glm.coefficients)
    for term in filter(is_random, terms):
        linear += intercepts_at(part, term, records)
    return linear


@dataclass(frozen=True, eq=False)
class CatchForecast:
    """The distribution of each record's catch. Every family but presence alone can be put on this one scale."""

    fit: Standardisation
    records: pd.DataFrame

    @cached_property
    def effort(self) -> Floats:
        """In the units of CPUE."""
        return self.records["effort"].to_numpy() / self.fit.per_effort

    @cached_property
    def _rate(self) -> Distribution:
        part = self.fit.parts[0]
        linear = linear_predictor(part, self.fit.terms, self.records)
        if part.distribution.name == "normal":
            return distribution_of(part, linear)
        return distribution_of(part, linear + np.log(self.effort))

    @cached_property
    def _presence(self) -> Floats:
        """The chance that the catch is drawn from the model of the rate at all."""
        if self.fit.presence is None:
            return np.ones(len(self.records))
        return expit(linear_predictor(self.fit.presence, self.fit.terms, self.records))

    def _rate_at_most(self, catch: Floats) -> Floats:
        if not isinstance(self._rate, Normal):
            return self._rate.at_most(catch)
        with np.errstate(divide="ignore"):
            return self._rate.at_most(np.log(catch / self.effort + self.fit.constant))

    def _rate_log_density(self, catch: Floats) -> Floats:
        if not isinstance(self._rate, Normal):
            return self._rate.log_density(catch)
        shifted = catch / self.effort + self.fit.constant
        return self._rate.log_density(np.log(shifted)) - np.log(shifted * self.effort)

    @cached_property
    def chance_of_zero(self) -> Floats:
        """A lognormal model with a constant can predict less than no catch, which counts as none."""
        if self.fit.rate is None:
            return 1 - self._presence
        return 1 - self._presence * (1 - self._rate_at_most(np.zeros(len(self.records))))

    def log_chance(self, catch: Floats, is_whole: bool) -> Floats:
        """Of each catch. A continuous model's catch is rounded to whole fish if `is_whole`, or has a density."""
        positive = np.where(catch > 0, catch, 1.0)
        of_positive = self._rate_log_density(positive)
        if is_whole and not isinstance(self._rate, Count):
            lower = np.where(positive > 1, positive - 0.5, 0.0)
            chance = self._rate_at_most(positive + 0.5) - self._rate_at_most(lower)
            of_positive = np.where(chance > RESOLVED, np.log(np.maximum(chance, RESOLVED)), of_positive)
        with np.errstate(divide="ignore"):
            return np.where(catch > 0, np.log(self._presence) + of_positive, np.log(self.chance_of_zero))
