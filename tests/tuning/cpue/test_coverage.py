"""Each family on simulated fleets: does it recover the true trend, and do its 95% intervals hold the truth?

`pytest -m slow -s tests/tuning/cpue/test_coverage.py` prints the figures.
"""

from typing import get_args

import numpy as np
import pandas as pd
import pytest

from tuning.cpue.fleets import AREAS, TWEEDIE_POWER, presence_of, simulate_fleet
from tuning.cpue.formula import parse_formula
from tuning.cpue.options import Family
from tuning.cpue.standardise import nominal_cpue, standardise

FAMILIES = get_args(Family)
FIXED = "year + area + vessel"
RANDOM = "year + area + (1|vessel)"


def true_index(fleet, truth, formula):
    """By year, with equal weight on each area, and on each vessel or else for the vessel whose luck is 0."""
    luck = fleet.luck if formula == FIXED else np.zeros(1)
    linear = fleet.log_abundance[:, None] + np.add.outer(AREAS, luck).ravel()
    if truth == "presence":
        return presence_of(linear).mean(axis=1)
    if truth.startswith("delta"):
        return (presence_of(linear) * np.exp(linear)).mean(axis=1)
    return np.exp(linear.mean(axis=1))


def trend_error(index, true):
    """The error in the log of the last year over the first, read from a straight line through all the years."""
    return np.polyfit(np.linspace(0, 1, len(true)), np.log(index / true), 1)[0]


def trials(truth, family, formula, fleets, sets=3000):
    """A row for each fleet. A Tweedie is given its power, to save time; test_mixed.py checks the estimate of it."""
    power = TWEEDIE_POWER if family == "tweedie" else None
    rows = []
    for seed in range(fleets):
        fleet = simulate_fleet(seed, truth, sets)
        records = fleet.records
        constant = 0.1 * records["cpue"].mean() if family == "lognormal" and truth != family else 0.0
        fit = standardise(records, parse_formula(formula), family, constant, "sparse", shape=power)
        index = fit.index("refuse")
        true = true_index(fleet, truth, formula)
        nominal = (
            (records["catch"] > 0).groupby(records["year"]).mean() if truth == "presence" else nominal_cpue(records)
        )
        rows.append(
            {
                "zeros": (records["catch"] == 0).mean(),
                "covered": ((index["lower"] < true) & (true < index["upper"])).mean(),
                "level": np.log(index["index"] / true).mean(),
                "trend": trend_error(index["index"], true),
                "nominal": trend_error(nominal, true),
                "converged": all(part.glm.converged for part in fit.parts),
            }
        )
    found = pd.DataFrame(rows)
    figures = [f"{name} {found[name].mean():.3f} ({found[name].sem():.3f})" for name in found]
    print(f"\n{truth} fitted by {family}, {formula}: {', '.join(figures)}")
    return found


@pytest.mark.parametrize("formula", [FIXED, RANDOM])
@pytest.mark.parametrize("family", FAMILIES)
def test_each_family_finds_the_trend_that_nominal_cpue_hides(family, formula):
    found = trials(family, family, formula, fleets=6)
    assert found["converged"].all()
    assert abs(found["trend"].mean()) < 0.15
    assert found["nominal"].mean() > 0.25
    assert found["covered"].mean() > 0.8


@pytest.mark.slow
@pytest.mark.parametrize("formula", [FIXED, RANDOM])
@pytest.mark.parametrize("family", FAMILIES)
def test_intervals_cover_about_95_percent(family, formula):
    found = trials(family, family, formula, fleets=200)
    assert found["converged"].all()
    assert found["nominal"].mean() > 0.25
    assert 0.925 < found["covered"].mean() < 0.975
    # Random intercepts are shrunk, so a little of the drift towards lucky vessels stays in the index.
    assert abs(found["trend"].mean()) < (0.05 if formula == FIXED else 0.15 * found["nominal"].mean())


@pytest.mark.slow
def test_the_drift_that_random_intercepts_leave_goes_with_more_sets():
    assert abs(trials("delta_lognormal", "delta_lognormal", RANDOM, fleets=15, sets=30_000)["trend"].mean()) < 0.03


@pytest.mark.slow
@pytest.mark.parametrize(
    ("truth", "family"),
    [("negative_binomial", "poisson"), ("negative_binomial", "tweedie"), ("tweedie", "negative_binomial")],
)
def test_a_wrong_variance_leaves_the_trend_right(truth, family):
    assert abs(trials(truth, family, FIXED, fleets=100)["trend"].mean()) < 0.05


@pytest.mark.slow
@pytest.mark.parametrize("truth", ["negative_binomial", "delta_lognormal"])
def test_a_constant_added_to_many_zeros_spoils_the_intervals(truth):
    assert trials(truth, "lognormal", FIXED, fleets=100)["covered"].mean() < 0.8
