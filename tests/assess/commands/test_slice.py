import shutil

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import assess
from tests.cases import ROOT, case
from tests.simulated import length_samples

# With these means the cuts are at 15 and 25 cm; a fish weighs its length in kg.
STUDY = """
ages = [1, 3]
growth = { mean_length = "growth.csv" }
length_weight = { a = 1, b = 1 }
length_cv = 0.01
[fleet.a]
samples = "a.csv"
"""
RAISED = {"fleet.a.catch": "catch.csv", "fleet.a.catch_unit": "numbers"}


@pytest.fixture
def sliced(tmp_path):
    def run(settings=None, table="catch_at_age", **files):
        growth = "year,1,2,3\n" + "".join(f"{year},10,20,30\n" for year in range(2000, 2004))
        for name, text in {"growth": growth, "a": "year,10,20\n2000,60,40", **files}.items():
            (tmp_path / f"{name}.csv").write_text(text)
        (tmp_path / "study.toml").write_text(STUDY)
        found = assess.slice(tmp_path, settings=settings).tables[table]
        return found.iloc[:, 1:].to_numpy() if table == "catch_at_age" else found

    return run


def test_wide_and_long_samples_and_each_bin_label(sliced):
    assert_allclose(sliced(), [[30, 50, 20]])
    assert_allclose(sliced(a="Year,Length,Number\n2000,10,25\n2000,20,40\n2000,10,35"), [[30, 50, 20]])
    assert_allclose(sliced({"fleet.a.bin_label": "middle"}), [[60, 40, 0]])
    assert_allclose(sliced({"fleet.a.bin_label": "upper"}), [[80, 20, 0]])


def test_weights_go_through_the_length_weight_relation(sliced):
    by_weight = {"fleet.a.measure": "weight", "length_weight": {"a": 1, "b": 2}, "fleet.a.bin_width": 300}
    assert_allclose(sliced(by_weight, a="year,100\n2000,10"), [[5, 5, 0]])  # 100-400 kg is 10-20 cm


def test_raising_to_tonnes_and_summing_a_fleet_aged_directly(sliced):
    # The sample weighs 60 × 15 + 40 × 25 = 1,900 kg.
    aged = {"samples": "b.csv", "measure": "age", "catch": "catch.csv", "catch_column": "b", "catch_unit": "tonnes"}
    settings = RAISED | {"fleet.a.catch_unit": "tonnes", "fleet.b": aged}
    files = {"catch": "year,catch,b\n2000,19,2.5", "b": "year,2,7\n2000,0.5,0.5"}
    assert_allclose(sliced(settings, **files), [[300, 550, 250]])
    assert_allclose(sliced(settings, "fleets", **files)["tonnes"], [19, 2.5])


def test_each_stratum_is_raised_by_itself(sliced):
    files = {"a": "year,area,10,20\n2000,N,1,0\n2000,S,0,500", "catch": "year,area,catch\n2000,N,100\n2000,S,10"}
    assert_allclose(sliced(RAISED | {"fleet.a.strata": ["area"]}, **files), [[50, 55, 5]])


def test_a_stratum_without_a_sample_is_refused_or_borrows_by_the_named_rule(sliced):
    files = {"a": "year,10,20\n2000,1,0\n2003,0,1", "catch": "year,catch\n2000,2\n2001,4\n2002,6\n2003,8"}
    with pytest.raises(assess.InputError, match="catch but no sample for year 2001"):
        sliced(RAISED, **files)
    rules = RAISED | {"fleet.a.substitute": ["same_year", "nearest_year"]}
    assert_allclose(sliced(rules, **files), [[1, 1, 0], [2, 2, 0], [0, 3, 3], [0, 4, 4]])
    assert list(sliced(rules, "substitutions", **files)["sample_year"]) == ["2000", "2003"]


@pytest.mark.parametrize(("period", "time"), [("month", 0.5 / 12), ("quarter", 1 / 8), ("year", 0.5)])
def test_the_cuts_move_with_the_period(sliced, period, time):
    settings = {"growth": {"l_infinity": 100, "k": 0.2}, "period": period, "fleet.a.bin_width": 20}
    cut = 100 * (1 - np.exp(-0.2 * (1.5 + time)))
    assert sliced(settings, a="year,month,20\n2000,1,20")[0, 0] == pytest.approx(cut - 20)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("year,gear,10,20\n2000,1,1,1", "column gear"),
        ("year,10,20,40\n2000,1,1,1", "not evenly spaced"),
        ("year,10,20\n2000,0.6,0.4", "are proportions"),
        ("year,10,20\n2000,6,-4", "negative"),
        ("year,10,20\n2000,0.6,0.4\n2000,0.6,0.4", "appears twice"),
        ("year,10,20\n2000,6,4\n2002,6,4", "in 2001"),
        ("year,month,10,20\n2000,13,6,4", "month is 13"),
    ],
)
def test_bad_samples_are_refused(sliced, text, message):
    with pytest.raises(assess.InputError, match=message):
        sliced(a=text)


def test_the_probabilistic_method_is_closer_to_simulated_ages_and_slicing_smears(tmp_path):
    samples, ages = length_samples()
    assert_allclose(pd.read_csv(ROOT / "datasets/simulated-lengths/lengths.csv", index_col=[0, 1]), samples)
    shutil.copy(ROOT / "datasets/simulated-lengths/lengths.csv", tmp_path)
    study = 'ages = [1, 12]\ngrowth = "sbt_kirkwood_1983"\nfleet.longline.samples = "lengths.csv"'
    (tmp_path / "study.toml").write_text(study)
    result = assess.slice(tmp_path, settings={"label": "Simulated samples"})
    true = np.bincount(np.minimum(ages, 12))[1:]
    assert_allclose(result.tables["methods"]["probabilistic"][:6], true[:6], rtol=0.08)
    peak = result.tables["smearing"].query("age == strong_age")
    assert peak["slicing"].is_monotonic_decreasing
    assert peak["slicing"].iloc[-1] < 2 < peak["probabilistic"].iloc[-1]
    assert "Simulated" in (result.save(tmp_path / "out") / "report.html").read_text(encoding="utf-8")


def test_ccsbt_files_give_a_matrix_whose_weight_is_each_fleets_catch():
    folder = case("ccsbt_2026")
    tables, catch = assess.slice(folder).tables, pd.read_csv(folder / "catch.csv", index_col=0)
    assert list(tables["catch_at_age"]["year"]) == list(range(1952, 2026))
    assert_allclose(
        tables["fleets"].pivot(index="year", columns="fleet", values="tonnes")[catch.columns], catch, atol=1e-6
    )
    weight = (tables["catch_at_age"].iloc[:, 1:] * tables["weight_at_age"].iloc[:, 1:]).sum(axis=1)
    assert_allclose(weight / 1000, catch.sum(axis=1))
    lengths = pd.read_csv(folder / "lf_assessment.csv", index_col=[0, 1]).loc[1].iloc[:, 1:]
    mean_kg = lengths @ (1.15 * 2.942e-6 * (lengths.columns.astype(float) - 1) ** 3.3438) / lengths.sum(axis=1)
    assert_allclose(
        tables["partial_catches"].query("fleet == 'LL1'").iloc[:, 2:].sum(axis=1), 1000 * catch["LL1"] / mean_kg
    )


def test_the_power_law_study_in_the_docs_runs_on_the_ccsbt_files():
    result = assess.vpa(ROOT / "docs/studies/sbt-power-law.toml", settings={"folder": case("ccsbt_2026")})
    assert result.summary["converged"]
    assert result.summary["observations"] == 57
    assert "b_CPUE" in result.summary["parameters"]
