"""Yearly means on the scale of the response, with the standard errors of their logarithms by the delta method."""

import numpy as np
import pandas as pd
from scipy.special import expit

from tuning.cpue.design import Levels
from tuning.cpue.formula import YEAR
from tuning.cpue.grid import Surface, grid_for
from tuning.cpue.limits import softened
from tuning.cpue.mixed.shared import groupings_of, shared_covariance
from tuning.cpue.options import EmptyCells
from tuning.cpue.regression import Regression
from vpa.arrays import Floats


class _Predictions:
    """A regression that may be at its limit in some cells, beside its softened twin."""

    def __init__(self, part: Regression, levels: Levels, rule: EmptyCells) -> None:
        self.rule = rule
        self.years = levels[YEAR.column].to_numpy()
        self.empty = part.design.empty_cells(levels=levels)
        self.grid = grid_for(part.design, levels)
        self.soft_part = softened(part)
        self.exact = Surface(part, self.grid, rule)
        self.soft = self.exact if self.soft_part is part else Surface(self.soft_part, self.grid, rule)

    def linear(self, year: int) -> tuple[Floats, Floats]:
        """The estimates, and the softened ones. An empty cell takes the latter, lest it inherit an infinite effect."""
        soft = self.soft.linear(year)
        if self.soft is self.exact:
            return soft, soft
        return np.where(self.exact.is_empty(year), soft, self.exact.linear(year)), soft

    def variances(self, rows: list[Floats]) -> Floats:
        return self.soft_part.variances(self.soft_part.settled(np.array(rows), self.years, self.empty, self.rule))

    def table(self, means: list[dict[str, float]], variances: Floats) -> pd.DataFrame:
        return pd.DataFrame(means, pd.Index(self.years, name="year")).assign(se=np.sqrt(variances))


def mean_rate(part: Regression, levels: Levels, rule: EmptyCells) -> pd.DataFrame:
    """The mean of a log-linear model's predictions."""
    predictions = _Predictions(part, levels, rule)
    means = []
    rows = []
    for year in range(len(predictions.years)):
        linear, soft_linear = predictions.linear(year)
        soft_rate = np.exp(soft_linear)
        means.append(
            {"mean": np.exp(linear).mean(), "geometric_mean": np.exp(linear.mean()), "softened": soft_rate.mean()}
        )
        rows.append(predictions.soft.row(year, soft_rate / soft_rate.sum()))
    return predictions.table(means, predictions.variances(rows))


def mean_presence(presence: Regression, levels: Levels, rule: EmptyCells) -> pd.DataFrame:
    """The mean chance of a catch. Here `se` is that of its logit."""
    predictions = _Predictions(presence, levels, rule)
    means = []
    rows = []
    for year in range(len(predictions.years)):
        logit, soft_logit = predictions.linear(year)
        means.append({"mean": expit(logit).mean(), "presence_of_mean_logit": expit(logit.mean())})
        chance = expit(soft_logit)
        miss = expit(-soft_logit)
        rows.append(predictions.soft.row(year, chance * miss / (chance.sum() * miss.mean())))
    return predictions.table(means, predictions.variances(rows))


def mean_product(presence: Regression, rate: Regression, levels: Levels, rule: EmptyCells) -> pd.DataFrame:
    """The mean of presence times the positive rate, each pair predicted under the same conditions.

    Beside it are the mean presence, and `positive`, the exponential of the positive rate's least-squares mean.
    The two parts' estimates are independent, so their variances add (Lo et al. 1992), but for random intercepts.
    """
    predictions = _Predictions(presence, levels, rule)
    positives = Surface(rate, predictions.grid, rule)
    means = []
    presence_rows = []
    rate_rows = []
    for year in range(len(predictions.years)):
        logit, soft_logit = predictions.linear(year)
        no_catch = positives.only_in(predictions.exact, year)
        chance = np.where(no_catch, 0, expit(logit))
        log_rate = positives.linear(year)
        typical = np.nan if no_catch.all() else log_rate[~no_catch].mean()
        positive = np.exp(np.where(no_catch, np.nan_to_num(typical), log_rate))
        product = chance * positive
        means.append(
            {
                "mean": product.mean(),
                "presence": chance.mean(),
                "positive": np.exp(typical),
                "presence_of_mean_logit": expit(logit.mean()),
            }
        )
        soft_product = expit(soft_logit) * positive
        presence_rows.append(predictions.soft.row(year, soft_product * expit(-soft_logit) / soft_product.sum()))
        rate_rows.append(positives.row(year, product / (product.sum() or 1)))
    of_presence = predictions.soft_part.settled(np.array(presence_rows), predictions.years, predictions.empty, rule)
    of_rate = rate.settled(np.array(rate_rows), predictions.years, [], rule)
    return predictions.table(means, _variances_of_sum(predictions.soft_part, of_presence, rate, of_rate))


def _variances_of_sum(presence: Regression, of_presence: Floats, rate: Regression, of_rate: Floats) -> Floats:
    variances = presence.variances(of_presence) + rate.variances(of_rate)
    if rate.random_terms:
        first = groupings_of(presence.random_terms, presence.records, presence.matrix, presence.glm, of_presence)
        second = groupings_of(rate.random_terms, rate.records, rate.matrix, rate.glm, of_rate)
        variances += 2 * sum(shared_covariance(first[name], second[name]) for name in first)
    return variances
