"""The cohort pass: every N and F, with derivatives, from the catches and the rules' values.

`values` holds, in order: one terminal value per age, one F-ratio per year, M at each age in the
last year, and the constant numbers beyond the oldest age. `seeds` holds their derivatives by the
parameters being estimated, one row per value.
"""

import math

import numpy as np

from vpa.arrays import Floats
from vpa.cohort import cells, rules
from vpa.cohort.catch_equation import share_alive
from vpa.cohort.cells import Cohorts
from vpa.cohort.layout import Layout
from vpa.compiled import kernel_part, kernel_step
from vpa.numerics.smooth_maximum import log_largest
from vpa.recruitment import recruits

STARTING_F = 0.5  # where terminal F starts when it is a function of earlier years' F
MOST_PASSES = 5000
TOLERANCE = 1e-13  # the relative change in terminal F, from one pass to the next


@kernel_part
def run_cohorts(layout: Layout, values: Floats, seeds: Floats, softness: float) -> Cohorts:
    """Run the VPA. Terminal F that depends on earlier years' F is iterated; it is NaN if it never settles."""
    years, ages = layout.catch.shape
    parameters = seeds.shape[1]
    first_m = ages + years
    cohorts = Cohorts(
        np.zeros((years + 1, ages)),
        np.zeros((years, ages)),
        np.empty((years, ages)),
        np.zeros((years + 1, ages, parameters)),
        np.zeros((years, ages, parameters)),
        seeds[first_m : first_m + ages],
    )
    for a in range(ages):
        cohorts.f[years - 1, a] = STARTING_F
        for y in range(years):
            cohorts.m[y, a] = values[first_m + a] + layout.mortality_offset[y, a]
    for _ in range(MOST_PASSES):
        _last_year(cohorts, layout, values, seeds)
        for y in range(years - 2, -1, -1):
            _earlier_year(cohorts, layout, y, values, seeds)
        _run_forward(cohorts, layout)
        if not _follow_recent_years(cohorts, layout, values, seeds, softness) > TOLERANCE:
            _survivors(cohorts, layout)
            return cohorts
    cohorts.numbers.fill(np.nan)
    return cohorts


@kernel_step
def _last_year(cohorts: Cohorts, layout: Layout, values: Floats, seeds: Floats) -> None:
    y = layout.catch.shape[0] - 1
    for a in layout.terminal_order:
        rule = layout.terminal[a]
        catch = layout.catch[y, a]
        if rule == rules.OLDEST:
            _oldest_age(cohorts, layout, y, a, values, seeds)
            continue
        if rule == rules.GIVEN_N:
            cells.from_given_survivors(cohorts, y, a, catch, values[a], seeds[a], layout.pope)
            continue
        if rule == rules.GIVEN_F:
            cohorts.f[y, a] = values[a]
            for p in range(seeds.shape[1]):
                cohorts.d_f[y, a, p] = seeds[a, p]
        elif rule == rules.RATIO:
            cells.scale_f(cohorts, y, a, layout.below[a], values[a], seeds[a])
        elif rule == rules.INTERPOLATE:
            below, above = layout.below[a], layout.above[a]
            share = (a - below) / (above - below)
            cohorts.f[y, a] = (1 - share) * cohorts.f[y, below] + share * cohorts.f[y, above]
            for p in range(seeds.shape[1]):
                cohorts.d_f[y, a, p] = (1 - share) * cohorts.d_f[y, below, p] + share * cohorts.d_f[y, above, p]
        cells.numbers_from_f(cohorts, y, a, catch, layout.pope)


@kernel_step
def _earlier_year(cohorts: Cohorts, layout: Layout, y: int, values: Floats, seeds: Floats) -> None:
    years, ages = layout.catch.shape
    last_true = ages - 1 - layout.plus_group
    for a in range(max(0, layout.recruited_ages - (years - 1 - y)), last_true):
        survivors = cohorts.numbers[y + 1, a + 1]
        d_log_survivors = cohorts.d_log_numbers[y + 1, a + 1]
        cells.step_back(cohorts, y, a, layout.catch[y, a], survivors, d_log_survivors, layout.pope)
    if layout.oldest not in (rules.PLUS_RATIO, rules.CATCH_SHARE):
        for a in range(last_true, ages):
            _oldest_age(cohorts, layout, y, a, values, seeds)
    elif layout.catch[y, last_true] + layout.catch[y, ages - 1] == 0:
        return  # the rules have made sure that these cohorts were never fished: they stay empty
    elif layout.oldest == rules.PLUS_RATIO:
        cells.split_plus_group(cohorts, y, layout.catch[y], values[ages + y], seeds[ages + y], layout.pope)
    else:
        cells.share_plus_group(cohorts, y, layout.catch[y], values[ages + y], seeds[ages + y], layout.pope)


@kernel_step
def _oldest_age(cohorts: Cohorts, layout: Layout, y: int, a: int, values: Floats, seeds: Floats) -> None:
    """The oldest true age or the plus group, where it takes its F from younger ages or from fixed numbers."""
    years, ages = layout.catch.shape
    ratio, d_ratio = values[ages + y], seeds[ages + y]
    if layout.oldest in (rules.PLUS_RATIO, rules.CATCH_SHARE):
        cells.scale_f(cohorts, y, a, a - 1, ratio, d_ratio)
    elif layout.plus_group and a == ages - 1:
        cells.mean_f(cohorts, y, a, 1)
    elif layout.oldest == rules.CONSTANT_NUMBERS:
        slot = 2 * ages + years  # the last of `values`
        cells.from_given_survivors(cohorts, y, a, layout.catch[y, a], values[slot], seeds[slot], layout.pope)
        return
    else:
        if layout.oldest == rules.MEAN_F:
            cells.mean_f(cohorts, y, a, layout.younger_ages)
        else:
            cells.pooled_f(cohorts, y, a, layout.younger_ages)
        cells.scale_f(cohorts, y, a, a, ratio, d_ratio)
    cells.numbers_from_f(cohorts, y, a, layout.catch[y, a], layout.pope)


@kernel_part
def _run_forward(cohorts: Cohorts, layout: Layout) -> None:
    """The youngest cohorts, from the stock-recruit relation: steps E and F of Ishizuka (1991)."""
    years = layout.catch.shape[0]
    first = years - layout.recruited_ages
    for y in range(first, years):
        _recruit(cohorts, layout, y)
        for a in range(y - first + 1):
            cells.step_forward(cohorts, y, a, layout.catch[y, a], layout.pope)


@kernel_part
def _recruit(cohorts: Cohorts, layout: Layout, year: int) -> None:
    y = year - layout.recruitment_lag
    spawners, d_spawners = 0.0, np.zeros(cohorts.d_f.shape[2])
    for a in range(layout.catch.shape[1]):
        if layout.spawns_all_year:
            alive, by_f = share_alive(cohorts.f[y, a] + cohorts.m[y, a], 0.0, 1.0)
            by_m = by_f
        else:
            by_f, by_m = -layout.f_before_spawning[y, a], -layout.m_before_spawning[y, a]
            alive = math.exp(by_f * cohorts.f[y, a] + by_m * cohorts.m[y, a])
        output = cohorts.numbers[y, a] * layout.spawning_weight[y, a] * alive
        spawners += output
        for p in range(len(d_spawners)):
            d_log_output = cohorts.d_log_numbers[y, a, p] + by_f * cohorts.d_f[y, a, p] + by_m * cohorts.d_m[a, p]
            d_spawners[p] += output * d_log_output
    coefficients = layout.recruitment
    recruited, slope = recruits(layout.recruitment_form, coefficients[0], coefficients[1], coefficients[2], spawners)
    cohorts.numbers[year, 0] = recruited
    for p in range(len(d_spawners)):
        cohorts.d_log_numbers[year, 0, p] = slope * d_spawners[p] / recruited


@kernel_part
def _follow_recent_years(cohorts: Cohorts, layout: Layout, values: Floats, seeds: Floats, softness: float) -> float:
    """Reset each terminal F that follows the reference years. Returns the largest relative change."""
    years, ages, parameters = cohorts.d_f.shape
    mean, d_mean = _recent_means(cohorts, layout, np.int64(rules.RECENT_MEAN), softness)
    selected, d_selected = _recent_means(cohorts, layout, np.int64(rules.RECENT_SELECTIVITY), softness)
    log_top, d_log_top = log_largest(selected, d_selected, softness)
    change = 0.0
    for a in range(ages):
        if layout.terminal[a] == rules.RECENT_SELECTIVITY:
            scale = math.exp(-log_top)
            mean[a] = values[a] * selected[a] * scale
            for p in range(parameters):
                d_product = seeds[a, p] * selected[a] + values[a] * d_selected[a, p]
                d_mean[a, p] = d_product * scale - mean[a] * d_log_top[p]
        elif layout.terminal[a] != rules.RECENT_MEAN:
            continue
        change = max(change, abs(mean[a] / cohorts.f[years - 1, a] - 1))
        cohorts.f[years - 1, a] = mean[a]
        for p in range(parameters):
            cohorts.d_f[years - 1, a, p] = d_mean[a, p]
    return change


@kernel_part
def _recent_means(cohorts: Cohorts, layout: Layout, rule: np.int64, softness: float) -> tuple[Floats, Floats]:
    """Mean F over the reference years at the ages with this rule; for a selectivity, each year's F over its largest."""
    _, ages, parameters = cohorts.d_f.shape
    mean, d_mean = np.zeros(ages), np.zeros((ages, parameters))
    scaled = rule == rules.RECENT_SELECTIVITY
    for y in range(max(layout.recent_first, 0), layout.recent_last + 1):
        log_top, d_log_top = log_largest(cohorts.f[y], cohorts.d_f[y], softness)
        share = (math.exp(-log_top) if scaled else 1.0) / (layout.recent_last - layout.recent_first + 1)
        for a in range(ages):
            if layout.terminal[a] == rule:
                mean[a] += share * cohorts.f[y, a]
                for p in range(parameters):
                    through_top = cohorts.f[y, a] * d_log_top[p] if scaled else 0.0
                    d_mean[a, p] += share * (cohorts.d_f[y, a, p] - through_top)
    return mean, d_mean


@kernel_part
def _survivors(cohorts: Cohorts, layout: Layout) -> None:
    """Numbers after the last catch, without derivatives. Recruits are unknown unless a relation gives them."""
    years, ages = layout.catch.shape
    y = years - 1
    cohorts.numbers[years, 0] = np.nan
    if layout.recruited_ages > 0 and layout.recruitment_lag > 0:
        _recruit(cohorts, layout, years)
    for a in range(ages - 1):
        cohorts.numbers[years, a + 1] = cohorts.numbers[y, a] * math.exp(-cohorts.f[y, a] - cohorts.m[y, a])
    if layout.plus_group:
        plus = ages - 1
        cohorts.numbers[years, plus] += cohorts.numbers[y, plus] * math.exp(-cohorts.f[y, plus] - cohorts.m[y, plus])
