"""The iteration of Extended Survivors Analysis (Shepherd 1999; Darby and Flatman 1994), as FLXSA does it.

Cohorts are numbered from the oldest in the first year, and ages run over the true ages only.
"""

import math
from typing import NamedTuple

import numpy as np

from vpa.arrays import Floats, Integers
from vpa.cohort.catch_equation import f_from_survivors, share_alive, survivors_per_catch
from vpa.compiled import kernel, kernel_part, kernel_step

TOLERANCE = 1e-10  # in ln survivors, from one pass to the next
PASSES_BEFORE_POWER = 5
FEWEST_FOR_POWER = 5
# A slope near 0 predicts absurd numbers. They are capped, and given a standard error that leaves them no say.
HIGHEST_LOG_NUMBERS = 30.0
NO_SAY_SE = 99.99


class Survey(NamedTuple):
    """One row for each age of each fleet."""

    log_observed: Floats
    weight: Floats  # the taper, or 0 where there is no usable value
    age: Integers
    timing: Floats
    q_from: Integers  # the row whose catchability this one takes; -1 if it cannot be used


class Controls(NamedTuple):
    pope: bool
    power_ages: int  # how many of the youngest ages have the power model
    least_se: float
    f_shrinkage_weight: float
    shrink_years: int
    shrink_ages: int
    shrinks_population: bool
    taper: Floats
    most_passes: int


class Estimates(NamedTuple):
    numbers: Floats
    f: Floats
    survivors: Floats
    log_q: Floats
    exponent: Floats
    log_alive: Floats  # at the time of each observation
    precision: Floats


@kernel
def run_xsa(catch: Floats, m: Floats, survey: Survey, controls: Controls) -> tuple[Estimates, int, float]:
    """The estimates, the number of passes, and the last change in ln survivors."""
    years, ages = catch.shape
    rows = len(survey.age)
    cohorts = years + ages - 1
    estimates = Estimates(
        numbers=np.zeros((years, ages)),
        f=np.zeros((years, ages)),
        survivors=np.ones(cohorts),
        log_q=np.zeros(rows),
        exponent=np.ones(rows),
        log_alive=np.zeros((rows, years)),
        precision=np.zeros((rows, years)),
    )
    for cohort in range(cohorts):
        y, a = _end_cell(cohort, years, ages)
        estimates.survivors[cohort] = max(1.0, catch[y, a])
    for number in range(1, controls.most_passes + 1):
        to_end_f, to_end_z = _back_calculate(catch, m, controls.pope, estimates)
        power_ages = controls.power_ages if number > PASSES_BEFORE_POWER else 0
        total, weight = _survivors_from_indices(m, survey, estimates, to_end_f, to_end_z, power_ages, controls.least_se)
        change = 0.0
        for cohort in range(cohorts):
            extra_total, extra_weight = _shrinkage(catch, m, estimates, controls, cohort)
            known = weight[cohort] + extra_weight
            renewed = math.exp((total[cohort] + extra_total) / known) if known != 0 else 0.0
            if renewed != estimates.survivors[cohort]:
                step = abs(math.log(renewed / estimates.survivors[cohort]))
                change = np.inf if math.isnan(step) else max(change, step)
            estimates.survivors[cohort] = renewed
        if change < TOLERANCE and number > PASSES_BEFORE_POWER:
            break
    return estimates, number, change


@kernel_part
def _survivors_from_indices(
    m: Floats,
    survey: Survey,
    estimates: Estimates,
    to_end_f: Floats,
    to_end_z: Floats,
    power_ages: int,
    least_se: float,
) -> tuple[Floats, Floats]:
    """For each cohort, the weighted sum of the indices' estimates of its ln survivors, and their weight."""
    years, ages = m.shape
    total = np.zeros(len(estimates.survivors))
    weight = np.zeros(len(estimates.survivors))
    for i in range(len(survey.age)):
        for y in range(years):
            z = estimates.f[y, survey.age[i]] + m[y, survey.age[i]]
            estimates.log_alive[i, y] = math.log(share_alive(z, survey.timing[i, 0], survey.timing[i, 1])[0])
    for i in range(len(survey.age)):
        a = survey.age[i]
        predicted = _calibrate(survey, estimates, i, a < power_ages, least_se)
        for y in range(years):
            if estimates.precision[i, y] > 0:
                cohort = y - a + ages - 1
                share = estimates.precision[i, y] * math.exp(-to_end_f[y, a])
                total[cohort] += share * (predicted[y] - to_end_z[y, a])
                weight[cohort] += share
    return total, weight


@kernel_step
def _end_cell(cohort: int, years: int, ages: int) -> tuple[int, int]:
    """The last year and age in which a cohort is caught."""
    y = min(cohort, years - 1)
    return y, y - cohort + ages - 1


@kernel_part
def _back_calculate(catch: Floats, m: Floats, pope: bool, estimates: Estimates) -> tuple[Floats, Floats]:
    """Fill N and F. Returns the sums of F and of Z from each cell to the end of its cohort."""
    years, ages = catch.shape
    to_end_f = np.zeros((years + 1, ages + 1))
    to_end_z = np.zeros((years + 1, ages + 1))
    for y in range(years - 1, -1, -1):
        for a in range(ages):
            ends_cohort = y == years - 1 or a == ages - 1
            left = estimates.survivors[y - a + ages - 1] if ends_cohort else estimates.numbers[y + 1, a + 1]
            estimates.f[y, a] = 0.0
            estimates.numbers[y, a] = left * math.exp(m[y, a]) + catch[y, a] * math.exp(m[y, a] / 2)
            if catch[y, a] > 0 and left > 0:
                estimates.f[y, a] = f_from_survivors(catch[y, a], left, m[y, a], pope)[0]
                estimates.numbers[y, a] = left * math.exp(estimates.f[y, a] + m[y, a])
            to_end_f[y, a] = estimates.f[y, a] + to_end_f[y + 1, a + 1]
            to_end_z[y, a] = estimates.f[y, a] + m[y, a] + to_end_z[y + 1, a + 1]
    return to_end_f, to_end_z


@kernel_part
def _moments(survey: Survey, estimates: Estimates, i: int) -> tuple[float, int, float, float, float, float, float]:
    """Of x = ln N and u = ln index at 1 January: weight, count, both means, and the sums xx, xu and uu about them."""
    count = 0
    weight = x_mean = u_mean = xx = xu = uu = 0.0
    for y in range(len(estimates.numbers)):
        w = survey.weight[i, y]
        if w > 0 and estimates.numbers[y, survey.age[i]] > 0:
            dx = math.log(estimates.numbers[y, survey.age[i]]) - x_mean
            du = survey.log_observed[i, y] - estimates.log_alive[i, y] - u_mean
            spread = w * weight / (weight + w)
            weight += w
            count += 1
            x_mean += dx * w / weight
            u_mean += du * w / weight
            xx += spread * dx * dx
            xu += spread * dx * du
            uu += spread * du * du
    return weight, count, x_mean, u_mean, xx, xu, uu


@kernel_part
def _calibrate(survey: Survey, estimates: Estimates, i: int, power: bool, least_se: float) -> Floats:
    """Set one row's q, exponent and precisions. Returns the ln N that each of its values predicts."""
    predicted = np.zeros(len(estimates.numbers))
    weight, count, x_mean, u_mean, xx, xu, uu = _moments(survey, estimates, i)
    if survey.q_from[i] < 0 or weight <= 1:
        return predicted
    power = power and count >= FEWEST_FOR_POWER and weight > 2
    _, _, plateau_x, plateau_u, _, _, _ = _moments(survey, estimates, survey.q_from[i])
    b = xu / xx if power else 1.0
    estimates.exponent[i] = b
    estimates.log_q[i] = plateau_u - b * plateau_x
    freedom = weight - 1 - power  # the power model also estimates a slope
    squares = uu / b**2 - 2 * xu / b + xx + weight * ((u_mean - estimates.log_q[i]) / b - x_mean) ** 2
    for y in range(len(predicted)):
        if survey.weight[i, y] > 0:
            u = survey.log_observed[i, y] - estimates.log_alive[i, y]
            leverage = (u - u_mean) ** 2 / uu if power else 0.0
            variance = squares / freedom * (1 + 1 / weight + leverage)
            predicted[y] = (u - estimates.log_q[i]) / b
            if predicted[y] >= HIGHEST_LOG_NUMBERS:
                predicted[y] = HIGHEST_LOG_NUMBERS
                variance = NO_SAY_SE**2
            estimates.precision[i, y] = survey.weight[i, y] / max(variance, least_se**2)
    return predicted


@kernel_step
def _shrinkage(catch: Floats, m: Floats, estimates: Estimates, controls: Controls, cohort: int) -> tuple[float, float]:
    """The weighted sum of the estimates of ln survivors from mean F and from the mean population, and their weight."""
    years, ages = catch.shape
    y, a = _end_cell(cohort, years, ages)
    total = 0.0
    weight = 0.0
    mean_f = _mean_f_before(estimates.f, controls, y, a)
    if mean_f != 0 and catch[y, a] > 0:
        per_catch = survivors_per_catch(mean_f, m[y, a], False)[0]  # Baranov, always
        weight = controls.f_shrinkage_weight
        total = weight * math.log(catch[y, a] * per_catch)
    if controls.shrinks_population and a < controls.power_ages:
        taper = log_sum = log_squares = 0.0
        for year in range(years):
            if estimates.numbers[year, a + 1] > 0:
                x = math.log(estimates.numbers[year, a + 1])
                taper += controls.taper[year]
                log_sum += controls.taper[year] * x
                log_squares += controls.taper[year] * x * x
        precision = (taper - 1) / (log_squares - log_sum**2 / taper)
        total += precision * log_sum / taper
        weight += precision
    return total, weight


@kernel_step
def _mean_f_before(f: Floats, controls: Controls, y: int, a: int) -> float:
    """The mean of the positive F at younger ages, for the oldest age, or else in earlier years. 0 if there is none."""
    oldest = a == f.shape[1] - 1
    reach = min(controls.shrink_ages, a) if oldest else min(controls.shrink_years, y)
    total = 0.0
    count = 0
    for back in range(1, reach + 1):
        earlier = f[y, a - back] if oldest else f[y - back, a]
        total += earlier
        if earlier > 0:
            count += 1
    return total / count if count else 0.0
