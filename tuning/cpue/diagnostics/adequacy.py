"""The residual diagnostics that suit each part of a model."""

import numpy as np
import pandas as pd

from tuning.cpue.diagnostics import residuals
from tuning.cpue.diagnostics.forecast import distribution_of
from tuning.cpue.regression import Regression
from tuning.cpue.standardise import Standardisation
from vpa.arrays import Floats, Integers

Level = tuple[str, object]  # with its factor first

WITH_ZEROS = ("poisson", "negative_binomial", "tweedie")
MOST_RESIDUALS = 50_000  # of the distributions that are dear to compute


def adequacy_tables(fit: Standardisation) -> dict[str, pd.DataFrame]:
    """The tables of residuals are of the first part: the positive catches, in a delta model."""
    main = fit.parts[0]
    sample, found = _residuals(main)
    tables = {
        "residual_quantiles": residuals.against_normal(found),
        "residuals_by_fit": residuals.by_fitted(found, main.linear[sample]),
        "residuals_by_year": residuals.by_year(found, main.records["year"].to_numpy()[sample]),
    }
    rows = [_summary(main, found)]
    rows += [_summary(part, _residuals(part)[1]) for part in fit.parts[1:]]
    tables["fit"] = pd.DataFrame(rows)
    if main.distribution.name in WITH_ZEROS:
        tables["zeros"] = _zeros(main)
    if fit.presence:
        tables["calibration"] = residuals.calibration(fit.presence.response, fit.presence.fitted)
    return tables


def _residuals(part: Regression) -> tuple[Integers, Floats]:
    """The positions of all the records, or of a seeded sample of a large file, and their quantile residuals."""
    sample = np.arange(len(part.response))
    if part.distribution.name != "normal" and len(sample) > MOST_RESIDUALS:
        sample = np.random.default_rng(residuals.SEED).choice(sample, MOST_RESIDUALS, replace=False)
    return sample, residuals.quantile_residuals(distribution_of(part, part.linear[sample]), part.response[sample])


def _summary(part: Regression, found: Floats) -> dict[str, object]:
    pearson = np.nan  # it is 1 by construction in a normal model, and means nothing for zeros and ones
    if part.distribution.name not in ("normal", "binomial"):
        free = ~part.glm.at_limit  # the others are fitted exactly, and have no variance
        distribution = distribution_of(part, part.linear[free])
        pearson = residuals.pearson_dispersion(distribution, part.response[free], part.glm.rank)
    return {
        "model": part.name,
        "records": len(part.response),
        "coefficients": part.glm.rank,
        "converged": part.glm.converged,
        "distance": residuals.distance_from_normal(found),
        "pearson": pearson,
    }


def _zeros(part: Regression) -> pd.DataFrame:
    chance = distribution_of(part, part.linear).at_most(np.zeros(len(part.response)))
    is_zero = (part.response == 0).astype(float)
    return residuals.shares_by_class(is_zero, chance, part.records["year"].to_numpy()).rename_axis("year").reset_index()


def levels_without_contrast(fit: Standardisation) -> tuple[list[Level], list[Level]]:
    """The levels of fixed factors, years aside, in which every record has a catch, and those in which none has."""
    caught = fit.records["cpue"] > 0
    always, never = [], []
    for factor in sorted(fit.parts[0].design.levels.keys() - {"year"}):
        share = caught.groupby(fit.records[factor].to_numpy()).mean()
        always += [(factor, level) for level in share.index[share == 1]]
        never += [(factor, level) for level in share.index[share == 0]]
    return always, never
