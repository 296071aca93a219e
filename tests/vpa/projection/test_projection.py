"""Reference points and projections on stocks small enough to work out by hand."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from vpa.projection.forward import project
from vpa.projection.per_recruit import Biology, equilibrium_recruits, msy_points, per_recruit, per_recruit_points
from vpa.projection.recruitment import FORMS, StockRecruit, fit_stock_recruit

M = 0.2


def biology(ages, plus_group=True, spawns_all_year=True):
    ones = np.ones(ages)
    return Biology(M * ones, ones, ones, 0 * ones, 0 * ones, spawns_all_year, plus_group, False)


def test_reference_points_of_a_stock_without_growth():
    # Yield per recruit is F / (F + M), and mean numbers per recruit 1 / (F + M).
    flat = np.ones(5)
    assert per_recruit(biology(5), flat, 0.3) == pytest.approx((0.6, 2.0))
    points = per_recruit_points(biology(5), flat)
    assert [points[name] for name in ("F0.1", "F40%", "F20%")] == pytest.approx([M * (10**0.5 - 1), 1.5 * M, 4 * M])
    assert np.isnan(points["Fmax"])
    # Beverton-Holt: S = b (a / Z - 1), so the yield F S peaks where Z² = a M.
    found = msy_points(biology(5), flat, StockRecruit("beverton_holt", 1.8, 100.0))
    assert list(found.values()) == pytest.approx([0.4, 80, 200, 800], rel=1e-6)


def test_fmax_of_two_ages():
    # With M = 0, yield is (1 - s) + 3 s (1 - s) for survival s, which peaks at s = 1/3.
    two = biology(2, False)._replace(m=np.zeros(2), catch_weight=np.array([1.0, 3.0]))
    assert per_recruit_points(two, np.ones(2))["Fmax"] == pytest.approx(np.log(3))


@pytest.mark.parametrize("form", FORMS)
def test_relations_are_recovered_and_their_equilibrium_replaces_itself(form):
    true = StockRecruit(form, *((50.0, 0.5) if form == "linear" else (4.0, 80.0)), 1.7 if form == "shepherd" else 1.0)
    spawners = np.linspace(10, 300, 12)
    fit = fit_stock_recruit(form, spawners, true(spawners))
    assert [fit.a, fit.b, fit.c] == pytest.approx([true.a, true.b, true.c], rel=1e-5)
    recruits = equilibrium_recruits(true, 0.9)
    assert recruits > 0
    assert true([0.9 * recruits])[0] == pytest.approx(recruits)


def run(plus_group=True, partial_f=((0.1, 0.1, 0.1),), targets=(1.0,), catches=False, lag=1):
    stock = biology(3, plus_group, False)._replace(spawning_weight=np.array([0.0, 1, 1]))
    fishing = np.array(partial_f), np.array(targets), catches
    return project(
        np.array([np.nan, 200, 300]), np.array([70.0, 80]), stock, *fishing, 0, np.array([10.0, 2, 1]), lag, np.ones(3)
    )


@pytest.mark.parametrize(("plus_group", "reaching_oldest"), [(True, 500), (False, 200)])
def test_a_projection_honours_the_plus_group_setting(plus_group, reaching_oldest):
    numbers, _, spawners, catch = run(plus_group)
    assert_allclose(numbers[:2], [[170, 200, 300], [1010, 170 * np.exp(-0.3), reaching_oldest * np.exp(-0.3)]])
    assert (spawners[0], catch[0, 0]) == pytest.approx((500, 670 * (1 - np.exp(-0.3)) / 3))


@pytest.mark.parametrize(("lag", "recruits"), [(0, 1010), (1, 170), (2, 150)])
def test_recruits_come_from_the_right_years_spawners(lag, recruits):
    assert run(lag=lag)[0][0, 0] == pytest.approx(recruits)


def test_each_fleet_takes_its_own_catch_from_its_own_ages():
    numbers, f, _, catch = run(partial_f=((0.2, 0.1, 0), (0, 0.05, 0.1)), targets=(60.0, 25.0), catches=True)
    assert_allclose(catch, [[60, 25]] * 3)
    assert_allclose((numbers * f / (f + M) * (1 - np.exp(-f - M))).sum(axis=1), 85)
    assert_allclose(f[:, 1], (f[:, 0] + f[:, 2]) / 2)


def test_a_catch_too_large_falls_short_at_the_highest_f():
    _, f, _, catch = run(targets=(1e5,), catches=True)
    assert_allclose(f, 3)
    assert catch[0, 0] == pytest.approx(670 * 3 / 3.2 * (1 - np.exp(-3.2)))
