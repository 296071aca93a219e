"""A standardised index from least-squares means: lognormal with a constant, or delta-lognormal."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.special import expit, stdtrit

from tuning.cpue.design import Design, design_for
from tuning.cpue.formula import Term
from tuning.cpue.glm import Glm, fit_glm
from tuning.cpue.options import EmptyCells, Family, Solver
from vpa.arrays import Floats
from vpa.errors import InputError


@dataclass(frozen=True, eq=False)
class Regression:
    """One fitted GLM with its records."""

    name: str
    records: pd.DataFrame
    response: Floats
    design: Design
    matrix: sparse.csr_array
    glm: Glm

    @cached_property
    def additive(self) -> Floats:
        """Moves the solution to the one with the smallest interactions, so that an empty cell has none."""
        terms = self.design.terms
        is_interaction = [len(term) > 1 for term in terms]
        widths = [self.design.width(term) for term in terms]
        return self.glm.smallest(np.repeat(is_interaction, widths))

    def settled(self, rows: Floats, years: Floats, empty: list[str], rule: EmptyCells) -> Floats:
        """The rows to apply to the coefficients, after making sure that each has one value."""
        if rule == "additive":
            rows = rows @ self.additive
        elif empty:
            cells = "; ".join(empty[:5])
            if len(empty) > 5:
                cells += f" and {len(empty) - 5} more cells"
            raise InputError(
                f"The {self.name} model has no records for {cells}, so the yearly means cannot be estimated. "
                'Drop the interaction, merge levels, or set empty_cells = "additive".'
            )
        estimable = self.glm.estimable(rows)
        if not estimable.all():
            confounded = ", ".join(map(str, np.unique(years[~estimable])[:10]))
            raise InputError(
                f"In the {self.name} model the mean of {confounded} cannot be estimated, because terms are "
                "confounded: one determines another, or some levels never occur together with the rest. "
                "Drop a term or merge levels."
            )
        return rows

    def yearly_means(self, rule: EmptyCells) -> pd.DataFrame:
        years = self.design.levels["year"].to_numpy()
        rows = self.settled(self.design.yearly_means(), years, self.design.empty_cells(), rule)
        se = np.sqrt(((rows @ self.glm.covariance) * rows).sum(axis=1))
        return pd.DataFrame({"ls_mean": rows @ self.glm.coefficients, "se": se}, pd.Index(years, name="year"))


def regress(name: str, records: pd.DataFrame, response: Floats, terms: list[Term], solver: Solver) -> Regression:
    design = design_for(terms, records)
    matrix = design.matrix(records)
    return Regression(name, records, response, design, matrix, fit_glm(matrix, response, name == "presence", solver))


@dataclass(frozen=True, eq=False)
class Standardisation:
    """The regression of log CPUE, and for delta-lognormal that of presence too."""

    log_cpue: Regression
    presence: Regression | None
    constant: float

    @property
    def parts(self) -> list[Regression]:
        return [self.log_cpue, self.presence] if self.presence else [self.log_cpue]

    def empty_cells(self) -> list[str]:
        return [cell for part in self.parts for cell in part.design.empty_cells()]

    def index(self, rule: EmptyCells) -> pd.DataFrame:
        """year, ls_mean and se on the log scale; the index, exp(ls_mean + MSE/2) - constant; its 95% interval."""
        means = self.log_cpue.yearly_means(rule)
        glm = self.log_cpue.glm
        if self.presence:
            logit = self.presence.yearly_means(rule)
            chance = expit(logit["ls_mean"])
            means["ls_mean"] += np.log(chance)
            means["se"] = np.hypot(means["se"], (1 - chance) * logit["se"])
        reach = stdtrit(glm.records - glm.rank, 0.975) * means["se"]
        for name, shift in (("index", 0), ("lower", -reach), ("upper", reach)):
            means[name] = np.exp(means["ls_mean"] + shift + glm.mean_squared_error / 2) - self.constant
        return means.reset_index()


def standardise(
    records: pd.DataFrame, terms: list[Term], family: Family, constant: float, solver: Solver
) -> Standardisation:
    """`records` has a column `cpue`, and those that the terms name."""
    cpue = records["cpue"].to_numpy()
    if family == "lognormal":
        if cpue.min() + constant <= 0:
            raise InputError("Some records have no catch, so the constant must be positive. Or use delta_lognormal.")
        return Standardisation(regress("log CPUE", records, np.log(cpue + constant), terms, solver), None, constant)
    caught = cpue > 0
    if caught.all():
        raise InputError('Every record has a catch, so there is no presence to model. Use family = "lognormal".')
    presence = regress("presence", records, caught.astype(float), terms, solver)
    for name, levels in presence.design.levels.items():
        without_catch = levels.difference(records.loc[caught, name].unique())
        if len(without_catch):
            raise InputError(
                f"Nothing was caught in {name} {without_catch[0]}, so its mean catch is undefined. "
                "Merge it, or leave it out."
            )
    return Standardisation(regress("log CPUE", records[caught], np.log(cpue[caught]), terms, solver), presence, 0.0)


def nominal_cpue(records: pd.DataFrame) -> pd.Series:
    """Each year's catch over its effort, in the units of `cpue`."""
    effort = records["effort"].groupby(records["year"]).sum()
    return (records["cpue"] * records["effort"]).groupby(records["year"]).sum() / effort
