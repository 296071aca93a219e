"""Extended Survivors Analysis."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from tuning.model import Fit, Model
from tuning.taper import taper
from tuning.true_ages import observed_logs, single_age_columns, true_ages, with_plus_group_and_survivors
from tuning.xsa.iteration import TOLERANCE, Controls, Estimates, Survey, run_xsa
from vpa.arrays import Floats, Integers
from vpa.cohort.rules import CatchEquation
from vpa.errors import InputError

PASSES_TO_SETTLE = 5000  # a lower limit is taken as a wish to stop there, as FLXSA does at 30


@dataclass(frozen=True, eq=False)
class XsaFit(Fit):
    """A run that was stopped on purpose is the answer asked for, so it counts as converged though not settled."""

    passes: int = 0
    change: float = 0.0  # in ln survivors, in the last pass

    @property
    def stopped_on_purpose(self) -> bool:
        return self.converged and self.change >= TOLERANCE


@dataclass(frozen=True)
class Xsa:
    catch_equation: CatchEquation = "pope"
    power_age: int | None = None  # the oldest age with the power model
    plateau_age: int = 10
    least_se: float = 0.3
    f_shrinkage: bool = True
    shrink_se: float = 0.5
    shrink_years: int = 5
    shrink_ages: int = 5
    population_shrinkage: bool = True
    taper_years: float = 20
    taper_power: float = 3
    most_passes: int = PASSES_TO_SETTLE

    def fit(self, model: Model, start: Mapping[str, float] | None = None) -> Fit:
        """Iterate to the fixed point, which does not depend on the start."""
        stock = model.stock
        ages = true_ages(model.stock)
        columns = np.array(single_age_columns(model, "XSA"), dtype=np.int64)
        plateau = int(np.clip(self.plateau_age - stock.ages[0], 0, ages - 1))
        power_ages = 0 if self.power_age is None else max(int(self.power_age - stock.ages[0] + 1), 0)
        if ages < 2:
            raise InputError("XSA needs two or more true ages. To use ADAPT, add --set model.method=adapt.")
        if power_ages > plateau:
            raise InputError("XSA needs xsa.power_age below both the plateau and the oldest true age. Lower it.")
        year_weights = taper(len(stock.years), self.taper_years, self.taper_power)
        logs, weight = observed_logs(model, year_weights)
        timing = np.array([index.timing for index in model.indices], dtype=float).reshape(-1, 2)
        survey = Survey(logs, weight, columns, timing, _catchability_rows(model, columns, weight, plateau))
        controls = Controls(
            pope=self.catch_equation == "pope",
            power_ages=power_ages,
            least_se=self.least_se,
            f_shrinkage_weight=1 / self.shrink_se**2 if self.f_shrinkage else 0.0,
            shrink_years=self.shrink_years,
            shrink_ages=self.shrink_ages,
            shrinks_population=self.population_shrinkage,
            taper=year_weights,
            most_passes=self.most_passes,
        )
        catch, m = (np.array(table[:, :ages], order="C") for table in (stock.catch, stock.natural_mortality))
        estimates, passes, change = run_xsa(catch, m, survey, controls)
        return _as_fit(model, survey, estimates, passes, change, self.most_passes < PASSES_TO_SETTLE)


def _as_fit(model: Model, survey: Survey, estimates: Estimates, passes: int, change: float, may_stop: bool) -> Fit:
    with np.errstate(all="ignore"):
        log_numbers = np.log(estimates.numbers.T[survey.age])
        log_predicted = estimates.log_q[:, None] + estimates.exponent[:, None] * log_numbers + estimates.log_alive
        log_predicted[~estimates.precision.any(axis=1)] = np.nan
        residuals = survey.log_observed - log_predicted
        predicted = np.exp(log_predicted)
        q = np.exp(estimates.log_q)
    values = {f"q_{index.name}": float(q[i]) for i, index in enumerate(model.indices)}
    values |= {f"b_{index.name}": float(estimates.exponent[i]) for i, index in enumerate(model.indices)}
    numbers, f = with_plus_group_and_survivors(model.stock, estimates.numbers, estimates.f)
    return XsaFit(
        model=model,
        numbers=numbers,
        f=f,
        m=model.stock.natural_mortality,
        predicted=predicted,
        residuals=residuals,
        precision=estimates.precision,
        objective=float((estimates.precision * residuals**2)[estimates.precision > 0].sum()),
        converged=(change < TOLERANCE or may_stop) and bool(np.isfinite(numbers[:-1]).all()),
        message=f"After {passes} passes the survivors changed by a share of {change:.1g}.",
        values=values,
        passes=passes,
        change=change,
    )


def _catchability_rows(model: Model, columns: Integers, weight: Floats, plateau: int) -> Integers:
    """Above the plateau, an age takes the q of its fleet's plateau age. That age needs two usable values.

    In a fleet that starts above the plateau, its youngest age stands for the plateau age.
    """
    fleets = [index.fleet or index.name for index in model.indices]
    used = np.flatnonzero(weight.any(axis=1))
    rows = np.full(len(columns), -1, dtype=np.int64)
    for i in used:
        source = i
        if columns[i] > plateau:
            on_plateau = [k for k in used if fleets[k] == fleets[i] and columns[k] >= plateau]
            source = min(on_plateau, key=lambda k: columns[k])
        rows[i] = source if np.count_nonzero(weight[source]) >= 2 else -1
    return rows
