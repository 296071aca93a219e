"""One fitted GLM with its records, and the means that can be estimated from it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import sparse

from tuning.cpue.confounding import confounding_advice, nested_pairs, nesting_advice
from tuning.cpue.design import Design, Levels, design_for
from tuning.cpue.distributions import Distribution
from tuning.cpue.formula import YEAR, Term, split_random, term_name
from tuning.cpue.glm import Glm, fit_glm
from tuning.cpue.mixed import fit_mixed, level_codes
from tuning.cpue.options import EmptyCells, Solver
from vpa.arrays import Floats
from vpa.errors import InputError


@dataclass(frozen=True, eq=False)
class Regression:
    name: str
    records: pd.DataFrame
    response: Floats
    offset: Floats
    design: Design  # of the fixed terms
    random_terms: list[Term]
    matrix: sparse.csr_array
    glm: Glm

    @property
    def distribution(self) -> Distribution:
        return self.glm.distribution

    @property
    def linear(self) -> Floats:
        return self.glm.linear

    @property
    def fitted(self) -> Floats:
        return self.distribution.mean(self.linear)

    @cached_property
    def scale(self) -> float:
        """The dispersion by maximum likelihood."""
        return self.distribution.best_scale(self.response, self.linear)

    @property
    def null_deviance(self) -> float:
        """Of a model with one mean, and the offset."""
        ones = sparse.csr_array(np.ones((len(self.response), 1)))
        return fit_glm(ones, self.response, self.offset, self.distribution, "sparse").deviance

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
            raise InputError(self._lacking(empty))
        estimable = self.glm.estimable(rows)
        if not estimable.all():
            confounded = ", ".join(map(str, np.unique(years[~estimable])[:10]))
            advice = confounding_advice(self.design, self.records, self.matrix, rows[~estimable])
            raise InputError(
                f"In the {self.name} model the mean of {confounded} cannot be estimated, because terms are "
                f"confounded: {advice}"
            )
        return rows

    def _lacking(self, empty: list[str]) -> str:
        for pair in nested_pairs(self.design, self.records):
            if any(set(pair) <= set(self.design.factors(term)) for term in self.design.terms):
                return f"The {self.name} model has cells that cannot exist, such as {empty[0]}: {nesting_advice(*pair)}"
        cells = "; ".join(empty[:5])
        if len(empty) > 5:
            cells += f" and {len(empty) - 5} more cells"
        return (
            f"The {self.name} model has no records for {cells}, so the yearly means cannot be estimated. "
            'Drop the interaction, merge levels, or set empty_cells = "additive".'
        )

    def yearly_means(self, rule: EmptyCells, levels: Levels | None = None) -> pd.DataFrame:
        """Least-squares means of the linear predictor, over all the levels or over those given."""
        years = self.design.levels[YEAR.column].to_numpy()
        rows = self.settled(self.design.yearly_means(levels), years, self.design.empty_cells(levels=levels), rule)
        se = np.sqrt(self.variances(rows))
        return pd.DataFrame({"ls_mean": rows @ self.glm.coefficients, "se": se}, pd.Index(years, name="year"))

    def variances(self, rows: Floats) -> Floats:
        return np.maximum(((rows @ self.glm.covariance) * rows).sum(axis=1), 0)


def regress(
    name: str,
    records: pd.DataFrame,
    response: Floats,
    terms: list[Term],
    distribution: Distribution,
    solver: Solver,
    offset: Floats | None = None,
    whole: Design | None = None,
) -> Regression:
    """`whole` is the design of all the records, if these are only some of them."""
    fixed, random = split_random(terms)
    design = design_for(fixed, records, whole)
    matrix = design.matrix(records)
    if offset is None:
        offset = np.zeros(len(records))
    glm = fit_glm(matrix, response, offset, distribution, solver)
    if random:
        groupings = {term_name(term): level_codes(term, records) for term in random}
        glm = fit_mixed(matrix, response, distribution, groupings, glm)
    return Regression(name, records, response, offset, design, random, matrix, glm)
