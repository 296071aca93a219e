"""Public frasyr folders, as their authors left them."""

import pandas as pd
import pytest
from numpy.testing import assert_allclose

import assess
from tests.cases import case
from vpa.errors import InputError


def numbers(result):
    return result.tables["numbers"].set_index("year")


@pytest.mark.parametrize("name", ["pma", "pollock_2012", "last_catch_zero"])
def test_m_is_asked_for(name):
    with pytest.raises(InputError, match="--set stock.natural_mortality"):
        assess.vpa(case(f"archives/frasyr_{name}"))


def test_pma_gives_the_stored_numbers():
    folder = case("archives/frasyr_pma")
    result = assess.vpa(folder, settings={"stock.natural_mortality": 0.5})
    stored = pd.read_csv(folder / "naa_pma_check.csv", index_col=0).T
    ours = numbers(result).loc[1982:2011]
    assert_allclose(ours.iloc[:, 1:], stored.iloc[:, 1:], rtol=1e-4)
    assert ours.iloc[-1, 0] == pytest.approx(580.8, abs=0.05)  # the stored 585 was set by hand
    assert "naa_pma_check.csv as stored N" in " ".join(result.summary["notes"])


def test_pollock_runs_and_says_which_maturity_it_used():
    result = assess.vpa(case("archives/frasyr_pollock_2012"), settings={"stock.natural_mortality": [0.3] + [0.25] * 8})
    notes = " ".join(result.summary["notes"])
    assert result.summary["converged"]
    assert numbers(result).loc[1980:2011].shape == (32, 9)
    assert "maa_nsk2.csv as maturity" in notes
    assert "cpue_nsk.csv as indices" in notes
    assert "maa_nsk.csv: its ages are 0-8" in notes


def test_a_last_year_without_catch_holds_survivors():
    path = case("archives/frasyr_last_catch_zero") / "all_dummy_data_lst0.csv"
    untuned = {"stock.natural_mortality": 0.4, "model.method": "untuned", "model.reference_years": [2007, 2008]}
    result = assess.vpa(path, settings=untuned)
    assert result.tables["fishing_mortality"]["year"].max() == 2009
    tables = pd.read_csv(path, index_col=["label", "year"]).filter(like="age_")
    spawners = numbers(result).loc[2001:2010].to_numpy() * tables.loc["waa"] * tables.loc["maa"]
    assert_allclose(spawners.mean().iloc[1:], [16.40, 37.92, 30.63], atol=0.005)
