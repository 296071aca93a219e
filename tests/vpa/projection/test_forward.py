import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.vpa.projection.small_stock import M, biology
from vpa.projection.forward import project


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
