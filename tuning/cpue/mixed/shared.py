"""The covariance between the two parts of a delta model, through the levels that they share.

A vessel that often catches something tends to catch much when it does. So a fleet that happens to be lucky
raises both parts together, and their variances do not simply add.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from tuning.cpue.formula import Term, term_name
from tuning.cpue.glm import Glm
from tuning.cpue.mixed.equations import Equations, Intercepts, weighted_products
from tuning.cpue.mixed.groupings import level_codes
from vpa.arrays import Floats


class Grouping(NamedTuple):
    """One grouping in one part, by level."""

    sd: float
    effects: pd.Series
    reliability: pd.Series  # the share of a true intercept that its estimate recovers
    leverage: pd.DataFrame  # how far each year's estimate moves with a true intercept


def groupings_of(
    terms: list[Term], records: pd.DataFrame, matrix: sparse.csr_array, glm: Glm, rows: Floats
) -> dict[str, Grouping]:
    """`rows` takes the coefficients to each year's estimate."""
    terms = sorted(terms, key=lambda term: -len(glm.random_effects[term_name(term)]))
    names = [term_name(term) for term in terms]
    codes = [level_codes(term, records) for term in terms]
    intercepts = Intercepts(codes, np.array([len(glm.random_effects[name]) for name in names]))
    sds = np.array([glm.random_sd[name] for name in names])
    weights = glm.distribution.weights(glm.linear) / glm.dispersion
    equations = Equations(weighted_products(intercepts.matrix, weights, intercepts.matrix), intercepts, sds)
    penalties = intercepts.penalties(sds)
    pull = weighted_products(matrix, weights, intercepts.matrix).T @ (glm.covariance @ rows.T)
    leverages = intercepts.split(penalties[:, None] * equations.solve(pull))
    reliabilities = intercepts.split(1 - penalties * equations.variances)
    found = {}
    for number, (term, name) in enumerate(zip(terms, names, strict=True)):
        first = np.unique(codes[number], return_index=True)[1]
        labels = pd.MultiIndex.from_frame(records.iloc[first][[variable.column for variable in term]])
        found[name] = Grouping(
            sd=sds[number],
            effects=pd.Series(glm.random_effects[name], labels),
            reliability=pd.Series(reliabilities[number], labels),
            leverage=pd.DataFrame(leverages[number], labels),
        )
    return found


def shared_covariance(first: Grouping, second: Grouping) -> Floats:
    """By year. The intercepts' covariance is estimated by moments, allowing for the shrinkage of their estimates."""
    recovered = max((first.reliability * second.reliability).sum(), 1e-12)
    most = first.sd * second.sd
    covariance = np.clip((first.effects * second.effects).sum() / recovered, -most, most)
    return covariance * (first.leverage * second.leverage).sum().to_numpy()
