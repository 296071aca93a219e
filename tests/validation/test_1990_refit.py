"""The reconstructed CPUE of the 1990 southern bluefin VPA, and the refit to it."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import assess
from tests.cases import CASES, ROOT, case

DATASET = ROOT / "datasets/sbt-1990"
BUNDLED = pd.read_csv(DATASET / "cpue.csv", index_col="year")


@pytest.fixture(scope="module")
def refit():
    return assess.vpa("sbt-1990", bootstrap=20, jobs=1, settings={"sensitivity": {}})


def test_the_study_of_the_public_records_gives_the_bundled_series():
    case("ccsbt_public_longline")
    case("ccsbt_2026")
    result = assess.cpue(ROOT / "docs/studies/sbt-1990-cpue.toml", settings={"folder": CASES})
    series = result.tables["index"].pivot(index="year", columns="group", values="index")
    assert_allclose(series[BUNDLED.columns], BUNDLED, atol=1e-4)


def test_the_series_is_as_near_the_five_quoted_values_as_the_docs_say():
    quoted = pd.read_csv(DATASET / "printed_cpue.csv", index_col="year")
    distances = (BUNDLED / quoted - 1).abs().stack().dropna()
    assert len(distances) == 5
    assert distances.max() < 0.12


def test_the_refit_minimises_the_papers_sum_of_squares(refit):
    numbers = refit.tables["numbers"].set_index("year").loc[1970:1988]
    squares = 0
    for name, (first, last) in {"ages_4_7": ("4", "7"), "ages_8_12": ("8", "12")}.items():
        predicted = numbers.loc[:, first:last].sum(axis=1) ** refit.summary["parameters"]["b"]
        squares += np.sum((BUNDLED[name] / BUNDLED[name].mean() - predicted / predicted.mean()) ** 2)
    assert refit.summary["converged"]
    assert refit.summary["objective"] == pytest.approx(squares)
    assert squares < refit.summary["objective_at_recorded"]


def test_the_refit_is_labelled_and_has_the_documented_figures(refit):
    assert "reconstruction" in refit.summary["label"]
    assert refit.summary["parameters"]["b"] == pytest.approx(2.10, abs=0.005)
    assert refit.summary["status"] == pytest.approx(0.36, abs=0.005)


def test_the_refit_bootstraps_and_has_standard_sensitivities_that_its_catches_allow(refit):
    exponent = refit.tables["bootstrap_parameters"].set_index("name").loc["b"]
    assert exponent["lower"] < exponent["estimate"] < exponent["upper"]
    runs = refit.tables["sensitivity"]
    assert (runs["factor"] == "Plus-group age").sum() == 2
    assert not runs["failure"].str.contains("is 0").any()
