"""Schaefer's production model fitted to catch and CPUE, for equation 2 of Hiramatsu (2004)."""

import math

import numpy as np

from vpa.arrays import Floats
from vpa.compiled import kernel, kernel_part, kernel_step

TYPICAL_GROWTH = 0.1  # the centre of a weak prior, without which a one-way decline has no best fit


@kernel_step
def _misfit(log_r: float, log_k: float, catch: Floats, log_cpue: Floats) -> tuple[float, float]:
    """The negative log posterior, with q and the variance in closed form, and the final B / K."""
    r, k, depletion, count, total, squares = math.exp(log_r), math.exp(log_k), 1.0, 0, 0.0, 0.0
    for y in range(len(catch)):
        if not math.isnan(log_cpue[y]):
            residual = log_cpue[y] - math.log(depletion)
            count, total, squares = count + 1, total + residual, squares + residual**2
        depletion += r * depletion * (1 - depletion) - catch[y] / k
        if depletion <= 0:
            return np.inf, 0.0
    return count / 2 * math.log(max(squares - total**2 / count, 1e-12)) + (
        log_r - math.log(TYPICAL_GROWTH)
    ) ** 2 / 2, depletion


@kernel_part
def _best_capacity(log_r: float, catch: Floats, log_cpue: Floats) -> tuple[float, float, float]:
    """By golden section on ln K. Too small a stock collapses, which the search treats as the worst."""
    low, high = math.log(catch.max()), math.log(10 * catch.sum())
    for _ in range(32):
        left, right = high - 0.618034 * (high - low), low + 0.618034 * (high - low)
        if _misfit(log_r, left, catch, log_cpue)[0] < _misfit(log_r, right, catch, log_cpue)[0]:
            high = right
        else:
            low = left
    misfit, depletion = _misfit(log_r, high, catch, log_cpue)
    return misfit, high, depletion


@kernel
def fit_schaefer(catch: Floats, log_cpue: Floats) -> tuple[float, float]:
    """MSY, and the present biomass over that at MSY. The stock is unfished in the first year."""
    low, high = math.log(0.005), math.log(1.0)
    for _ in range(16):
        left, right = high - 0.618034 * (high - low), low + 0.618034 * (high - low)
        if _best_capacity(left, catch, log_cpue)[0] < _best_capacity(right, catch, log_cpue)[0]:
            high = right
        else:
            low = left
    _, log_k, depletion = _best_capacity((low + high) / 2, catch, log_cpue)
    return math.exp((low + high) / 2 + log_k) / 4, 2 * depletion
