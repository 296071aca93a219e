"""One cell of the N and F tables at a time, each with its exact derivatives.

Derivatives are carried forward alongside the values. Their last axis runs over the parameters
being estimated, and is empty when only the values are wanted. Throughout, `y`, `a` and `p` are
the positions of a year, an age and a parameter; `d_x` is the derivative of x by each parameter, and
`by_f` and `by_m` are the derivatives of ln(survivors per fish caught) by F and by M.
"""

import math
from typing import NamedTuple

from vpa.arrays import Floats
from vpa.cohort.catch_equation import (
    EXHAUSTING_F,
    f_from_numbers,
    f_from_plus_group,
    f_from_survivors,
    share_caught,
    survivors_per_catch,
)
from vpa.compiled import kernel_step


class Cohorts(NamedTuple):
    """The tables of a VPA. Numbers are at 1 January, and have a row for the year after the last catch."""

    numbers: Floats
    f: Floats
    m: Floats
    d_log_numbers: Floats
    d_f: Floats
    d_m: Floats  # by age alone


@kernel_step
def step_back(
    cohorts: Cohorts, y: int, a: int, catch: float, survivors: float, d_log_survivors: Floats, pope: bool
) -> None:
    """N and F from the catch and the survivors."""
    m = cohorts.m[y, a]
    f, by_f, by_m = 0.0, math.inf, 0.0
    if catch > 0:
        f, by_f, by_m = f_from_survivors(catch, survivors, m, pope)
    cohorts.f[y, a] = f
    cohorts.numbers[y, a] = survivors * math.exp(f + m)
    per_slope = 1 / by_f
    for p in range(len(d_log_survivors)):
        d_f = (d_log_survivors[p] - by_m * cohorts.d_m[a, p]) * per_slope
        cohorts.d_f[y, a, p] = d_f
        cohorts.d_log_numbers[y, a, p] = d_log_survivors[p] + d_f + cohorts.d_m[a, p]


@kernel_step
def from_given_survivors(
    cohorts: Cohorts, y: int, a: int, catch: float, survivors: float, d_survivors: Floats, pope: bool
) -> None:
    """N and F where the survivors are a parameter."""
    for p in range(len(d_survivors)):
        cohorts.d_log_numbers[y, a, p] = d_survivors[p] / survivors
    step_back(cohorts, y, a, catch, survivors, cohorts.d_log_numbers[y, a], pope)


@kernel_step
def numbers_from_f(cohorts: Cohorts, y: int, a: int, catch: float, pope: bool) -> None:
    """N from the catch and the F already in the cell."""
    f, m = cohorts.f[y, a], cohorts.m[y, a]
    cohorts.numbers[y, a] = 0.0
    by_f = -1.0
    by_m = -1.0
    if catch > 0:
        cohorts.numbers[y, a] = catch / share_caught(f, m, pope)
        _, by_f, by_m = survivors_per_catch(f, m, pope)
    for p in range(cohorts.d_f.shape[2]):
        cohorts.d_log_numbers[y, a, p] = (by_f + 1) * cohorts.d_f[y, a, p] + (by_m + 1) * cohorts.d_m[a, p]


@kernel_step
def step_forward(cohorts: Cohorts, y: int, a: int, catch: float, pope: bool) -> None:
    """F from the catch and the N already in the cell, and then next year's N."""
    m = cohorts.m[y, a]
    f, by_f, by_m = 0.0, math.inf, 0.0
    if catch > 0:
        f = f_from_numbers(catch, cohorts.numbers[y, a], m, pope)
        if f < EXHAUSTING_F:
            _, by_f, by_m = survivors_per_catch(f, m, pope)
    cohorts.f[y, a] = f
    cohorts.numbers[y + 1, a + 1] = cohorts.numbers[y, a] * math.exp(-f - m)
    for p in range(cohorts.d_f.shape[2]):
        d_f = (cohorts.d_log_numbers[y, a, p] - (by_m + 1) * cohorts.d_m[a, p]) / (by_f + 1)
        cohorts.d_f[y, a, p] = d_f
        cohorts.d_log_numbers[y + 1, a + 1, p] = cohorts.d_log_numbers[y, a, p] - d_f - cohorts.d_m[a, p]


@kernel_step
def scale_f(cohorts: Cohorts, y: int, a: int, source: int, ratio: float, d_ratio: Floats) -> None:
    """F as a multiple of the F at another age, or at the same age."""
    for p in range(len(d_ratio)):
        cohorts.d_f[y, a, p] = ratio * cohorts.d_f[y, source, p] + d_ratio[p] * cohorts.f[y, source]
    cohorts.f[y, a] = ratio * cohorts.f[y, source]


@kernel_step
def mean_f(cohorts: Cohorts, y: int, a: int, count: int) -> None:
    """F as the mean over the `count` ages below."""
    cohorts.f[y, a] = 0.0
    for young in range(a - count, a):
        cohorts.f[y, a] += cohorts.f[y, young] / count
    for p in range(cohorts.d_f.shape[2]):
        cohorts.d_f[y, a, p] = 0.0
        for young in range(a - count, a):
            cohorts.d_f[y, a, p] += cohorts.d_f[y, young, p] / count


@kernel_step
def pooled_f(cohorts: Cohorts, y: int, a: int, count: int) -> None:
    """F of the `count` ages below taken as one group: equation 1 of Miyabe (1991), with M by age."""
    unfished = 0.0
    fished = 0.0
    for young in range(a - count, a):
        unfished += cohorts.numbers[y, young] * math.exp(-cohorts.m[y, young])
        fished += cohorts.numbers[y, young] * math.exp(-cohorts.m[y, young] - cohorts.f[y, young])
    cohorts.f[y, a] = math.log(unfished / fished)
    for p in range(cohorts.d_f.shape[2]):
        cohorts.d_f[y, a, p] = 0.0
    for young in range(a - count, a):
        left = cohorts.numbers[y, young] * math.exp(-cohorts.m[y, young])
        before = left / unfished
        after = left * math.exp(-cohorts.f[y, young]) / fished
        for p in range(cohorts.d_f.shape[2]):
            d_log_left = cohorts.d_log_numbers[y, young, p] - cohorts.d_m[young, p]
            cohorts.d_f[y, a, p] += (before - after) * d_log_left + after * cohorts.d_f[y, young, p]


@kernel_step
def split_plus_group(cohorts: Cohorts, y: int, catch: Floats, ratio: float, d_ratio: Floats, pope: bool) -> None:
    """The oldest true age and the plus group from next year's plus group: equation 2 of Miyabe (1991)."""
    plus = len(catch) - 1
    a = plus - 1
    survivors = cohorts.numbers[y + 1, plus]
    f = f_from_plus_group(catch[a], catch[plus], survivors, cohorts.m[y, a], cohorts.m[y, plus], ratio, pope)
    young, young_by_f, young_by_m = survivors_per_catch(f, cohorts.m[y, a], pope)
    old, old_by_f, old_by_m = survivors_per_catch(ratio * f, cohorts.m[y, plus], pope)
    young *= catch[a] / survivors
    old *= catch[plus] / survivors
    cohorts.f[y, a] = f
    slope = young * young_by_f + old * old_by_f * ratio
    for p in range(len(d_ratio)):
        through_young = young * young_by_m * cohorts.d_m[a, p]
        through_old = old * (old_by_m * cohorts.d_m[plus, p] + old_by_f * f * d_ratio[p])
        cohorts.d_f[y, a, p] = (cohorts.d_log_numbers[y + 1, plus, p] - (through_young + through_old)) / slope
    scale_f(cohorts, y, plus, a, ratio, d_ratio)
    numbers_from_f(cohorts, y, a, catch[a], pope)
    numbers_from_f(cohorts, y, plus, catch[plus], pope)


@kernel_step
def share_plus_group(cohorts: Cohorts, y: int, catch: Floats, ratio: float, d_ratio: Floats, pope: bool) -> None:
    """The same two cells, with the survivors shared as C(oldest true age) : C(plus group) / ratio.

    This closed form is exact for a ratio of 1 and equal M, and approximate otherwise.
    """
    plus = len(catch) - 1
    young = catch[plus - 1] / (catch[plus - 1] + catch[plus] / ratio)
    for a, share, by_log_ratio in ((plus - 1, young, 1 - young), (plus, 1 - young, -young)):
        d_log_survivors = cohorts.d_log_numbers[y, a]  # the cell's own row serves as scratch space
        for p in range(len(d_ratio)):
            d_log_survivors[p] = cohorts.d_log_numbers[y + 1, plus, p] + by_log_ratio * d_ratio[p] / ratio
        step_back(cohorts, y, a, catch[a], share * cohorts.numbers[y + 1, plus], d_log_survivors, pope)
    scale_f(cohorts, y, plus, plus - 1, ratio, d_ratio)
