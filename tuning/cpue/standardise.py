"""A standardisation: the regressions that a family needs, fitted to the records."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from tuning.cpue.design import Design, Levels
from tuning.cpue.distributions import Distribution
from tuning.cpue.formula import YEAR, Term
from tuning.cpue.index import (
    arithmetic_index,
    delta_index,
    least_squares_index,
    presence_index,
    with_years_without_catch,
)
from tuning.cpue.limits import has_cells_without_catch, isolated, uninformative, without_catch
from tuning.cpue.options import EmptyCells, Family, Solver
from tuning.cpue.regression import Regression, regress
from vpa.arrays import Floats
from vpa.errors import InputError

__all__ = ["Regression", "Standardisation", "nominal_cpue", "standardise"]


@dataclass(frozen=True, eq=False)
class Standardisation:
    family: Family
    records: pd.DataFrame
    terms: list[Term]
    rate: Regression | None  # of CPUE or the catch; in a delta model, of the positive records alone
    presence: Regression | None  # a delta model has none if every record has a catch
    constant: float
    per_effort: float

    @property
    def parts(self) -> list[Regression]:
        return [part for part in (self.rate, self.presence) if part]

    @property
    def log_cpue(self) -> Regression:
        """The first part: of log CPUE, in the lognormal families."""
        return self.parts[0]

    @cached_property
    def uniform_levels(self) -> Levels:
        """Levels that the yearly means pass over, for having a catch in every record or in none."""
        if self.presence:
            return _some(uninformative(self.presence))
        return _some(without_catch(self.parts[0])) if self.parts[0].glm.at_limit.any() else {}

    @cached_property
    def isolated_levels(self) -> Levels:
        """Levels that they pass over, for sharing no catches with the rest."""
        return _some(isolated(self.rate)) if self.rate and self.family != "lognormal" else {}

    @property
    def levels(self) -> Levels:
        """The levels that the yearly means give equal weight."""
        levels = dict(self.parts[-1].design.levels)
        for name, left_out in [*self.uniform_levels.items(), *self.isolated_levels.items()]:
            levels[name] = levels[name].difference(left_out)
        return levels

    @property
    def averages_rates(self) -> bool:
        """Whether the index is the arithmetic mean of the predictions, rather than from their least-squares mean.

        The two have one trend unless year is in an interaction. The latter is a geometric mean, which then misses
        fish that gather in one area, and is 0 if any cell has no catch.
        """
        if self.family == "lognormal":
            return False
        if self.family in ("delta_lognormal", "delta_gamma", "presence"):
            return True
        design = self.parts[0].design
        year_interacts = any(YEAR in term and len(design.factors(term)) > 1 for term in design.terms)
        return year_interacts or has_cells_without_catch(self.parts[0])

    def empty_cells(self) -> list[str]:
        """Those without records. A cell with records and no catch is not empty."""
        return self.parts[-1].design.empty_cells(levels=self.levels)

    def index(self, rule: EmptyCells) -> pd.DataFrame:
        """year; ls_mean and se, on the log scale; the index and its 95% interval; and a delta model's parts."""
        if self.presence and self.rate:
            index = delta_index(self.presence, self.rate, self.levels, rule)
        elif self.presence:
            index = presence_index(self.presence, self.levels, rule)
        elif self.averages_rates:
            index = arithmetic_index(self.parts[0], self.levels, rule)
        else:
            index = least_squares_index(self.parts[0], self.levels, rule, self.constant)
        if self.family != "lognormal":
            caught = self.records["cpue"] > 0
            catch_if_any = self.records.loc[caught, "cpue"].mean() if self.rate else 1.0
            index = with_years_without_catch(index, self.records, catch_if_any)
        return index.reset_index()

    def refit(self, records: pd.DataFrame | None = None, terms: list[Term] | None = None) -> "Standardisation":
        """The same model on other records or with other terms. θ and the power are held, so that deviances compare."""
        records = self.records if records is None else records
        shape = self.parts[0].distribution.shape
        return standardise(records, terms or self.terms, self.family, self.constant, "sparse", self.per_effort, shape)

    def estimates(self) -> pd.DataFrame:
        """The parameters of each part's distribution."""
        rows = []
        for part in self.parts:
            distribution = part.distribution
            values = {}
            if distribution.has_shape:
                values["power" if distribution.name == "tweedie" else "theta"] = distribution.shape
            if distribution.name == "normal":
                values["residual sd"] = np.sqrt(part.glm.dispersion)
            elif distribution.has_scale:
                values["dispersion"] = part.scale
            if distribution.name in ("poisson", "gamma", "tweedie"):
                values["Pearson dispersion"] = part.glm.dispersion
            values |= {f"sd of {name}": sd for name, sd in part.glm.random_sd.items()}
            rows += [(part.name, name, value) for name, value in values.items()]
        return pd.DataFrame(rows, columns=["model", "parameter", "value"])


def standardise(
    records: pd.DataFrame,
    terms: list[Term],
    family: Family,
    constant: float,
    solver: Solver,
    per_effort: float = 1.0,
    shape: float | None = None,
) -> Standardisation:
    """`records` has the columns that the terms name, `effort`, and `cpue`: the catch of `per_effort` of it.

    Only the lognormal family adds the constant. `shape` is θ or the Tweedie power, which are estimated without it.
    """
    cpue = records["cpue"].to_numpy()
    if family == "lognormal":
        if cpue.min() + constant <= 0:
            raise InputError("Some records have no catch, so the constant must be positive. Or use delta_lognormal.")
        part = regress("log CPUE", records, np.log(cpue + constant), terms, Distribution("normal"), solver)
        return Standardisation(family, records, terms, part, None, constant, per_effort)
    if not cpue.any():
        raise InputError("No record has a catch, so there is no index. Check the column of catch and the filters.")
    rate = None
    presence = None
    if family == "poisson" or family == "negative_binomial" or family == "tweedie":
        exposure = records["effort"].to_numpy(dtype=float) / per_effort
        distribution = Distribution(family, shape)
        rate = regress("catch", records, _catch(cpue, exposure), terms, distribution, solver, np.log(exposure))
    else:
        if not cpue.all():
            presence = regress("presence", records, (cpue > 0).astype(float), terms, Distribution("binomial"), solver)
        if family != "presence":
            rate = _positive_part(records, terms, family, solver, presence.design if presence else None)
        elif not presence:
            raise InputError("Every record has a catch, so presence is 1 in every year. Use another family.")
    return Standardisation(family, records, terms, rate, presence, 0.0, per_effort)


def _some(levels: Levels) -> Levels:
    """Without year, which is never left out, or factors with no such level."""
    return {name: some for name, some in levels.items() if name != YEAR.column and len(some)}


def _catch(cpue: Floats, exposure: Floats) -> Floats:
    """Whole numbers are restored, where division by effort has blurred them."""
    catch = cpue * exposure
    return np.where(np.isclose(catch, catch.round(), rtol=1e-12, atol=0), catch.round(), catch)


def _positive_part(
    records: pd.DataFrame, terms: list[Term], family: Family, solver: Solver, whole: Design | None
) -> Regression:
    """A gamma model of CPUE is the same as one of the catch with log effort as an offset."""
    caught = records[records["cpue"] > 0]
    cpue = caught["cpue"].to_numpy()
    try:
        if family == "delta_gamma":
            return regress("positive CPUE", caught, cpue, terms, Distribution("gamma"), solver, whole=whole)
        return regress("log CPUE", caught, np.log(cpue), terms, Distribution("normal"), solver, whole=whole)
    except InputError as error:
        raise InputError(f"Of {len(records):,} records, {len(caught):,} have a catch. For those: {error}") from None


def nominal_cpue(records: pd.DataFrame) -> pd.Series:
    """Each year's catch over its effort, in the units of `cpue`."""
    effort = records["effort"].groupby(records["year"]).sum()
    return (records["cpue"] * records["effort"]).groupby(records["year"]).sum() / effort
