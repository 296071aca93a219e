"""Separable VPA (Pope and Shepherd 1982): F is a year effect times an age effect."""

from typing import NamedTuple

import numpy as np

from vpa.arrays import Floats

MOST_SWEEPS = 50_000
TOLERANCE = 1e-11


class Separated(NamedTuple):
    selectivity: Floats
    f: Floats
    numbers: Floats
    residuals: Floats  # of the log catch ratios
    change: float


def _log_caught(f: Floats, m: Floats) -> Floats:
    return np.log(f / (f + m) * -np.expm1(-f - m))


def separate(catch: Floats, m: Floats, reference: int, terminal_f: float, terminal_selection: float) -> Separated:
    """The last year's F at the reference age, and the oldest age's selection, are given. Catches must be positive.

    As in the original, the sweeps bring the sums of the residuals to zero, which is not quite least squares.
    """
    years, ages = catch.shape
    year_effect = np.full(years, terminal_f)
    selectivity = np.r_[np.ones(ages - 1), terminal_selection]
    log_catch = np.log(catch)
    free = np.arange(ages - 1) != reference
    with np.errstate(all="ignore"):
        for _ in range(MOST_SWEEPS):
            f = np.outer(year_effect, selectivity)
            log_numbers = log_catch - _log_caught(f, m)
            residuals = log_numbers[1:, 1:] - log_numbers[:-1, :-1] + (f + m)[:-1, :-1]
            by_year = residuals.sum(axis=1) / (2 * ages)
            by_age = residuals.sum(axis=0) / (2 * years) * free
            year_effect[:-1] *= np.exp(-by_year)
            selectivity[:-1] *= np.exp(-by_age)
            change = float(np.abs(np.r_[by_year, by_age]).max())
            if not change > TOLERANCE:
                break
    return Separated(selectivity, f, _fitted_numbers(log_numbers, f, m), residuals, change)


def _fitted_numbers(log_numbers: Floats, f: Floats, m: Floats) -> Floats:
    """N from each cohort's starting size, which is the geometric mean of what its cells imply."""
    years, ages = f.shape
    died = np.zeros(f.shape)  # Z summed since each cohort's first cell
    for y in range(1, years):
        died[y, 1:] = (died + f + m)[y - 1, :-1]
    cohort = np.arange(years)[:, None] - np.arange(ages) + ages - 1
    log_start = np.bincount(cohort.ravel(), (log_numbers + died).ravel()) / np.bincount(cohort.ravel())
    return np.exp(log_start[cohort] - died)
