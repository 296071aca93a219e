"""The abundance that an index is taken to measure, with its derivatives."""

import math
from typing import NamedTuple

import numpy as np

from vpa.arrays import Flags, Floats, Integers
from vpa.cohort.catch_equation import share_alive
from vpa.cohort.cells import Cohorts
from vpa.compiled import kernel_part, kernel_step
from vpa.numerics.smooth_maximum import log_largest

FIXED, PARTIAL_CATCH, MEAN_PARTIAL_CATCH = range(3)


class Coverage(NamedTuple):
    """Which fish each index counts. The first axis is the index."""

    ages: Integers  # first and last
    timing: Floats  # start and end
    selectivity: Integers
    pattern: Floats  # by year and age: the fixed selectivity, or the fleet's share of the catch
    weight_at_age: Floats
    has_value: Flags


@kernel_step
def _add_partial_f(t: Cohorts, c: Coverage, i: int, y: int, partial: Floats, d_partial: Floats) -> None:
    """The fleet's part of F: equation 5 of Miyabe (1991)."""
    for a in range(c.ages[i, 0], c.ages[i, 1] + 1):
        partial[a] += t.f[y, a] * c.pattern[i, y, a]
        for p in range(d_partial.shape[1]):
            d_partial[a, p] += t.d_f[y, a, p] * c.pattern[i, y, a]


@kernel_part
def log_abundance(t: Cohorts, c: Coverage, i: int, wanted: Flags, softness: float) -> tuple[Floats, Floats]:
    """ln X for index `i` in the wanted years: equations 6 and 7 of Miyabe (1991)."""
    years, ages, count = t.d_f.shape
    log_x, d_log_x = np.full(years, np.nan), np.zeros((years, count))
    selected, d_selected = np.zeros(ages), np.zeros((ages, count))
    log_top, d_log_top = 0.0, np.zeros(count)
    if c.selectivity[i] == MEAN_PARTIAL_CATCH:
        for y in range(years):
            if c.has_value[i, y]:
                _add_partial_f(t, c, i, y, selected, d_selected)
        log_top, d_log_top = log_largest(selected, d_selected, softness)
    for y in range(years):
        if not wanted[y]:
            continue
        if c.selectivity[i] == PARTIAL_CATCH:
            selected.fill(0.0)
            d_selected.fill(0.0)
            _add_partial_f(t, c, i, y, selected, d_selected)
            log_top, d_log_top = log_largest(selected, d_selected, softness)
        x = 0.0
        for a in range(c.ages[i, 0], c.ages[i, 1] + 1):
            alive, by_z = share_alive(t.f[y, a] + t.m[y, a], c.timing[i, 0], c.timing[i, 1])
            present = t.numbers[y, a] * c.weight_at_age[i, y, a] * alive
            counted = present * (c.pattern[i, y, a] if c.selectivity[i] == FIXED else selected[a])
            x += counted
            for p in range(count):
                d_log_present = t.d_log_numbers[y, a, p] + by_z * (t.d_f[y, a, p] + t.d_m[a, p])
                d_log_x[y, p] += counted * d_log_present + present * d_selected[a, p]
        log_x[y] = math.log(x) - log_top
        for p in range(count):
            d_log_x[y, p] = d_log_x[y, p] / x - d_log_top[p]
    return log_x, d_log_x
