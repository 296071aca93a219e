"""Runs of frasyr's vpa(), an independent program."""

import pandas as pd
import pytest
from numpy.testing import assert_allclose

import assess
from tests.cases import case

B = {"tuning.exponent": "estimate"}
ML = {"tuning.objective": "likelihood"}
HALF = {"oldest.f_ratio": 0.5}
BARANOV = {"model.catch_equation": "baranov"}
ESTB = {
    "pope_ls": {},
    "pope_ls_b": B,
    "pope_ml": ML,
    "pope_ml_b": ML | B,
    "pope_ls_b_noplus": B | {"stock.plus_group": False},
    "pope_ls_b_alpha05": B | HALF | {"oldest.rule": "catch_share"},
    "pope_ls_b_ridge": B | {"penalties.ridge": 0.1},
    "pope_ml_b_tmb": ML | B,
    "baranov_ls_b": B | BARANOV,
    "baranov_ls_b_alpha05": B | BARANOV | HALF,
}
UNTUNED = {"model.method": "untuned", "terminal": {}}
UPDATE = {"model.reference_years": [1997, 1999]}


def assert_matches(result, folder, name):
    assert result.summary["converged"]
    for table, suffix in (("numbers", "N"), ("fishing_mortality", "F")):
        expected = pd.read_csv(folder / f"{name}_{suffix}.csv", index_col=0).T
        assert_allclose(result.tables[table].iloc[: len(expected), 1:], expected, rtol=1e-4)


@pytest.mark.parametrize("name", ESTB)
def test_power_law_example(name):
    folder = case("frasyr_estb")
    ages = {f"index.{k}.ages": 0 if k in (3, 4) else "0+" for k in range(1, 7)}
    result = assess.vpa(folder, settings=ages | ESTB[name])
    assert_matches(result, folder, name)
    estimates = pd.read_csv(folder / "estimates.csv", index_col=[0, 1])["value"]
    assert result.summary["objective"] == pytest.approx(estimates[name, "objective"], abs=1e-6)


@pytest.mark.parametrize(
    ("folder", "name", "settings"),
    [
        ("frasyr_ex1", "untuned", UNTUNED | {"model.reference_years": [1997, 1999]}),
        ("frasyr_ex1", "selupdate", UPDATE),
        ("frasyr_ex1", "selupdate_b", UPDATE | B),
        ("frasyr_ex2_untuned", "untuned", UNTUNED | {"model.reference_years": [2015, 2016]}),
    ],
)
def test_terminal_f_from_reference_years(folder, name, settings):
    assert_matches(assess.vpa(case(folder), settings=settings), case(folder), name)
