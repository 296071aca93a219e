"""The options that close a VPA, through a study and every analysis that refits it."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import assess
from tests.simulated import simulate

TRUTH = simulate(f=np.outer(np.linspace(0.2, 0.5, 20), [0.3, 0.6, 1, 1, 1, 1, 1]), m=np.full((20, 7), 0.2))
STUDY = """
kind = "vpa"
[stock]
catch = "catch.csv"
natural_mortality = 0.2
weight = [1, 2, 3, 4, 5, 5, 5]
maturity = [0, 0, 0.5, 1, 1, 1, 1]
[terminal]
1 = { selectivity = 0.3 }
2 = { selectivity = 0.6 }
3 = { f = 0.3 }
[index.survey]
file = "index.csv"
ages = "2-3"
[projection]
years = 4
replicates = 10
"""
FORWARD = {
    "terminal.4-5": {"selectivity": 1},
    "oldest.rule": "heincke",
    "oldest.ages": "4-6",
    "oldest.plus_group": "forward",
    "oldest.full_f_ages": [3],
    "model.least_f": 1e-4,
    "model.next_recruits": {"years": [2010, 2018]},
}
FALLING = {"terminal.4": {"selectivity": 1}, "stock.plus_age": {"2017-2019": 5}}


@pytest.fixture
def study(tmp_path):
    years = pd.Index(TRUTH.stock.years, name="year")
    pd.DataFrame(TRUTH.stock.catch, years, TRUTH.stock.age_labels).to_csv(tmp_path / "catch.csv")
    pd.DataFrame({"survey": TRUTH.numbers[:-1, 1:3].sum(axis=1) / 1e5}, years).to_csv(tmp_path / "index.csv")
    (tmp_path / "study.toml").write_text(STUDY)
    return tmp_path / "study.toml"


@pytest.mark.parametrize("options", [FORWARD, FALLING])
def test_every_refit_recovers_a_stock_seen_without_error(study, options):
    factors = {"sensitivity.plus_age": [6], "sensitivity.catch": [2.0]}
    result = assess.vpa(study, settings=options | factors, bootstrap=4, retro=4, jobs=1)
    spawners = TRUTH.numbers[:-1] @ [0, 0, 1.5, 4, 5, 5, 5]
    assert_allclose(result.tables["stock"]["spawning_biomass"], spawners, rtol=1e-5)
    assert_allclose(result.tables["bootstrap_replicates"]["level"], [spawners[-1]] * 4, rtol=1e-5)
    peels = result.tables["retrospective"]
    assert peels["run"].nunique() == 5
    assert_allclose(peels["spawning_biomass"], spawners[peels["year"] - 2000], rtol=1e-5)
    assert_allclose(result.tables["sensitivity"]["level"], [2 * spawners[-1], spawners[-1]], rtol=1e-5)

    unfished = result.tables["projections"].query("scenario == 'Catch 0' and quantity == 'spawning_biomass'")
    a_year_later = TRUTH.numbers[-1] @ [0, 1.5, 4, 5, 5, 5, 5] * np.exp(-0.2)
    assert_allclose(unfished["deterministic"].iloc[1], a_year_later, rtol=1e-5)


def test_a_projection_starts_from_the_next_recruits(study):
    paths = assess.vpa(study, settings=FORWARD).tables["projections"]
    first_year = paths.query("quantity == 'recruitment' and year == 2020")
    assert_allclose(first_year["deterministic"], np.exp(np.log(TRUTH.numbers[10:19, 0]).mean()), rtol=1e-5)


def test_an_index_of_the_year_after_gives_the_next_recruits(study):
    years = pd.Index(range(2000, 2021), name="year")
    pd.DataFrame({"young": TRUTH.numbers[:, 0] / 1e3}, years).to_csv(study.parent / "young.csv")
    young = {"index.young": {"file": "young.csv", "ages": 1}, "tuning.year_after": True}
    result = assess.vpa(study, settings=FORWARD | young | {"model.next_recruits": "estimate"})
    first_year = result.tables["projections"].query("quantity == 'recruitment' and year == 2020")
    assert_allclose(first_year["deterministic"], TRUTH.numbers[-1, 0], rtol=1e-5)


def test_an_index_stops_where_the_plus_group_hides_its_ages(study):
    result = assess.vpa(study, settings=FALLING | {"index.survey.ages": "2-5"})
    assert "3 values, from 2017 to 2019, are left out" in " ".join(result.summary["notes"])
