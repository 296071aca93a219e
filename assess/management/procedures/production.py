"""Schaefer's production model fitted to catch and CPUE, for equation 2 of Hiramatsu (2004)."""

import math

import numpy as np

from vpa.arrays import Floats
from vpa.compiled import kernel, kernel_part, kernel_step

TYPICAL_GROWTH = 0.1  # the centre of a weak prior, without which a one-way decline has no best fit
GROWTH_RANGE = (0.005, 1.0)
GOLDEN_SHARE = 0.618034
CAPACITY_STEPS = 32
GROWTH_STEPS = 16
SMALLEST_SUM_OF_SQUARES = 1e-12  # keeps the logarithm of a perfect fit finite


@kernel_step
def _misfit(log_r: float, log_k: float, catch: Floats, log_cpue: Floats) -> tuple[float, float]:
    """The negative log posterior, with q and the variance in closed form, and the final B / K."""
    r = math.exp(log_r)
    k = math.exp(log_k)
    depletion = 1.0
    count = 0
    total = 0.0
    squares = 0.0
    for y in range(len(catch)):
        if not math.isnan(log_cpue[y]):
            residual = log_cpue[y] - math.log(depletion)
            count += 1
            total += residual
            squares += residual**2
        depletion += r * depletion * (1 - depletion) - catch[y] / k
        if depletion <= 0:
            return np.inf, 0.0
    from_cpue = count / 2 * math.log(max(squares - total**2 / count, SMALLEST_SUM_OF_SQUARES))
    from_prior = (log_r - math.log(TYPICAL_GROWTH)) ** 2 / 2
    return from_cpue + from_prior, depletion


@kernel_step
def _golden_points(low: float, high: float) -> tuple[float, float]:
    """The two points that a golden-section search compares."""
    return high - GOLDEN_SHARE * (high - low), low + GOLDEN_SHARE * (high - low)


@kernel_part
def _best_capacity(log_r: float, catch: Floats, log_cpue: Floats) -> tuple[float, float, float]:
    """By golden section on ln K. Too small a stock collapses, which the search treats as the worst."""
    low, high = math.log(catch.max()), math.log(10 * catch.sum())
    for _ in range(CAPACITY_STEPS):
        left, right = _golden_points(low, high)
        if _misfit(log_r, left, catch, log_cpue)[0] < _misfit(log_r, right, catch, log_cpue)[0]:
            high = right
        else:
            low = left
    misfit, depletion = _misfit(log_r, high, catch, log_cpue)
    return misfit, high, depletion


@kernel
def fit_schaefer(catch: Floats, log_cpue: Floats) -> tuple[float, float]:
    """MSY, and the present biomass over that at MSY. The stock is unfished in the first year."""
    low, high = math.log(GROWTH_RANGE[0]), math.log(GROWTH_RANGE[1])
    for _ in range(GROWTH_STEPS):
        left, right = _golden_points(low, high)
        if _best_capacity(left, catch, log_cpue)[0] < _best_capacity(right, catch, log_cpue)[0]:
            high = right
        else:
            low = left
    log_r = (low + high) / 2
    _, log_k, depletion = _best_capacity(log_r, catch, log_cpue)
    return math.exp(log_r + log_k) / 4, 2 * depletion  # MSY is rK / 4, and is taken at K / 2
