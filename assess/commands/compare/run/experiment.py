"""The methods of 1990 against a known truth: the operating model's 1952-1988, with CPUE proportional to numbers.

Lengths are drawn around Kirkwood's curve, or around another curve, and are always sliced by Kirkwood's.
"""

import itertools
from typing import NamedTuple

import numpy as np
import pandas as pd

from assess.commands.compare.schema import Experiment
from assess.commands.om.schema import AGES
from assess.management.operating_model.reference_set import by_age
from assess.results.result import Result
from assess.studies.growth import growth_curve
from tuning.adapt.method import Adapt
from tuning.adapt.parameters import Parameter
from tuning.index import Index
from tuning.model import Model
from tuning.parallel import in_parallel
from vpa.arrays import Floats
from vpa.cohort.rules import Rules, Terminal
from vpa.errors import InputError
from vpa.growth import GROWTH_CURVES, Growth
from vpa.slicing import length_given_age, pooled_ages, slicing_key
from vpa.stock import Stock

YEARS = np.arange(1952, 1989)
FIRST_CPUE_YEAR, TREND_YEAR = 1970, 1960
GROUPS = ((4, 7), (8, 12))
ADULT_AGE, PLUS_AGE, OLDEST_AGE = 8, 15, 20
EXPONENTS_OF_1990 = (2.3, 3.9)
KIRKWOOD = GROWTH_CURVES["sbt_kirkwood_1983"]
EDGES = np.r_[-1e3, np.arange(20.0, 232, 2), 1e3]
AGEINGS = ("true ages", "sliced", "sliced with the wrong growth")
RULES = ("true edges", "rules of 1990")


class Truth(NamedTuple):
    """By year, and age from 0. The catch is spread through the year, as a VPA assumes."""

    numbers: Floats
    catch: Floats
    survivors: Floats

    def rates(self, last: int) -> tuple[Floats, Floats]:
        """F and M at ages 1 to `last`, the last a plus group."""
        numbers, catch, survivors = (pooled_ages(table[:, 1:], 0, last - 1) for table in self)
        z = np.log(numbers / survivors)
        f = z * catch / (numbers - survivors)
        return f, z - f


def truth_of(om: Result) -> Truth:
    """The best cell's numbers and M, with the catches that Baranov's equation needs to give those numbers."""
    tables = om.tables
    table = tables["best_numbers"].set_index("year").reindex([*YEARS, YEARS[-1] + 1])
    if table.isna().any(axis=None):
        raise InputError(f"The experiment needs an operating model that covers {YEARS[0]}-{YEARS[-1] + 1}.")
    best = tables["cells"].set_index("cell")["weight"].idxmax()
    m = by_age(tables["cell_ages"].query(f"cell == {best} and quantity == 'm'"))[0]
    numbers, later = by_age(table)[:-1], by_age(table)[1:]
    merging = numbers[:, -2:] * np.exp(-m[-2:])  # the two oldest groups share the plus group's F
    survivors = np.c_[later[:, 1:-1], later[:, -1:] * merging / merging.sum(axis=1, keepdims=True)]
    z = np.log(numbers / survivors)
    return Truth(numbers, np.maximum(1 - m / z, 0) * (numbers - survivors), survivors)


def _as_aged(by_true_age: Floats, growth: Growth | None, section: Experiment, rng: np.random.Generator) -> Floats:
    """Each year's fish, measured in a sample and sliced at mid-year; without `growth`, their true ages."""
    if growth is None:
        return by_true_age
    mean = growth.length(np.arange(AGES, dtype=np.float64) + 0.5)
    lengths = by_true_age @ length_given_age(EDGES[:-1], EDGES[1:], mean, section.length_cv * mean).T
    totals = lengths.sum(axis=1, keepdims=True)
    sampled = rng.multinomial(section.measured, lengths / totals) * totals / section.measured
    return sampled @ slicing_key(EDGES[:-1], EDGES[1:], KIRKWOOD.length(np.arange(1.0, AGES)))


def _method(truth: Truth, rules: str) -> Adapt:
    """With `true edges`, the F-ratio and the last year's selectivity are true, so only the data can mislead."""
    f, _ = truth.rates(PLUS_AGE)
    ratios = {age: Terminal("ratio", f[-1, age - 1] / f[-1, 4], 5) for age in range(1, PLUS_AGE)}
    if rules == RULES[0]:
        by_year = {f"f_ratio_{year}": Parameter(ratio) for year, ratio in zip(YEARS, f[:, -1] / f[:, -2], strict=True)}
        return Adapt(Rules(ratios | {5: Terminal("f", f[-1, 4])}), parameters=by_year)
    estimated = {age: Terminal("n", truth.numbers[-1, age] * 0.8) for age in (5, 8, 11, 14, 19)}
    terminal = {
        age: ratios[age] if age < 5 else estimated.get(age, Terminal("interpolate")) for age in range(1, OLDEST_AGE)
    }
    return Adapt(Rules(terminal, oldest="constant_numbers", oldest_numbers=truth.numbers[-1, OLDEST_AGE + 1]))


def _one_fit(
    truth: Truth, section: Experiment, rules: str, ageing: str, m: float | None, replicate: int
) -> list[float]:
    rng, noise = (
        np.random.default_rng([section.seed, replicate, 6]),
        np.random.default_rng([section.seed, replicate, 7]),
    )
    growth = dict(zip(AGEINGS, (None, KIRKWOOD, growth_curve(section.other_growth)), strict=True))[ageing]
    catch, seen = (
        _as_aged(table, growth, section, rng)[:, 1:] for table in (truth.catch, truth.numbers * (np.arange(AGES) > 1))
    )
    plus = rules == RULES[0]
    catch = np.maximum(pooled_ages(catch, 0, PLUS_AGE - 1) if plus else catch[:, :OLDEST_AGE], 1)
    mortality = (
        truth.rates(PLUS_AGE if plus else OLDEST_AGE + 1)[1][:, : catch.shape[1]]
        if m is None
        else np.full(catch.shape, m)
    )
    stock = Stock.in_numbers(YEARS, np.arange(1, catch.shape[1] + 1), catch, mortality, plus_group=plus)
    indices = tuple(
        Index(
            f"{first}-{last}",
            np.where(
                YEARS >= FIRST_CPUE_YEAR,
                seen[:, first - 1 : last].sum(axis=1) * noise.lognormal(0, section.cpue_sd, len(YEARS)),
                np.nan,
            ),
            (first, last),
            exponent="shared",
            residuals="scaled",
            catchability="matched_mean",
        )
        for first, last in GROUPS
    )
    model = Model(stock, indices, _method(truth, rules))
    fit = model.method.fit(model, {})
    adults, true_adults = (
        fit.numbers[:-1, ADULT_AGE - 1 :].sum(axis=1),
        truth.numbers[:, ADULT_AGE : None if plus else OLDEST_AGE + 1].sum(axis=1),
    )
    level, base = adults / true_adults, TREND_YEAR - YEARS[0]
    converged = slice(-ADULT_AGE)  # the last cohorts rest on the terminal rules, not on their catches
    variability = [np.diff(np.log(recruits[converged])).std() for recruits in (fit.recruitment, truth.numbers[:, 1])]
    return (
        [fit.values["b"], level[-1] - 1, level[-1] / level[base] - 1, variability[0] / variability[1] - 1]
        if fit.converged
        else [np.nan] * 4
    )


def run_experiment(om: Result, section: Experiment, jobs: int | None) -> pd.DataFrame:
    """Medians over the replicates.

    Bias is relative: of ages 8+ in 1988, of their ratio to 1960, and of the sd of changes in ln recruitment.
    """
    truth = truth_of(om)
    cases = list(itertools.product(RULES, AGEINGS, [None, *section.natural_mortality]))
    runs = [(*case, replicate) for case in cases for replicate in range(section.replicates)]
    found = np.reshape(
        in_parallel(lambda run: _one_fit(truth, section, *run), runs, jobs, "The methods of 1990"), (len(cases), -1, 4)
    )
    rows = []
    for (rules, ageing, m), outcomes in zip(cases, found, strict=True):
        table = pd.DataFrame(outcomes, columns=["b", "level_bias", "trend_bias", "recruitment_variability_bias"])
        spread = {
            "b_p10": table["b"].quantile(0.1),
            "b_p90": table["b"].quantile(0.9),
            "failed": int(table["b"].isna().sum()),
        }
        rows.append(
            {"rules": rules, "ages": ageing, "m": "true" if m is None else f"{m:g}", **table.median(), **spread}
        )
    return pd.DataFrame(rows)


def verdict(table: pd.DataFrame) -> str:
    """The answer to the question left open in 1990."""
    alone, with_rules = (table[(table["rules"] == rules) & (table["ages"] != AGEINGS[0])]["b"] for rules in RULES)
    low, high = EXPONENTS_OF_1990
    return (
        f"Slicing and a wrong M alone {'can' if alone.max() >= low else 'do not'} produce the exponents of 1990 "
        f"({low} to {high}): in simulation "
        f"they give medians of {alone.min():.2f} to {alone.max():.2f} where the truth is 1. With the oldest-age "
        f"and terminal rules of 1990 as well, "
        f"they give {with_rules.min():.2f} to {with_rules.max():.2f}."
    ) + (f" {failed} fits did not converge and are left out." if (failed := table["failed"].sum()) else "")
