"""The cohort pass: every N and F, with derivatives, from the catches and the rules' values.

`values` holds, in order: one terminal value per age, one F-ratio per year, M at each age in the
last year, and the constant numbers beyond the oldest age. `seeds` holds their derivatives by the
parameters being estimated, one row per value.
"""

import math

import numpy as np

from vpa.arrays import Floats
from vpa.cohort import cells
from vpa.cohort import rules as r
from vpa.cohort.catch_equation import share_alive
from vpa.cohort.cells import Cohorts
from vpa.cohort.layout import Layout
from vpa.compiled import kernel_part, kernel_step
from vpa.numerics.smooth_maximum import log_largest
from vpa.projection.recruitment import recruits

STARTING_F = 0.5  # where terminal F starts when it is a function of earlier years' F
MOST_PASSES = 5000


@kernel_part
def run_cohorts(layout: Layout, values: Floats, seeds: Floats, softness: float) -> Cohorts:
    """Run the VPA. Terminal F that depends on earlier years' F is iterated; it is NaN if it never settles."""
    years, ages = layout.catch.shape
    count = seeds.shape[1]
    first_m = ages + years
    t = Cohorts(
        np.zeros((years + 1, ages)),
        np.zeros((years, ages)),
        np.empty((years, ages)),
        np.zeros((years + 1, ages, count)),
        np.zeros((years, ages, count)),
        seeds[first_m : first_m + ages],
    )
    for a in range(ages):
        t.f[years - 1, a] = STARTING_F
        for y in range(years):
            t.m[y, a] = values[first_m + a] + layout.mortality_offset[y, a]
    for _ in range(MOST_PASSES):
        _last_year(t, layout, values, seeds)
        for y in range(years - 2, -1, -1):
            _earlier_year(t, layout, y, values, seeds)
        _run_forward(t, layout)
        if not _follow_recent_years(t, layout, values, seeds, softness) > 1e-13:
            _survivors(t, layout)
            return t
    t.numbers.fill(np.nan)
    return t


@kernel_step
def _last_year(t: Cohorts, layout: Layout, values: Floats, seeds: Floats) -> None:
    y = layout.catch.shape[0] - 1
    for a in layout.terminal_order:
        rule, catch = layout.terminal[a], layout.catch[y, a]
        if rule == r.OLDEST:
            _oldest_age(t, layout, y, a, values, seeds)
            continue
        if rule == r.GIVEN_N:
            cells.from_given_survivors(t, y, a, catch, values[a], seeds[a], layout.pope)
            continue
        if rule == r.GIVEN_F:
            t.f[y, a] = values[a]
            for p in range(seeds.shape[1]):
                t.d_f[y, a, p] = seeds[a, p]
        elif rule == r.RATIO:
            cells.scale_f(t, y, a, layout.below[a], values[a], seeds[a])
        elif rule == r.INTERPOLATE:
            below, above = layout.below[a], layout.above[a]
            share = (a - below) / (above - below)
            t.f[y, a] = (1 - share) * t.f[y, below] + share * t.f[y, above]
            for p in range(seeds.shape[1]):
                t.d_f[y, a, p] = (1 - share) * t.d_f[y, below, p] + share * t.d_f[y, above, p]
        cells.numbers_from_f(t, y, a, catch, layout.pope)


@kernel_step
def _earlier_year(t: Cohorts, layout: Layout, y: int, values: Floats, seeds: Floats) -> None:
    years, ages = layout.catch.shape
    last_true = ages - 1 - layout.plus_group
    for a in range(max(0, layout.recruited_ages - (years - 1 - y)), last_true):
        survivors, d_log_survivors = t.numbers[y + 1, a + 1], t.d_log_numbers[y + 1, a + 1]
        cells.step_back(t, y, a, layout.catch[y, a], survivors, d_log_survivors, layout.pope)
    if layout.oldest not in (r.PLUS_RATIO, r.CATCH_SHARE):
        for a in range(last_true, ages):
            _oldest_age(t, layout, y, a, values, seeds)
    elif layout.catch[y, last_true] + layout.catch[y, ages - 1] == 0:
        return  # the rules have made sure that these cohorts were never fished: they stay empty
    elif layout.oldest == r.PLUS_RATIO:
        cells.split_plus_group(t, y, layout.catch[y], values[ages + y], seeds[ages + y], layout.pope)
    else:
        cells.share_plus_group(t, y, layout.catch[y], values[ages + y], seeds[ages + y], layout.pope)


@kernel_step
def _oldest_age(t: Cohorts, layout: Layout, y: int, a: int, values: Floats, seeds: Floats) -> None:
    """The oldest true age or the plus group, where it takes its F from younger ages or from fixed numbers."""
    years, ages = layout.catch.shape
    ratio, d_ratio = values[ages + y], seeds[ages + y]
    if layout.oldest in (r.PLUS_RATIO, r.CATCH_SHARE):
        cells.scale_f(t, y, a, a - 1, ratio, d_ratio)
    elif layout.plus_group and a == ages - 1:
        cells.mean_f(t, y, a, 1)
    elif layout.oldest == r.CONSTANT_NUMBERS:
        slot = 2 * ages + years
        cells.from_given_survivors(t, y, a, layout.catch[y, a], values[slot], seeds[slot], layout.pope)
        return
    else:
        if layout.oldest == r.MEAN_F:
            cells.mean_f(t, y, a, layout.younger_ages)
        else:
            cells.pooled_f(t, y, a, layout.younger_ages)
        cells.scale_f(t, y, a, a, ratio, d_ratio)
    cells.numbers_from_f(t, y, a, layout.catch[y, a], layout.pope)


@kernel_part
def _run_forward(t: Cohorts, layout: Layout) -> None:
    """The youngest cohorts, from the stock-recruit relation: steps E and F of Ishizuka (1991)."""
    years = layout.catch.shape[0]
    first = years - layout.recruited_ages
    for y in range(first, years):
        _recruit(t, layout, y)
        for a in range(y - first + 1):
            cells.step_forward(t, y, a, layout.catch[y, a], layout.pope)


@kernel_part
def _recruit(t: Cohorts, layout: Layout, year: int) -> None:
    y = year - layout.recruitment_lag
    spawners, d_spawners = 0.0, np.zeros(t.d_f.shape[2])
    for a in range(layout.catch.shape[1]):
        if layout.spawns_all_year:
            alive, by_f = share_alive(t.f[y, a] + t.m[y, a], 0.0, 1.0)
            by_m = by_f
        else:
            by_f, by_m = -layout.f_before_spawning[y, a], -layout.m_before_spawning[y, a]
            alive = math.exp(by_f * t.f[y, a] + by_m * t.m[y, a])
        output = t.numbers[y, a] * layout.spawning_weight[y, a] * alive
        spawners += output
        for p in range(len(d_spawners)):
            d_spawners[p] += output * (t.d_log_numbers[y, a, p] + by_f * t.d_f[y, a, p] + by_m * t.d_m[a, p])
    k = layout.recruitment
    t.numbers[year, 0], slope = recruits(layout.recruitment_form, k[0], k[1], k[2], spawners)
    for p in range(len(d_spawners)):
        t.d_log_numbers[year, 0, p] = slope * d_spawners[p] / t.numbers[year, 0]


@kernel_part
def _follow_recent_years(t: Cohorts, layout: Layout, values: Floats, seeds: Floats, softness: float) -> float:
    """Reset each terminal F that follows the reference years. Returns the largest relative change."""
    years, ages, count = t.d_f.shape
    mean, d_mean = _recent_means(t, layout, np.int64(r.RECENT_MEAN), softness)
    selected, d_selected = _recent_means(t, layout, np.int64(r.RECENT_SELECTIVITY), softness)
    log_top, d_log_top = log_largest(selected, d_selected, softness)
    change = 0.0
    for a in range(ages):
        if layout.terminal[a] == r.RECENT_SELECTIVITY:
            scale = math.exp(-log_top)
            mean[a] = values[a] * selected[a] * scale
            for p in range(count):
                d_mean[a, p] = (seeds[a, p] * selected[a] + values[a] * d_selected[a, p]) * scale - mean[a] * d_log_top[
                    p
                ]
        elif layout.terminal[a] != r.RECENT_MEAN:
            continue
        change = max(change, abs(mean[a] / t.f[years - 1, a] - 1))
        t.f[years - 1, a] = mean[a]
        for p in range(count):
            t.d_f[years - 1, a, p] = d_mean[a, p]
    return change


@kernel_part
def _recent_means(t: Cohorts, layout: Layout, rule: np.int64, softness: float) -> tuple[Floats, Floats]:
    """Mean F over the reference years at the ages with this rule; for a selectivity, each year's F over its largest."""
    _, ages, count = t.d_f.shape
    mean, d_mean = np.zeros(ages), np.zeros((ages, count))
    for y in range(max(layout.recent_first, 0), layout.recent_last + 1):
        log_top, d_log_top = log_largest(t.f[y], t.d_f[y], softness)
        scaled = 1.0 if rule == r.RECENT_SELECTIVITY else 0.0
        share = (math.exp(-log_top) if scaled else 1.0) / (layout.recent_last - layout.recent_first + 1)
        for a in range(ages):
            if layout.terminal[a] == rule:
                mean[a] += share * t.f[y, a]
                for p in range(count):
                    d_mean[a, p] += share * (t.d_f[y, a, p] - (t.f[y, a] * d_log_top[p] if scaled else 0.0))
    return mean, d_mean


@kernel_part
def _survivors(t: Cohorts, layout: Layout) -> None:
    """Numbers after the last catch, without derivatives. Recruits are unknown unless a relation gives them."""
    years, ages = layout.catch.shape
    y = years - 1
    t.numbers[years, 0] = np.nan
    if layout.recruited_ages > 0 and layout.recruitment_lag > 0:
        _recruit(t, layout, years)
    for a in range(ages - 1):
        t.numbers[years, a + 1] = t.numbers[y, a] * math.exp(-t.f[y, a] - t.m[y, a])
    if layout.plus_group:
        t.numbers[years, ages - 1] += t.numbers[y, ages - 1] * math.exp(-t.f[y, ages - 1] - t.m[y, ages - 1])
