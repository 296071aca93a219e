"""Cells, vessels and years in which every record has a catch, or none has.

The likelihood is then greatest at a fitted value of exactly 1 or 0, which is taken as the estimate: the extended
maximum likelihood of Haberman (1974). It is sound on the scale of the response, though its logit or log is infinite.
"""

import numpy as np
import pandas as pd

from tuning.cpue.design import Levels
from tuning.cpue.formula import YEAR
from tuning.cpue.glm import spanned
from tuning.cpue.regression import Regression, regress
from vpa.arrays import Flags, Floats
from vpa.errors import InputError

FEW_RECORDS = 10
MOST_LEFT_OUT = 0.25  # share of the records
MOST_ISOLATED = 0.05  # share of the records with a catch; beyond it the analyst must settle the confounding


def _by_level(part: Regression, name: str) -> pd.DataFrame:
    """Each level's records, those with a catch, and the years in which it was fished."""
    table = pd.DataFrame({"caught": part.records["cpue"].to_numpy() > 0, "year": part.records[YEAR.column].to_numpy()})
    levels = table.groupby(part.records[name].to_numpy())
    return levels.agg(records=("caught", "size"), caught=("caught", "sum"), years=("year", "nunique"))


def without_catch(part: Regression) -> Levels:
    """The levels of each factor, year among them, in which nothing was caught."""
    return {name: _by_level(part, name).query("caught == 0").index for name in part.design.levels}


def uninformative(presence: Regression) -> Levels:
    """Thinly sampled levels, years aside, in which every record has a catch or none has.

    Such a level adds nothing to the likelihood of the year effects, as in conditional logistic regression (Breslow and
    Day 1980). To average it in would carry a few lucky sets into every year, as a presence that never changes.
    A level that was well sampled in most years has shown as much, and stays. So do all, where they are the usual case.
    """
    years = len(presence.design.levels[YEAR.column])
    found = {}
    for name in presence.design.levels:
        if name == YEAR.column:
            continue
        levels = _by_level(presence, name)
        is_uniform = (levels["caught"] == 0) | (levels["caught"] == levels["records"])
        is_thin = (levels["records"] < FEW_RECORDS) | (levels["years"] <= years / 2)
        thin = levels[is_uniform & is_thin]
        if thin["records"].sum() <= MOST_LEFT_OUT * len(presence.records):
            found[name] = thin.index
    return found


def isolated(rate: Regression) -> Levels:
    """A few levels whose catch rate cannot be set against the rest, such as a vessel alone in its only square.

    Records that are fitted with no catch connect nothing. Factors in interactions are left to `empty_cells`.
    """
    null_space = rate.glm.null_space
    if rate.glm.at_limit.any():
        matrix = rate.matrix[~rate.glm.at_limit]
        null_space = spanned((matrix.T @ matrix).toarray())[2]
    design = rate.design
    variables = [variable for term in design.terms for variable in term]
    found = {}
    for term in design.terms[1:]:
        if len(term) > 1 or not design.factors(term) or variables.count(term[0]) > 1:
            continue
        name = term[0].column
        levels = _by_level(rate, name).reindex(design.levels[name][design.cells[term]])
        freedom = null_space[design.columns(term)]  # two levels can be compared if they move together
        is_apart = np.abs(freedom - freedom[levels["caught"].argmax()]).max(axis=1, initial=0) > 1e-6
        apart = levels[is_apart & (levels["caught"] > 0)]
        if apart["caught"].sum() <= MOST_ISOLATED * levels["caught"].sum():
            found[name] = apart.index
    return found


def in_levels(records: pd.DataFrame, levels: Levels) -> Flags:
    found = np.zeros(len(records), dtype=bool)
    for name, some in levels.items():
        found |= records[name].isin(some).to_numpy()
    return found


def has_cells_without_catch(rate: Regression) -> bool:
    """Whether the fit is at 0 anywhere but in whole years and whole levels."""
    at_limit = rate.glm.at_limit
    return bool(at_limit.any() and (at_limit & ~in_levels(rate.records, without_catch(rate))).any())


def softened(part: Regression) -> Regression:
    """The model refitted with half a contrary record in each cell at its limit (Haldane 1956; Anscombe 1956).

    Its coefficients are finite, so it gives the standard errors. At the limit itself a cell would seem free of error.
    """
    at_limit = part.glm.at_limit
    if not at_limit.any():
        return part
    cell_size = np.full(len(at_limit), at_limit.sum())
    for term in part.design.terms:
        cells = pd.Series(at_limit).groupby(part.design.cell_numbers(term, part.records))
        cell_size = np.where(cells.transform("all"), np.minimum(cell_size, cells.transform("size")), cell_size)
    contrary = np.where(part.response > 0, 0, _small_catch(part))
    response = part.response + at_limit * (contrary - part.response) * 0.5 / (cell_size + 1)
    terms = [*part.design.terms, *part.random_terms]
    return regress(part.name, part.records, response, terms, part.distribution, "sparse", part.offset)


def refuse_unbounded(exact: Floats, soft: Floats, years: pd.Index) -> None:
    """A year's log mean that falls a hundredfold on softening has no estimate: zeros elsewhere drive it to infinity."""
    unbounded = years[exact - soft > np.log(100)]
    if len(unbounded):
        raise InputError(
            f"The mean of {', '.join(map(str, unbounded[:10]))} has no finite estimate, because the records with a "
            "catch share too few levels with the rest. Merge thinly sampled levels, or write a factor with many "
            "of them as a random intercept, such as (1|vessel)."
        )


def _small_catch(part: Regression) -> float:
    """One presence or one fish. A weight has no natural unit, so the median catch stands in."""
    if part.distribution.name == "tweedie":
        return float(np.median(part.response[part.response > 0]))
    return 1.0


def greatest_unseen_chance(records: pd.Series) -> pd.Series:
    """The upper 95% limit of the chance of what happened in none of so many records (Clopper and Pearson 1934)."""
    return 1 - 0.025 ** (1 / records)
