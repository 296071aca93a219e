import numpy as np
import pytest
from numpy.testing import assert_allclose

from assess.management.operating_model.dynamics import fish_one_year
from assess.management.operating_model.msy import msy_quantities


def fish(catch):
    """Two fisheries in one season, which overlap on the middle of three ages."""
    selectivity = np.array([[[1.0, 0.5, 0], [0, 1, 0.2]]])
    return fish_one_year(
        np.full((1, 3), 100.0), np.zeros((1, 3)), selectivity, np.ones((2, 3)), np.array([0, 0]), np.array([catch])
    )


def test_the_harvest_limit_is_solved_across_fleets():
    # Rates of 0.8 and 0.7 want 1.1 of the middle age, which g holds to 0.9 + 0.1 (1 - e^-2).
    held = (1 - 0.1 * np.exp(-2)) / 1.1
    expected = np.array([[80, 40 * held, 0], [0, 70 * held, 14]])
    _, left, caught = fish(expected.sum(axis=1))
    assert_allclose(caught[0], expected, rtol=1e-8)
    assert_allclose(left[0], 100 - expected.sum(axis=0), rtol=1e-7)


def test_a_catch_beyond_the_stock_leaves_some_fish_and_the_other_fleet_its_own():
    _, left, caught = fish([1e4, 30.0])
    assert (left > 0).all()
    assert 190 < caught[0].sum() < 300
    assert caught[0, 1].sum() == pytest.approx(30)


def test_msy_of_a_stock_without_age_structure():
    # All ages alike: survival s (1 - u), S = R / (1 - s (1 - u)) and yield u S, from the Beverton-Holt equilibrium.
    ones, s, u = np.ones(31), np.exp(-0.2), np.linspace(0, 0.9, 90_001)
    spawners = 4 * 0.6 * 100 / (1 - s * (1 - u)) / 2 - 100 / (1 - s) * 0.4 / 2
    found = msy_quantities(
        0.2 * ones, ones, ones[None], ones[None], np.array([0]), np.ones(1), 0.6, (100 / (1 - s), 100), ones
    )
    assert found["msy"] == pytest.approx((u * spawners).max(), rel=1e-5)
    assert found["tro_msy"] == pytest.approx(spawners[np.argmax(u * spawners)], rel=2e-3)
