"""Laurec-Shepherd ad hoc tuning, in its textbook form: each last-year index is taken as exact."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from tuning.adapt.method import Adapt, set_up
from tuning.adapt.objective import evaluate
from tuning.adapt.parameters import F_BOUNDS, Parameter
from tuning.legacy import observed_logs, single_age_columns, true_ages
from tuning.model import Fit, Model
from tuning.taper import taper
from vpa.cohort.rules import CatchEquation, Rules, Terminal
from vpa.errors import InputError

MOST_ROUNDS = 5000


@dataclass(frozen=True)
class LaurecShepherd:
    catch_equation: CatchEquation = "baranov"
    younger_ages: int = 3  # F at the oldest true age is `f_ratio` times their mean
    f_ratio: float = 1.0
    tricube_years: float | None = None

    def fit(self, model: Model, start: Mapping[str, float] | None = None) -> Fit:
        """An age that no fleet saw in the last year takes its mean F of the three years before."""
        stock, columns = model.stock, np.array(single_age_columns(model, "Laurec-Shepherd"))
        logs, weight = observed_logs(model, taper(len(stock.years), self.tricube_years))
        weight *= stock.catch.T[columns] > 0
        in_last_year, weight[:, -1] = weight[:, -1] > 0, 0
        total = weight.sum(axis=1)
        used = in_last_year & (total > 1) & (columns < true_ages(stock) - 1)
        if not used.any():
            raise InputError(
                f"Laurec-Shepherd needs an index with a value in {stock.years[-1]} and in two earlier years."
            )
        weight, tuned = weight * used[:, None], np.unique(columns[used])
        terminal = {
            int(age): Terminal("f", 0.3) if a in tuned else Terminal("recent_mean")
            for a, age in enumerate(stock.ages[: true_ages(stock) - 1])
        }
        rules = Rules(terminal, self.catch_equation, "mean_f", self.younger_ages)
        problem, none = set_up(Model(stock, (), Adapt(rules, False, parameters={"f_ratio": Parameter(self.f_ratio)})))
        with np.errstate(all="ignore"):
            log_shares = logs - np.log(stock.catch.T[columns])  # of the catch, per unit of effort
            for _ in range(MOST_ROUNDS):
                at = evaluate(problem, none.start, False, 0.0)
                log_q = np.log(at.f.T[columns]) + log_shares
                mean = np.where(weight > 0, weight * log_q, 0).sum(axis=1) / total
                residuals = log_q - mean[:, None]
                variance = np.where(weight > 0, weight * residuals**2, 0).sum(axis=1) / (total - 1) * (1 + 1 / total)
                precision = np.where(used, 1 / (variance + 1e-20), 0)
                log_f = np.bincount(columns[used], (precision * (mean - log_shares[:, -1]))[used]) / np.bincount(
                    columns[used], precision[used]
                )
                renewed = np.clip(np.exp(log_f[tuned]), *F_BOUNDS)
                change, problem.values[tuned] = np.abs(renewed / problem.values[tuned] - 1).max(), renewed
                if not change > 1e-10:
                    break
            predicted = np.where(used[:, None], np.exp(mean[:, None]) * (stock.catch / at.f).T[columns], np.nan)
        weight[used, -1] = 1
        values = {
            f"{symbol}_{index.name}": value
            for index, q in zip(model.indices, np.exp(mean), strict=True)
            for symbol, value in (("q", q), ("b", 1.0))
        }
        fit = Fit(
            model,
            at.numbers,
            at.f,
            at.m,
            predicted,
            logs - np.log(predicted),
            weight * precision[:, None],
            0.0,
            bool(change <= 1e-10),
            f"In the last round terminal F changed by a share of {change:.1g}.",
            values,
        )
        return replace(fit, objective=float((weight * fit.residuals**2)[weight > 0].sum()))
