"""Do the intervals cover a simulated truth as often as they say?"""

import numpy as np
import pandas as pd
import pytest

import assess
from tests import simulated_sbt as truth

STEEPNESSES = [0.6, 0.8]
# Tags are left out, as in the bundled models: the simulated ones are Poisson, which the model only approximates.
SETTINGS = {"grid.steepness": STEEPNESSES, "draws": 400, "files.tag_releases": False, "files.tag_recaptures": False}


def stock_as_assumed(rng):
    """Steepness from the grid's prior, the model's recruitment sd, and harvest rates short of the model's penalty."""
    steepness = rng.choice(STEEPNESSES)
    while True:
        with np.errstate(all="ignore"):
            stock = truth.history(rng, steepness, recruitment_sd=0.6)
        survival = stock[2]
        if (survival * np.exp(truth.M) > 0.2).all() and (survival <= 1).all():
            return stock


def intervals_and_truth(folder, seed):
    """Last-year relative TRO of one simulated fishery, with a row for each kind of interval."""
    stock = stock_as_assumed(np.random.default_rng([seed, 1]))
    tro = truth.write_fishery(folder, seed, stock, sample_size=100, cpue_sd=0.2)
    result = assess.om(folder, seed=seed, jobs=1, settings=SETTINGS)
    last = result.tables["intervals"].query("quantity == 'relative_tro' and year == 2015")
    return last.assign(seed=seed, truth=tro[-1] / tro[0], checks_pass=result.checks["passed"].all())


@pytest.mark.slow
def test_the_95_percent_intervals_cover_the_truth_and_those_of_the_grid_alone_do_not(tmp_path):
    found = pd.concat(intervals_and_truth(tmp_path, seed) for seed in range(100))
    covered = found["truth"].between(found["lower"], found["upper"]).groupby(found["uncertainty"]).mean()
    print(covered)
    assert 0.88 <= covered["within_cell"] <= 0.99
    assert covered["grid"] < 0.88
