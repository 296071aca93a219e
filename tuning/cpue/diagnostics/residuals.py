"""How well a distribution describes the records, in summaries whose size does not grow with them."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from tuning.cpue.diagnostics.predictive import Distribution, Normal
from vpa.arrays import Floats, Integers

SEED = 1996
FARTHEST = 1e-10  # a chance nearer 0 or 1 is lost to rounding, so residuals stop at ±6.4
MOST_POINTS = 400


def quantile_residuals(distribution: Distribution, response: Floats) -> Floats:
    """Randomised quantile residuals (Dunn and Smyth 1996), which are standard normal if the model is right."""
    if isinstance(distribution, Normal):
        return (response - distribution.mean) / distribution.sd
    low = distribution.below(response)
    high = distribution.at_most(response)
    uniform = low + (high - low) * np.random.default_rng(SEED).random(len(response))
    return ndtri(np.clip(uniform, FARTHEST, 1 - FARTHEST))


def distance_from_normal(residuals: Floats) -> float:
    """Kolmogorov's distance: the largest gap between the share of residuals below a value and the normal's."""
    expected = ndtr(np.sort(residuals))
    shares = np.arange(len(residuals) + 1) / len(residuals)
    return float(max((shares[1:] - expected).max(), (expected - shares[:-1]).max()))


def against_normal(residuals: Floats) -> pd.DataFrame:
    points = min(len(residuals), MOST_POINTS)
    shares = (np.arange(points) + 0.5) / points
    return pd.DataFrame({"normal": ndtri(shares), "residual": np.quantile(residuals, shares)})


def by_fitted(residuals: Floats, fitted: Floats) -> pd.DataFrame:
    """The median and central 80% of the residuals, in twelve classes of equal size."""
    classes = np.argsort(np.argsort(fitted)) * 12 // len(fitted)
    means = pd.Series(fitted, name="fitted").groupby(classes).mean()
    return pd.concat([means, _spread(residuals, classes)], axis=1).reset_index(drop=True)


def by_year(residuals: Floats, years: Integers) -> pd.DataFrame:
    return _spread(residuals, years).rename_axis("year").reset_index()


def _spread(residuals: Floats, classes: Integers) -> pd.DataFrame:
    quantiles = pd.Series(residuals).groupby(classes).quantile(np.array([0.1, 0.5, 0.9])).unstack()
    return quantiles.set_axis(["lower", "median", "upper"], axis=1)


def pearson_dispersion(distribution: Distribution, response: Floats, parameters: float) -> float:
    """The records' variance about the fit, over the variance that the model gives them."""
    variance = np.maximum(distribution.variance, np.finfo(float).tiny)
    return float(((response - distribution.mean) ** 2 / variance).sum() / (len(response) - parameters))


def shares_by_class(happened: Floats, chance: Floats, classes: Integers) -> pd.DataFrame:
    """In each class, how often something happened, how often it was expected to, and the share's standard error."""
    records = pd.DataFrame({"observed": happened, "expected": chance, "variance": chance * (1 - chance)})
    grouped = records.groupby(classes)
    means = grouped.mean()
    counts = grouped.size()
    return means[["observed", "expected"]].assign(se=np.sqrt(means["variance"] / counts), records=counts)


def pooled(shares: pd.DataFrame) -> pd.DataFrame:
    """The classes of `shares_by_class` as one."""
    weights = shares["records"] / shares["records"].sum()
    whole = {
        "observed": weights @ shares["observed"],
        "expected": weights @ shares["expected"],
        "se": np.linalg.norm(weights * shares["se"]),
        "records": shares["records"].sum(),
    }
    return pd.DataFrame([whole])


def calibration(caught: Floats, chance: Floats) -> pd.DataFrame:
    """Presence in ten classes of fitted chance. Records of the same chance share a class, whatever their order."""
    rounded = chance.round(9)
    classes = np.searchsorted(np.quantile(rounded, np.arange(1, 10) / 10), rounded)
    return shares_by_class(caught, chance, classes).reset_index(drop=True)


class Gap(NamedTuple):
    size: float
    allowed: float


def worst_gap(shares: pd.DataFrame, tolerated: float) -> Gap:
    """The class of `shares_by_class` that is furthest beyond both three standard errors and what is tolerated."""
    size = (shares["observed"] - shares["expected"]).abs().to_numpy()
    allowed = np.maximum(3 * shares["se"] + 1 / shares["records"], tolerated).to_numpy()
    worst = np.argmax(size / allowed)
    return Gap(size[worst], allowed[worst])
