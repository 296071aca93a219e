import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose

from assess.commands.om.inputs.model import grid_of
from assess.commands.om.schema import OmStudy
from assess.management.operating_model.grid import Grid, GridAxis, draws

GRID = Grid.of(
    {"steepness": GridAxis([0.5, 0.7], [0.25, 0.75], "prior"), "m0": GridAxis([0.3, 0.4, 0.5], [1, 1, 2], "posterior")},
    fixed={},
)


def test_prior_axes_keep_their_weight_and_a_failed_cell_is_never_drawn():
    weights = GRID.weights(np.array([0, np.log(2), np.log(4), 50, 50, -99]), np.array([True] * 5 + [False]))
    assert_allclose(weights, [0.125, 0.0625, 0.0625, 0.375, 0.375, 0])
    counts = np.bincount(draws(weights, GRID.strata(), 2000, 1), minlength=6)
    assert (counts[:3].sum(), counts[5]) == (500, 0)
    assert_allclose(counts, 2000 * weights, atol=1)


@pytest.mark.parametrize(("preset", "cells"), [("2005", 144), ("2023", 108)])
def test_every_cell_starts_from_one_fitted_before_it(preset, cells):
    grid = grid_of(OmStudy.model_validate({"preset": preset}))
    waves = grid.waves()
    assert sum(map(len, waves)) == cells
    for before, wave in itertools.pairwise(waves):
        assert {grid.neighbour(cell) for cell in wave} <= set(before)
