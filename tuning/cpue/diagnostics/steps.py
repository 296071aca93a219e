"""The model refitted as its terms are added one by one."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import chdtrc, fdtrc

from tuning.cpue.formula import split_random, term_name
from tuning.cpue.regression import Regression
from tuning.cpue.standardise import Standardisation
from vpa.errors import InputError

OF_KNOWN_DISPERSION = ("binomial", "negative_binomial")


class _Step(NamedTuple):
    deviance: float
    rank: float
    dispersion: float


def step_tables(full: Standardisation) -> dict[str, pd.DataFrame]:
    """The analysis of deviance and the step plot. Only one step's design is held in memory at a time."""
    fixed, _ = split_random(full.terms)
    steps: list[list[_Step]] = [[] for _ in full.parts]
    indices = []
    for count in range(1, len(full.terms) + 1):
        fit = full if count == len(full.terms) else full.refit(terms=full.terms[:count])
        indices.append(_relative_index(fit))
        if count <= len(fixed):
            for of_part, part in zip(steps, fit.parts, strict=True):
                of_part.append(_Step(part.glm.deviance, part.glm.rank, part.glm.dispersion))
    deviance = [_analysis_of_deviance(part, of_part) for part, of_part in zip(full.parts, steps, strict=True)]
    return {"deviance": pd.concat(deviance), "steps": pd.concat(indices)}


def _relative_index(step: Standardisation) -> pd.DataFrame:
    """A step's index, and each part of a delta index, over its mean; blank if the means cannot be estimated."""
    columns = ["index", "presence", "positive"] if len(step.parts) > 1 else ["index"]
    try:
        index = step.index("additive").set_index("year")[columns]
    except InputError:
        index = pd.DataFrame(np.nan, pd.Index(np.unique(step.records["year"]), name="year"), columns)
    relative = (index / index.mean()).reset_index().assign(term=term_name(step.terms[-1]))
    return relative[["term", "year", *columns]]


def _analysis_of_deviance(part: Regression, steps: list[_Step]) -> pd.DataFrame:
    """Sequential tests of the fixed terms, without random intercepts: F where a dispersion is estimated, else χ²."""
    deviance = np.array([part.null_deviance, *(step.deviance for step in steps)])
    fall = -np.diff(deviance)
    freedom = np.diff([1, *(step.rank for step in steps)])
    with np.errstate(invalid="ignore", divide="ignore"):
        if part.distribution.name in OF_KNOWN_DISPERSION:
            p = chdtrc(freedom, fall)
        else:
            p = fdtrc(freedom, part.glm.records - steps[-1].rank, fall / freedom / steps[-1].dispersion)
        share = fall / deviance[0]
    columns = {
        "model": part.name,
        "term": [term_name(term) for term in part.design.terms],
        "df": freedom,
        "deviance": fall,
        "share": share,
        "residual_deviance": deviance[1:],
        "p": p,
    }
    return pd.DataFrame(columns)
