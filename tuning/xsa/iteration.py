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
def run_xsa(catch: Floats, m: Floats, survey: Survey, c: Controls) -> tuple[Estimates, int, float]:
    """The estimates, the number of passes, and the last change in ln survivors."""
    years, ages = catch.shape
    rows, cohorts = len(survey.age), years + ages - 1
    by_cell, by_value = (years, ages), (rows, years)
    e = Estimates(
        np.zeros(by_cell),
        np.zeros(by_cell),
        np.ones(cohorts),
        np.zeros(rows),
        np.ones(rows),
        np.zeros(by_value),
        np.zeros(by_value),
    )
    for cohort in range(cohorts):
        y, a = _end_cell(cohort, years, ages)
        e.survivors[cohort] = max(1.0, catch[y, a])
    for number in range(1, c.most_passes + 1):
        to_end_f, to_end_z = _back_calculate(catch, m, c.pope, e)
        total, weight = np.zeros(cohorts), np.zeros(cohorts)
        for i in range(rows):
            for y in range(years):
                z = e.f[y, survey.age[i]] + m[y, survey.age[i]]
                e.log_alive[i, y] = math.log(share_alive(z, survey.timing[i, 0], survey.timing[i, 1])[0])
        for i in range(rows):
            a = survey.age[i]
            predicted = _calibrate(survey, e, i, a < c.power_ages and number > PASSES_BEFORE_POWER, c.least_se)
            for y in range(years):
                if e.precision[i, y] > 0:
                    share = e.precision[i, y] * math.exp(-to_end_f[y, a])
                    total[y - a + ages - 1] += share * (predicted[y] - to_end_z[y, a])
                    weight[y - a + ages - 1] += share
        change = 0.0
        for cohort in range(cohorts):
            extra_total, extra_weight = _shrinkage(catch, m, e, c, cohort)
            known = weight[cohort] + extra_weight
            renewed = math.exp((total[cohort] + extra_total) / known) if known != 0 else 0.0
            if renewed != e.survivors[cohort]:
                step = abs(math.log(renewed / e.survivors[cohort]))
                change = np.inf if math.isnan(step) else max(change, step)
            e.survivors[cohort] = renewed
        if change < TOLERANCE and number > PASSES_BEFORE_POWER:
            break
    return e, number, change


@kernel_step
def _end_cell(cohort: int, years: int, ages: int) -> tuple[int, int]:
    y = min(cohort, years - 1)
    return y, y - cohort + ages - 1


@kernel_part
def _back_calculate(catch: Floats, m: Floats, pope: bool, e: Estimates) -> tuple[Floats, Floats]:
    """Fill N and F. Returns the sums of F and of Z from each cell to the end of its cohort."""
    years, ages = catch.shape
    to_end_f, to_end_z = np.zeros((years + 1, ages + 1)), np.zeros((years + 1, ages + 1))
    for y in range(years - 1, -1, -1):
        for a in range(ages):
            left = e.survivors[y - a + ages - 1] if y == years - 1 or a == ages - 1 else e.numbers[y + 1, a + 1]
            e.f[y, a], e.numbers[y, a] = 0.0, left * math.exp(m[y, a]) + catch[y, a] * math.exp(m[y, a] / 2)
            if catch[y, a] > 0 and left > 0:
                e.f[y, a] = f_from_survivors(catch[y, a], left, m[y, a], pope)[0]
                e.numbers[y, a] = left * math.exp(e.f[y, a] + m[y, a])
            to_end_f[y, a] = e.f[y, a] + to_end_f[y + 1, a + 1]
            to_end_z[y, a] = e.f[y, a] + m[y, a] + to_end_z[y + 1, a + 1]
    return to_end_f, to_end_z


@kernel_part
def _moments(survey: Survey, e: Estimates, i: int) -> tuple[float, int, float, float, float, float, float]:
    """Of x = ln N and u = ln index at 1 January: weight, count, both means, and the sums xx, xu and uu about them."""
    weight, count, x_mean, u_mean, xx, xu, uu = 0.0, 0, 0.0, 0.0, 0.0, 0.0, 0.0
    for y in range(len(e.numbers)):
        w = survey.weight[i, y]
        if w > 0 and e.numbers[y, survey.age[i]] > 0:
            dx, du = (
                math.log(e.numbers[y, survey.age[i]]) - x_mean,
                survey.log_observed[i, y] - e.log_alive[i, y] - u_mean,
            )
            spread = w * weight / (weight + w)
            weight, count = weight + w, count + 1
            x_mean, u_mean = x_mean + dx * w / weight, u_mean + du * w / weight
            xx, xu, uu = xx + spread * dx * dx, xu + spread * dx * du, uu + spread * du * du
    return weight, count, x_mean, u_mean, xx, xu, uu


@kernel_part
def _calibrate(survey: Survey, e: Estimates, i: int, power: bool, least_se: float) -> Floats:
    """Set one row's q, exponent and precisions. Returns the ln N that each of its values predicts."""
    predicted = np.zeros(len(e.numbers))
    weight, count, x_mean, u_mean, xx, xu, uu = _moments(survey, e, i)
    if survey.q_from[i] < 0 or weight <= 1:
        return predicted
    power = power and count >= FEWEST_FOR_POWER and weight > 2
    _, _, plateau_x, plateau_u, _, _, _ = _moments(survey, e, survey.q_from[i])
    b = xu / xx if power else 1.0
    e.exponent[i], e.log_q[i] = b, plateau_u - b * plateau_x
    squares = uu / b**2 - 2 * xu / b + xx + weight * ((u_mean - e.log_q[i]) / b - x_mean) ** 2
    for y in range(len(predicted)):
        if survey.weight[i, y] > 0:
            u = survey.log_observed[i, y] - e.log_alive[i, y]
            variance = squares / (weight - 1 - power) * (1 + 1 / weight + ((u - u_mean) ** 2 / uu if power else 0.0))
            predicted[y] = (u - e.log_q[i]) / b
            if predicted[y] >= 30:  # a slope near 0 predicts absurd numbers, which then get no say
                predicted[y], variance = 30.0, 99.99**2
            e.precision[i, y] = survey.weight[i, y] / max(variance, least_se**2)
    return predicted


@kernel_step
def _shrinkage(catch: Floats, m: Floats, e: Estimates, c: Controls, cohort: int) -> tuple[float, float]:
    """The weighted sum of the estimates of ln survivors from mean F and from the mean population, and their weight."""
    years, ages = catch.shape
    y, a = _end_cell(cohort, years, ages)
    total, weight, f_sum, f_count = 0.0, 0.0, 0.0, 0
    for back in range(1, 1 + (min(c.shrink_ages, a) if a == ages - 1 else min(c.shrink_years, y))):
        f = e.f[y, a - back] if a == ages - 1 else e.f[y - back, a]
        f_sum, f_count = f_sum + f, f_count + (f > 0)
    if f_count and catch[y, a] > 0:
        weight = c.f_shrinkage_weight
        total = weight * math.log(
            catch[y, a] * survivors_per_catch(f_sum / f_count, m[y, a], False)[0]
        )  # Baranov, always
    if c.shrinks_population and a < c.power_ages:
        taper, first, second = 0.0, 0.0, 0.0
        for year in range(years):
            if e.numbers[year, a + 1] > 0:
                x = math.log(e.numbers[year, a + 1])
                taper, first, second = taper + c.taper[year], first + c.taper[year] * x, second + c.taper[year] * x * x
        precision = (taper - 1) / (second - first**2 / taper)
        total, weight = total + precision * first / taper, weight + precision
    return total, weight
