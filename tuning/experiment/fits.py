"""ADAPT with a CPUE exponent, fitted to data drawn from the truth. The true exponent is 1."""

from typing import NamedTuple

import numpy as np

from tuning.adapt.method import Adapt
from tuning.adapt.parameters import Parameter
from tuning.experiment.truth import YEARS, Truth, sliced
from tuning.index import Index
from tuning.model import Fit, Model
from vpa.arrays import Floats
from vpa.cohort.rules import Rules, Terminal
from vpa.growth import Growth
from vpa.slicing import pooled_ages
from vpa.stock import Stock

FIRST_CPUE_YEAR = 1970
CPUE_AGES = ((4, 7), (8, 12))
FIRST_LONGLINE_AGE = 2  # younger fish are in no length sample of the indices
TREND_YEAR = 1960
ADULT_AGE = 8
REFERENCE_AGE = 5  # of the last year's selectivity
PLUS_AGE = 15  # with true edges
OLDEST_AGE = 20  # with the rules of 1990, which have no plus group
ESTIMATED_AGES = (5, 8, 11, 14, 19)  # with the rules of 1990


class Sampling(NamedTuple):
    length_cv: float
    measured: int  # fish a year
    cpue_sd: float  # on the log scale
    seed: int


class Case(NamedTuple):
    """What the assessment gets right, and what wrong."""

    true_edges: bool  # the true F-ratio and last year's selectivity, or else the rules of 1990
    growth: Growth | None  # how the fish really grow, if they are sliced; None gives their true ages
    m: float | None  # the M assumed; None is the true one


class Outcome(NamedTuple):
    """Each bias is relative to the truth."""

    b: float  # the CPUE exponent
    level_bias: float  # of adults in the last year
    trend_bias: float  # of their ratio to `TREND_YEAR`
    recruitment_variability_bias: float  # of the sd of yearly changes in ln recruitment


def one_fit(truth: Truth, sampling: Sampling, case: Case, replicate: int) -> Outcome:
    """Every case draws the same random numbers for a replicate. All NaN if the fit does not converge."""
    length_rng = np.random.default_rng([sampling.seed, replicate, 6])
    cpue_rng = np.random.default_rng([sampling.seed, replicate, 7])
    catch = truth.catch
    seen = truth.numbers.copy()
    seen[:, :FIRST_LONGLINE_AGE] = 0
    if case.growth is not None:
        catch = sliced(catch, case.growth, sampling.length_cv, sampling.measured, length_rng)
        seen = sliced(seen, case.growth, sampling.length_cv, sampling.measured, length_rng)
    indices = tuple(_index(seen, ages, sampling.cpue_sd, cpue_rng) for ages in CPUE_AGES)
    method = _with_true_edges(truth) if case.true_edges else _with_rules_of_1990(truth)
    model = Model(_stock(catch, truth, case), indices, method)
    fit = method.fit(model, {})
    if not fit.converged:
        return Outcome(np.nan, np.nan, np.nan, np.nan)
    return _outcome(fit, truth, case)


def _stock(catch_from_age_0: Floats, truth: Truth, case: Case) -> Stock:
    catch = catch_from_age_0[:, 1:]
    if case.true_edges:
        catch = pooled_ages(catch, 0, PLUS_AGE - 1)
        _, m = truth.rates(PLUS_AGE)
    else:
        catch = catch[:, :OLDEST_AGE]
        _, m = truth.rates(OLDEST_AGE + 1)
        m = m[:, :OLDEST_AGE]
    if case.m is not None:
        m = np.full(catch.shape, case.m)
    ages = np.arange(1, catch.shape[1] + 1)
    catch = np.maximum(catch, 1)  # a zero would imply an empty cohort
    return Stock.in_numbers(YEARS, ages, catch, m, plus_group=case.true_edges)


def _index(seen_from_age_0: Floats, ages: tuple[int, int], sd: float, rng: np.random.Generator) -> Index:
    first, last = ages
    cpue = seen_from_age_0[:, first : last + 1].sum(axis=1) * rng.lognormal(0, sd, len(YEARS))
    cpue[YEARS < FIRST_CPUE_YEAR] = np.nan
    return Index(f"{first}-{last}", cpue, ages, exponent="shared", residuals="scaled", catchability="matched_mean")


def _true_selectivity(truth: Truth) -> dict[int, Terminal]:
    """The last year's F at each age below the plus group, as its true ratio to that at the reference age."""
    f, _ = truth.rates(PLUS_AGE)
    ratios = f[-1] / f[-1, REFERENCE_AGE - 1]
    return {age: Terminal("ratio", ratios[age - 1], REFERENCE_AGE) for age in range(1, PLUS_AGE)}


def _with_true_edges(truth: Truth) -> Adapt:
    """The F-ratio and the last year's selectivity are true, so only the data can mislead."""
    f, _ = truth.rates(PLUS_AGE)
    terminal = _true_selectivity(truth)
    terminal[REFERENCE_AGE] = Terminal("f", f[-1, REFERENCE_AGE - 1])
    f_ratios = f[:, -1] / f[:, -2]
    parameters = {f"f_ratio_{year}": Parameter(ratio) for year, ratio in zip(YEARS, f_ratios, strict=True)}
    return Adapt(Rules(terminal), parameters=parameters)


def _with_rules_of_1990(truth: Truth) -> Adapt:
    """Survivors are estimated at five ages and interpolated between, and numbers past the oldest age are constant."""
    true_selectivity = _true_selectivity(truth)
    terminal = {}
    for age in range(1, OLDEST_AGE):
        if age < REFERENCE_AGE:
            terminal[age] = true_selectivity[age]
        elif age in ESTIMATED_AGES:
            terminal[age] = Terminal("n", truth.numbers[-1, age] * 0.8)  # where the search starts
        else:
            terminal[age] = Terminal("interpolate")
    return Adapt(Rules(terminal, oldest="constant_numbers", oldest_numbers=truth.numbers[-1, OLDEST_AGE + 1]))


def _outcome(fit: Fit, truth: Truth, case: Case) -> Outcome:
    adults = fit.numbers[:-1, ADULT_AGE - 1 :].sum(axis=1)
    true_adults = truth.numbers[:, ADULT_AGE:] if case.true_edges else truth.numbers[:, ADULT_AGE : OLDEST_AGE + 1]
    level = adults / true_adults.sum(axis=1)
    return Outcome(
        b=fit.values["b"],
        level_bias=level[-1] - 1,
        trend_bias=level[-1] / level[TREND_YEAR - YEARS[0]] - 1,
        recruitment_variability_bias=_variability(fit.recruitment) / _variability(truth.numbers[:, 1]) - 1,
    )


def _variability(recruits: Floats) -> float:
    """The last cohorts are left out: they rest on the terminal rules, not on their catches."""
    return np.diff(np.log(recruits[:-ADULT_AGE])).std()
