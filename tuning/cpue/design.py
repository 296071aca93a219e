"""Sparse design matrices with a column for every level and every observed cell.

The columns are deliberately redundant. The fit finds which are needed, and from that which means can be estimated.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy import sparse

from tuning.cpue.formula import YEAR, Term, Variable, term_name
from vpa.arrays import Flags, Floats, Integers
from vpa.errors import InputError

MOST_COLUMNS = 5000

Levels = dict[str, pd.Index]  # by factor


@dataclass(frozen=True, eq=False)
class Design:
    terms: list[Term]
    levels: Levels
    bases: dict[Variable, Callable[[Floats], Floats]]
    typical: dict[str, float]  # each covariate's mean
    cells: dict[Term, Integers]  # the combinations of levels that each term saw, numbered

    def factors(self, term: Term) -> list[str]:
        return [variable.column for variable in term if variable.function == "factor"]

    def width(self, term: Term) -> int:
        return len(self.cells[term]) * math.prod(variable.size for variable in term)

    def columns(self, term: Term) -> slice:
        first = sum(self.width(earlier) for earlier in self.terms[: self.terms.index(term)])
        return slice(first, first + self.width(term))

    def cell_numbers(self, term: Term, records: pd.DataFrame) -> Integers:
        """A number for each record's combination of the term's factors; -1 if one of its levels is unknown."""
        numbers = np.zeros(len(records), dtype=np.int64)
        for name in self.factors(term):
            codes = self.levels[name].get_indexer(records[name])
            numbers = np.where((codes < 0) | (numbers < 0), -1, numbers * len(self.levels[name]) + codes)
        return numbers

    def has_cell(self, term: Term, records: pd.DataFrame) -> Flags:
        return np.isin(self.cell_numbers(term, records), self.cells[term])

    def block(self, term: Term, records: pd.DataFrame) -> sparse.csr_array:
        """One term's columns. A record in a cell that the data lack has a row of zeros."""
        cell = pd.Index(self.cells[term]).get_indexer(self.cell_numbers(term, records))
        values = (cell >= 0).astype(float)[:, None]
        for variable in term:
            if variable.function != "factor":
                given = records[variable.column] if variable.column in records else self.typical[variable.column]
                basis = self.bases[variable](np.full(len(records), given, dtype=float))
                values = (values[:, :, None] * basis[:, None, :]).reshape(len(records), -1)
        size = values.shape[1]
        columns = (np.maximum(cell, 0)[:, None] * size + np.arange(size)).astype(np.int32)
        starts = np.arange(len(records) + 1, dtype=np.int32) * np.int32(size)
        return sparse.csr_array((values.ravel(), columns.ravel(), starts), shape=(len(records), self.width(term)))

    def matrix(self, records: pd.DataFrame) -> sparse.csr_array:
        """Covariates that `records` lacks are put at their means."""
        return sparse.hstack([self.block(term, records) for term in self.terms], format="csr")

    def every_cell(self, term: Term, levels: Levels | None = None) -> pd.DataFrame:
        """Each combination of year and the term's factors, of all their levels or of those given."""
        levels = levels or self.levels
        names = list(dict.fromkeys([YEAR.column, *self.factors(term)]))
        if math.prod(len(levels[name]) for name in names) > 5e6:
            raise InputError(f"The term {term_name(term)} has too many combinations of levels to average over.")
        return pd.MultiIndex.from_product([levels[name] for name in names], names=names).to_frame(index=False)

    def yearly_means(self, levels: Levels | None = None) -> Floats:
        """The row of each year's least-squares mean: equal weight on every level of every other factor."""
        years = len(self.levels[YEAR.column])
        blocks = []
        for term in self.terms:
            cells = self.every_cell(term, levels)
            cells_a_year = len(cells) // years
            mean_by_year = sparse.kron(sparse.eye(years), np.full((1, cells_a_year), 1 / cells_a_year))
            blocks.append((mean_by_year @ self.block(term, cells)).toarray())
        return np.hstack(blocks)

    def empty_cells(self, records: pd.DataFrame | None = None, levels: Levels | None = None) -> list[str]:
        """The cells that `records` (or a least-squares mean) needs and the data lack, in words."""
        empty = []
        for term in self.terms:
            wanted = self.every_cell(term, levels) if records is None else records
            lacking = wanted.loc[~self.has_cell(term, wanted), self.factors(term)]
            for cell in lacking.drop_duplicates().to_dict("records"):
                empty.append(" × ".join(f"{name} {level}" for name, level in cell.items()))
        return empty


def design_for(terms: list[Term], records: pd.DataFrame, whole: Design | None = None) -> Design:
    """If `records` are a part of those of the design `whole`, they share its levels and its covariates' means."""
    variables = list(dict.fromkeys(variable for term in terms for variable in term))
    covariates = [variable for variable in variables if variable.function != "factor"]
    factors = [variable.column for variable in variables if variable.function == "factor"]
    design = Design(
        terms,
        levels={name: pd.Index(sorted(records[name].unique())) for name in factors},
        bases={each: _basis(each, records[each.column].to_numpy(dtype=float)) for each in covariates},
        typical={each.column: float(records[each.column].mean()) for each in covariates},
        cells={},
    )
    if whole:
        design = replace(design, levels=whole.levels, typical=whole.typical)
    for term in terms:
        design.cells[term] = np.sort(pd.unique(design.cell_numbers(term, records)))
    widest = max(terms, key=design.width)
    if sum(map(design.width, terms)) > MOST_COLUMNS:
        raise InputError(
            f"The model has over {MOST_COLUMNS:,} columns, {design.width(widest):,} of them for {term_name(widest)}. "
            "Group its levels, or write a measured quantity as numeric(x) or spline(x, 4)."
        )
    return design


def _basis(variable: Variable, observed: Floats) -> Callable[[Floats], Floats]:
    """A covariate's columns, scaled so that the normal equations stay well conditioned."""
    if (variable.function == "log" and observed.min() <= 0) or (variable.function == "sqrt" and observed.min() < 0):
        raise InputError(f"{variable} is undefined where {variable.column} is {observed.min():g}.")
    if variable.function == "spline":
        from scipy.interpolate import BSpline

        knots = np.quantile(observed, np.linspace(0, 1, variable.size - 1))
        if not (np.diff(knots) > 0).all():
            raise InputError(f"{variable.column} has too few distinct values for {variable}.")
        padded = np.r_[[knots[0]] * 3, knots, [knots[-1]] * 3]
        return lambda x: BSpline.design_matrix(x, padded, 3, extrapolate=True).toarray()[:, 1:]
    transform: Callable[[Floats], Floats] = {"log": np.log, "sqrt": np.sqrt}.get(variable.function, np.asarray)
    spread = float(transform(observed).std()) or 1.0
    centre = float(transform(observed).mean()) if variable.function == "poly" else 0.0
    return lambda x: ((transform(x) - centre) / spread)[:, None] ** np.arange(1, variable.size + 1)
