"""What each term of a standardisation does, and how well it fits."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.special import chdtrc, fdtrc, ndtri

from tuning.cpue.formula import YEAR, term_name
from tuning.cpue.glm import Glm
from tuning.cpue.standardise import Regression, Standardisation
from vpa.arrays import Floats
from vpa.errors import InputError


def _stepwise(full: Standardisation) -> Iterator[Standardisation]:
    """The model refitted as its terms are added one by one."""
    for count in range(1, len(full.terms)):
        yield full.refit(terms=full.terms[:count])
    yield full


def step_tables(full: Standardisation) -> dict[str, pd.DataFrame]:
    """The analysis of deviance and the step plot. Only one step's design is held in memory at a time."""
    glms, indices = [], []
    for step in _stepwise(full):
        glms.append([part.glm for part in step.parts])
        indices.append(_relative_index(step))
    return {"deviance": _analysis_of_deviance(full, glms), "steps": pd.concat(indices)}


def _relative_index(step: Standardisation) -> pd.DataFrame:
    """A step's index over its mean; blank if its means cannot be estimated."""
    design = step.log_cpue.design
    try:
        index = step.index("additive")["index"].to_numpy()
    except InputError:
        index = np.array(np.nan)
    return pd.DataFrame(
        {"term": term_name(design.terms[-1]), "year": design.levels["year"], "index": index / index.mean()}
    )


def _analysis_of_deviance(full: Standardisation, steps: list[list[Glm]]) -> pd.DataFrame:
    """Sequential: F tests for log CPUE, and χ² tests for presence."""
    frames = []
    for k, part in enumerate(full.parts):
        is_binomial = part is full.presence
        deviance = np.array([_null_deviance(part.response, is_binomial), *(step[k].deviance for step in steps)])
        fall = -np.diff(deviance)
        freedom = np.diff([1, *(step[k].rank for step in steps)])
        if is_binomial:
            p = chdtrc(freedom, fall)
        else:
            with np.errstate(invalid="ignore", divide="ignore"):
                f_ratio = fall / freedom / part.glm.mean_squared_error
            p = fdtrc(freedom, part.glm.records - part.glm.rank, f_ratio)
        columns = {
            "model": part.name,
            "term": [term_name(term) for term in part.design.terms],
            "df": freedom,
            "deviance": fall,
            "share": fall / deviance[0],
            "residual_deviance": deviance[1:],
            "p": p,
        }
        frames.append(pd.DataFrame(columns))
    return pd.concat(frames)


def _null_deviance(response: Floats, is_binomial: bool) -> float:
    """The deviance about the overall mean."""
    if not is_binomial:
        return response.var() * len(response)
    mean = response.mean()
    return -2 * (mean * np.log(mean) + (1 - mean) * np.log1p(-mean)) * len(response)


def influence(part: Regression) -> pd.DataFrame:
    """The factor by which each term raises a year's nominal CPUE, through where and how the fleet fished."""
    coefficients = part.additive @ part.glm.coefficients
    frames = []
    for term in part.design.terms:
        if YEAR not in term:
            columns = part.design.columns(term)
            effect = pd.Series(part.matrix[:, columns] @ coefficients[columns], part.records["year"])
            by_year = np.exp(effect.groupby("year").mean() - effect.mean())
            frames.append(by_year.rename("influence").reset_index().assign(term=term_name(term)))
    if not frames:
        return pd.DataFrame(columns=["term", "year", "influence"])
    return pd.concat(frames)[["term", "year", "influence"]]


def residual_summaries(part: Regression) -> dict[str, pd.DataFrame]:
    """Quantiles in place of the residuals themselves, of which there may be millions."""
    fitted = part.matrix @ part.glm.coefficients
    residuals = pd.Series((part.response - fitted) / np.sqrt(part.glm.mean_squared_error))
    points = min(len(fitted), 400)
    shares = (np.arange(points) + 0.5) / points
    rank = np.argsort(np.argsort(fitted))
    bins = residuals.groupby(rank * 12 // len(fitted))  # twelve of equal size, by fitted value
    spread = {name: bins.quantile(q) for name, q in (("lower", 0.1), ("median", 0.5), ("upper", 0.9))}
    return {
        "residual_quantiles": pd.DataFrame({"normal": ndtri(shares), "residual": np.quantile(residuals, shares)}),
        "residuals_by_fit": pd.DataFrame(
            {"fitted": pd.Series(fitted).groupby(bins.ngroup()).mean().to_numpy(), **spread}
        ),
    }


def separated_levels(presence: Regression) -> list[str]:
    """Levels, years aside, in which every record caught something: their logit is infinite, and skews every mean."""
    found = []
    for name in presence.design.levels.keys() - {"year"}:
        always = pd.Series(presence.response).groupby(presence.records[name].to_numpy()).min()
        found += [f"{name} {level}" for level in always.index[always > 0]]
    return sorted(found)
