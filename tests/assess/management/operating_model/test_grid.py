import itertools
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import assess
from assess.commands.om.schema import Axis, OmStudy
from assess.management.operating_model.dynamics import fish_one_year
from assess.management.operating_model.grid import Grid, draws
from assess.management.operating_model.msy import msy_quantities
from tests.cases import ROOT, case

GRID = Grid.of(
    {
        "steepness": Axis(values=[0.5, 0.7], prior=[0.25, 0.75]),
        "m0": Axis(values=[0.3, 0.4, 0.5], prior=[1, 1, 2], weighting="posterior"),
    }
)


def test_prior_axes_keep_their_weight_and_a_failed_cell_is_never_drawn():
    weights = GRID.weights(np.array([0, np.log(2), np.log(4), 50, 50, -99]), np.array([True] * 5 + [False]))
    assert_allclose(weights, [0.125, 0.0625, 0.0625, 0.375, 0.375, 0])
    counts = np.bincount(draws(weights, GRID.strata(), 2000, 1), minlength=6)
    assert (counts[:3].sum(), counts[5]) == (500, 0)
    assert_allclose(counts, 2000 * weights, atol=1)


@pytest.mark.parametrize(("preset", "cells"), [("2005", 144), ("2023", 108)])
def test_every_cell_starts_from_one_fitted_before_it(preset, cells):
    grid = Grid.of(OmStudy.model_validate({"preset": preset}).grid)
    waves = grid.waves()
    assert sum(map(len, waves)) == cells
    for before, wave in itertools.pairwise(waves):
        assert {grid.neighbour(cell) for cell in wave} <= set(before)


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


def test_bundled_models_need_no_jax_are_small_and_say_that_they_are_not_official():
    code = (
        "import sys; sys.modules['jax'] = None; import assess; assert 'official' in "
        "assess.om('sbt-om-2019').summary['label'];"
        "assess.mse('sbt-om-2015', settings={'replicates': 2, 'years': 3})"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
    assert sum(path.stat().st_size for path in ROOT.glob("datasets/sbt-om-*/**/*")) < 5e6


def test_the_bundled_model_has_the_shape_of_the_official_one():
    ours = assess.om("sbt-om-2019").tables["relative_tro"].set_index("year")["median"]
    official = pd.read_csv(case("ccsbt_2026") / "official_relative_tro.csv", index_col=0)["rel_tro"]
    distance = (ours - official).dropna().abs()
    print(
        ours[[1960, 1980, 1990, 2000, 2009, 2020]],
        official[[1960, 1980, 1990, 2000, 2009, 2020]],
        distance.mean(),
        distance.max(),
        distance.idxmax(),
    )
    assert 2004 <= ours.idxmin() <= 2011
    assert 0.16 < ours[2020] < 0.24  # the published range
    assert ours.corr(official) > 0.98
