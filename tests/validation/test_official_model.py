"""The bundled operating models beside the official results. The numbers are those of docs/validation.md."""

import zlib

import pytest
from numpy.testing import assert_allclose

import assess
from docs.studies.official_comparison import BAND, PUBLISHED, distances, relative_tro
from tests.cases import ROOT, case

WITH_DRAWS = ["sbt-om-2010", "sbt-om-2019-aerial", "sbt-om-2022"]


def test_the_distances_to_the_official_results_are_as_the_manual_says():
    case("ccsbt_2026")
    found = distances(case("sbt_official_fits").parent)
    stated = {
        "cell: mean distance": 0.017,
        "cell: largest distance": 0.051,
        "median: mean distance": 0.028,
        "median: largest distance": 0.078,
        "years inside 95%, grid": 35,
        "years inside 95%, within_cell": 72,
        "median: deviations' correlation": 0.950,
        "cell: deviations' correlation": 0.799,
        "2011 tro: least ratio": 0.809,
        "2011 tro: largest ratio": 1.117,
        "2011 tro: years inside 80%": 60,
        "2011 recruits: median ratio": 1.590,
    }
    assert {name: found[name] for name in stated} == pytest.approx(stated, abs=0.001)


@pytest.mark.parametrize(("model", "year"), [("sbt-om-2019-aerial", 2020), ("sbt-om-2022", 2023)])
def test_our_status_and_the_published_one_lie_in_each_others_80_percent_intervals(model, year):
    lower, median, upper = relative_tro(model, "grid").loc[year, BAND]
    assert lower < PUBLISHED.loc[year, "median"] < upper
    assert PUBLISHED.loc[year, "lower_80"] < median < PUBLISHED.loc[year, "upper_80"]


@pytest.mark.parametrize("model", WITH_DRAWS)
def test_a_bundled_model_has_draws_and_the_labelled_survey_but_no_other_input(model):
    result = assess.om(model)
    assert (result.summary["uncertainty"], result.summary["converged"]) == ("within_cell", True)
    assert "read off a figure by a model" in " ".join(result.summary["notes"])
    assert "aerial" in result.tables
    assert not result.files
    assert not {"fits", "composition_fits", "mean_compositions"} & set(result.tables)


def test_the_bundled_models_leave_room_in_a_wheel_of_15_mb():
    files = [path for path in ROOT.glob("datasets/sbt-om-*/**/*") if path.is_file()]
    assert sum(len(zlib.compress(path.read_bytes(), level=1)) for path in files) < 12e6


@pytest.mark.slow
def test_the_model_of_2010_is_rebuilt_by_its_command():
    rebuilt = assess.om("sbt-om-2010", settings={"folder": case("ccsbt_2026")})
    assert_allclose(rebuilt.tables["relative_tro"], assess.om("sbt-om-2010").tables["relative_tro"], rtol=0.01)
