"""Several models of the same records, through the command."""

import pandas as pd
import pytest

import assess


@pytest.fixture
def sets(tmp_path):
    catches = {2001: [6, 8, 6, 8, 6, 8, 0, 0], 2002: [6, 8, 0, 0, 0, 0, 0, 0]}
    rows = [
        (year, fleet, vessel, 2000, catch)
        for year in catches
        for fleet, vessel in (("north", "A"), ("north", "B"), ("south", "C"))
        for catch in catches[year]
    ]
    pd.DataFrame(rows, columns=["year", "fleet", "vessel", "hooks", "catch"]).to_csv(tmp_path / "sets.csv", index=False)
    return tmp_path / "sets.csv"


def test_effort_is_an_offset_and_the_index_is_per_1000_hooks(sets):
    index = assess.cpue(sets, terms="year,vessel", settings={"family": "poisson"}).tables["index"]
    assert list(index["index"]) == pytest.approx([2.625, 0.875])


def test_a_compared_model_that_cannot_be_fitted_is_listed_with_its_reason(sets):
    others = ["poisson", "delta_gamma", {"formula": "year + fleet + vessel"}]
    result = assess.cpue(sets, terms="year,vessel", settings={"family": "poisson", "compare": others})
    models = result.tables["models"]
    assert list(models["family"]) == ["poisson", "delta_gamma", "poisson"]
    assert "vessel determines fleet" in models.iloc[-1].to_json()
