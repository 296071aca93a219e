import pandas as pd
import pytest
from scipy import stats

import assess
from assess.commands.check.inputs.projections import from_mse
from assess.management.evidence.ranges import chance_of_so_many, is_outside, power


def test_a_world_that_agrees_with_the_model_is_outside_as_often_as_stated():
    plan = {"years": 8, "procedure.flat.type": "constant"}
    tested, worlds = (from_mse(assess.mse("sbt-om-2019", seed=seed, settings=plan), None) for seed in (1, 2))
    reference, truths = (each.trials["reference"][["cpue", "gene_tagging"]] for each in (tested, worlds))
    outside = is_outside(truths, tested.bands)
    counts = outside.sum(axis=1)
    chances = counts.map({count: chance_of_so_many(count, reference, tested.bands) for count in counts.unique()})
    stated = chances[chances <= 0.05].max()
    print("outside", outside.mean(axis=None), "alarms", (chances <= 0.05).mean(), "stated", stated)
    assert outside.mean(axis=None) == pytest.approx(0.05, abs=0.006)
    assert (chances <= 0.05).mean() == pytest.approx(stated, abs=0.015)
    assert (counts >= 5).mean() > 3 * stats.binom.sf(4, 16, 0.05)  # which taking the points as independent would miss


def test_power_by_hand():
    columns = pd.MultiIndex.from_product([["x"], [1, 2, 3]], names=["indicator", "year"])
    bands = pd.DataFrame({"lower": -1, "upper": 1}, columns)
    trials = {
        "reference": pd.DataFrame(0, range(4), columns),
        "shift": pd.DataFrame([[0, 0, 0], [0, 0, 2], [0, 2, 2], [2, 0, 0]], columns=columns),
    }
    assert power(trials, bands).to_numpy().tolist() == [["reference", 0, "not reached"], ["shift", 0.75, "2"]]
