"""One cell of the N and F tables at a time, each with its exact derivatives.

Derivatives are carried forward alongside the values. Their last axis runs over the parameters
being estimated, and is empty when only the values are wanted.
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
def step_back(t: Cohorts, y: int, a: int, catch: float, survivors: float, d_log_survivors: Floats, pope: bool) -> None:
    """N and F from the catch and the survivors."""
    m = t.m[y, a]
    f, by_f, by_m = 0.0, math.inf, 0.0
    if catch > 0:
        f, by_f, by_m = f_from_survivors(catch, survivors, m, pope)
    t.f[y, a] = f
    t.numbers[y, a] = survivors * math.exp(f + m)
    per_slope = 1 / by_f
    for p in range(len(d_log_survivors)):
        d_f = (d_log_survivors[p] - by_m * t.d_m[a, p]) * per_slope
        t.d_f[y, a, p] = d_f
        t.d_log_numbers[y, a, p] = d_log_survivors[p] + d_f + t.d_m[a, p]


@kernel_step
def from_given_survivors(
    t: Cohorts, y: int, a: int, catch: float, survivors: float, d_survivors: Floats, pope: bool
) -> None:
    """N and F where the survivors are a parameter."""
    for p in range(len(d_survivors)):
        t.d_log_numbers[y, a, p] = d_survivors[p] / survivors
    step_back(t, y, a, catch, survivors, t.d_log_numbers[y, a], pope)


@kernel_step
def numbers_from_f(t: Cohorts, y: int, a: int, catch: float, pope: bool) -> None:
    """N from the catch and the F already in the cell."""
    f, m = t.f[y, a], t.m[y, a]
    t.numbers[y, a], by_f, by_m = 0.0, -1.0, -1.0
    if catch > 0:
        t.numbers[y, a] = catch / share_caught(f, m, pope)
        _, by_f, by_m = survivors_per_catch(f, m, pope)
    for p in range(t.d_f.shape[2]):
        t.d_log_numbers[y, a, p] = (by_f + 1) * t.d_f[y, a, p] + (by_m + 1) * t.d_m[a, p]


@kernel_step
def step_forward(t: Cohorts, y: int, a: int, catch: float, pope: bool) -> None:
    """F from the catch and the N already in the cell, and then next year's N."""
    m = t.m[y, a]
    f, by_f, by_m = 0.0, math.inf, 0.0
    if catch > 0:
        f = f_from_numbers(catch, t.numbers[y, a], m, pope)
        if f < EXHAUSTING_F:
            _, by_f, by_m = survivors_per_catch(f, m, pope)
    t.f[y, a] = f
    t.numbers[y + 1, a + 1] = t.numbers[y, a] * math.exp(-f - m)
    for p in range(t.d_f.shape[2]):
        d_f = (t.d_log_numbers[y, a, p] - (by_m + 1) * t.d_m[a, p]) / (by_f + 1)
        t.d_f[y, a, p] = d_f
        t.d_log_numbers[y + 1, a + 1, p] = t.d_log_numbers[y, a, p] - d_f - t.d_m[a, p]


@kernel_step
def scale_f(t: Cohorts, y: int, a: int, source: int, ratio: float, d_ratio: Floats) -> None:
    """F as a multiple of the F at another age, or at the same age."""
    for p in range(len(d_ratio)):
        t.d_f[y, a, p] = ratio * t.d_f[y, source, p] + d_ratio[p] * t.f[y, source]
    t.f[y, a] = ratio * t.f[y, source]


@kernel_step
def mean_f(t: Cohorts, y: int, a: int, count: int) -> None:
    """F as the mean over the `count` ages below."""
    t.f[y, a] = 0.0
    for young in range(a - count, a):
        t.f[y, a] += t.f[y, young] / count
    for p in range(t.d_f.shape[2]):
        t.d_f[y, a, p] = 0.0
        for young in range(a - count, a):
            t.d_f[y, a, p] += t.d_f[y, young, p] / count


@kernel_step
def pooled_f(t: Cohorts, y: int, a: int, count: int) -> None:
    """F of the `count` ages below taken as one group: equation 1 of Miyabe (1991), with M by age."""
    unfished, fished = 0.0, 0.0
    for young in range(a - count, a):
        unfished += t.numbers[y, young] * math.exp(-t.m[y, young])
        fished += t.numbers[y, young] * math.exp(-t.m[y, young] - t.f[y, young])
    t.f[y, a] = math.log(unfished / fished)
    for p in range(t.d_f.shape[2]):
        t.d_f[y, a, p] = 0.0
    for young in range(a - count, a):
        left = t.numbers[y, young] * math.exp(-t.m[y, young])
        before, after = left / unfished, left * math.exp(-t.f[y, young]) / fished
        for p in range(t.d_f.shape[2]):
            d_log_left = t.d_log_numbers[y, young, p] - t.d_m[young, p]
            t.d_f[y, a, p] += (before - after) * d_log_left + after * t.d_f[y, young, p]


@kernel_step
def split_plus_group(t: Cohorts, y: int, catch: Floats, ratio: float, d_ratio: Floats, pope: bool) -> None:
    """The oldest true age and the plus group from next year's plus group: equation 2 of Miyabe (1991)."""
    plus = len(catch) - 1
    a = plus - 1
    f = f_from_plus_group(catch[a], catch[plus], t.numbers[y + 1, plus], t.m[y, a], t.m[y, plus], ratio, pope)
    young, young_by_f, young_by_m = survivors_per_catch(f, t.m[y, a], pope)
    old, old_by_f, old_by_m = survivors_per_catch(ratio * f, t.m[y, plus], pope)
    young *= catch[a] / t.numbers[y + 1, plus]
    old *= catch[plus] / t.numbers[y + 1, plus]
    t.f[y, a] = f
    for p in range(len(d_ratio)):
        others = young * young_by_m * t.d_m[a, p] + old * (old_by_m * t.d_m[plus, p] + old_by_f * f * d_ratio[p])
        t.d_f[y, a, p] = (t.d_log_numbers[y + 1, plus, p] - others) / (young * young_by_f + old * old_by_f * ratio)
    scale_f(t, y, plus, a, ratio, d_ratio)
    numbers_from_f(t, y, a, catch[a], pope)
    numbers_from_f(t, y, plus, catch[plus], pope)


@kernel_step
def share_plus_group(t: Cohorts, y: int, catch: Floats, ratio: float, d_ratio: Floats, pope: bool) -> None:
    """The same two cells, with the survivors shared as C(oldest true age) : C(plus group) / ratio.

    This closed form is exact for a ratio of 1 and equal M, and approximate otherwise.
    """
    plus = len(catch) - 1
    young = catch[plus - 1] / (catch[plus - 1] + catch[plus] / ratio)
    for a, share, by_log_ratio in ((plus - 1, young, 1 - young), (plus, 1 - young, -young)):
        d_log_survivors = t.d_log_numbers[y, a]  # the cell's own row serves as scratch space
        for p in range(len(d_ratio)):
            d_log_survivors[p] = t.d_log_numbers[y + 1, plus, p] + by_log_ratio * d_ratio[p] / ratio
        step_back(t, y, a, catch[a], share * t.numbers[y + 1, plus], d_log_survivors, pope)
    scale_f(t, y, plus, plus - 1, ratio, d_ratio)
