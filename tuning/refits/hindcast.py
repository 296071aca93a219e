"""A peel's skill at predicting the next year's indices."""

from collections.abc import Mapping

import numpy as np

from tuning.adapt.abundance import log_abundance
from tuning.adapt.packing import pack_coverage
from tuning.index import Index
from tuning.model import Fit, Model
from tuning.refits.retrospective import rows_seen
from vpa.arrays import Floats
from vpa.cohort.catch_equation import f_from_numbers
from vpa.cohort.cells import Cohorts

RECENT_RECRUITS = 5


def _pooled(numbers: Floats, plus_column: int) -> Floats:
    """One year's numbers, with those above its plus age moved into the plus group."""
    pooled = numbers.copy()
    pooled[plus_column] = numbers[plus_column:].sum()
    pooled[plus_column + 1 :] = 0.0
    return pooled


def _a_year_on(peel: Fit, full: Model) -> Cohorts:
    """A peel's tables with one more year, from its survivors and that year's catch, and that year's survivors.

    Recruits that the peel cannot know are the geometric mean of its last five years.
    """
    y = len(peel.f)
    numbers = peel.numbers.copy()
    recruits = np.exp(np.log(np.maximum(peel.recruitment[-RECENT_RECRUITS:], 1e-300)).mean())
    if np.isnan(numbers[y, 0]):
        numbers[y, 0] = recruits
    numbers[y] = _pooled(numbers[y], full.stock.plus_columns[y])
    m = peel.m[-1] + full.stock.natural_mortality[y] - full.stock.natural_mortality[y - 1]
    pope = full.method.catch_equation == "pope"
    f = np.zeros(len(m))
    for a, catch in enumerate(full.stock.catch[y]):
        if min(catch, numbers[y, a]) > 0:
            f[a] = f_from_numbers(catch, numbers[y, a], m[a], pope)
    alive = numbers[y] * np.exp(-f - m)
    survivors = np.r_[recruits, alive[:-1]]
    if full.stock.plus_group:
        survivors = _pooled(np.r_[recruits, alive], full.stock.plus_columns[min(y + 1, len(full.stock.years) - 1)])[:-1]
    no_slopes = np.zeros((y + 2, len(m), 0))
    tables = np.vstack([numbers, survivors]), np.vstack([peel.f, f]), np.vstack([peel.m, m])
    return Cohorts(*tables, no_slopes, no_slopes[1:], no_slopes[0])


def first_unseen_rows(peel: Fit, full: Model, keep_lags: bool = False) -> list[int]:
    """For each index, the row of the first year that the peel was not given."""
    removed = len(full.stock.years) - len(peel.f)
    return [rows_seen(index, full, removed, keep_lags) for index in full.indices]


def next_year(peel: Fit, full: Model, keep_lags: bool = False) -> Floats:
    """Each index as a peel predicts it in the first year that it was not given."""
    cohorts = _a_year_on(peel, full)
    years = min(len(cohorts.numbers), len(full.index_years))
    rows = first_unseen_rows(peel, full, keep_lags)
    coverage = pack_coverage(full.stock, tuple(index.during(slice(0, years)) for index in full.indices))
    predicted = np.full(len(rows), np.nan)
    for i, (index, y) in enumerate(zip(full.indices, rows, strict=True)):
        coverage.has_value[i, y + 1 :] = False  # a mean selectivity draws on no later year
        if y < years and index.has_value[y] and peel.precision[i].any():
            log_x, _ = log_abundance(cohorts, coverage, i, wanted=np.arange(years) == y, softness=0.0)
            predicted[i] = peel.values[f"q_{index.name}"] * np.exp(peel.values[f"b_{index.name}"] * log_x[y])
    return predicted


def mase(index: Index, predictions: Mapping[int, float]) -> float:
    """Mean absolute error of predictions (by row), over that of repeating the latest earlier value."""
    if not predictions:
        return np.nan
    scale = np.log if index.residuals == "log" else np.asarray
    errors = []
    for y, predicted in predictions.items():
        latest = index.observed[:y][index.has_value[:y]][-1]
        errors.append(np.abs(scale(index.observed[y]) - scale([predicted, latest])))
    model_error, naive_error = np.mean(errors, axis=0)
    with np.errstate(divide="ignore", invalid="ignore"):
        return float(model_error / naive_error)
