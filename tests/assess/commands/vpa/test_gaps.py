"""Stocks with gaps: each refusal's own advice is run, and must give the simulated truth."""

import re
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import assess
from tests.simulated import simulate

TRUTH = simulate(m=np.full((20, 7), 0.2))
STUDY = """
[stock]
catch = "catch.csv"
natural_mortality = "m.csv"
weight = "weight.csv"
maturity = "maturity.csv"
plus_group = true

[survey.trawl]
file = "survey.csv"
"""


def table(values):
    return pd.DataFrame(values.copy(), TRUTH.stock.years, TRUTH.stock.ages).rename_axis("year")


def write_study(folder, study=STUDY, **changed):
    stock = TRUTH.stock
    tables = {
        "catch": table(stock.catch),
        "m": table(stock.natural_mortality),
        "weight": table(stock.weight),
        "maturity": table(stock.maturity),
        "survey": table(TRUTH.numbers[:-1] / 1000).iloc[:, :-1],
    }
    for name, frame in (tables | changed).items():
        frame.to_csv(folder / f"{name}.csv")
    (folder / "study.toml").write_text(study)
    return folder / "study.toml"


def advised_options(message):
    return [word for option in re.findall(r"--set (?:\"[^\"]+\"|[\w.=]*\w)", message) for word in shlex.split(option)]


def assert_true_numbers(folder):
    numbers = pd.read_csv(Path(folder, "tables/numbers.csv"), index_col="year").iloc[:-1]
    ages = [int(label.rstrip("+")) for label in numbers.columns]
    assert_allclose(numbers, table(TRUTH.numbers[:-1]).loc[numbers.index, ages], rtol=1e-4)
    return numbers


@pytest.mark.parametrize(
    ("which", "years", "ages", "named", "kept"),
    [
        ("catch", [2005, 2006], slice(None), "no catch in 2005-2006", (2007, 2019)),
        ("catch", [2003], [5, 6], "no catch in 2003 at ages 5-6", (2004, 2019)),
        ("catch", [2002, 2017], slice(None), "no catch in 2002, 2017", (2003, 2016)),
        ("catch", list(range(2000, 2018)), [1], "no catch in 2000-2017 at age 1", (2000, 2019)),
        ("m", [2000, 2001], slice(None), "no M in 2000-2001", (2002, 2019)),
    ],
)
def test_the_advice_for_a_gap_gives_the_truth(command, tmp_path, which, years, ages, named, kept):
    frame = table(TRUTH.stock.catch if which == "catch" else TRUTH.stock.natural_mortality)
    frame.loc[years, ages] = np.nan
    study = write_study(tmp_path, **{which: frame})
    code, _, error = command("vpa", study)
    assert code == 2
    assert named in error
    code, _, _ = command("vpa", study, *advised_options(error), "--no-report", "--out", "out")
    assert code == 0
    numbers = assert_true_numbers("out")
    assert (numbers.index[0], numbers.index[-1]) == kept


def test_absent_m_and_missing_years_share_one_message(command, tmp_path):
    study = write_study(
        tmp_path, STUDY.replace('natural_mortality = "m.csv"', ""), catch=table(TRUTH.stock.catch).drop(2004)
    )
    _, _, error = command("vpa", study)
    assert command("vpa", study, *advised_options(error), "--no-report", "--out", "out")[0] == 0
    assert assert_true_numbers("out").index[0] == 2005


def test_a_gap_in_the_weights_leaves_only_that_biomass_blank(tmp_path):
    weight = table(TRUTH.stock.weight)
    weight.loc[2004, 5] = np.nan
    result = assess.vpa(write_study(tmp_path, weight=weight))
    totals = result.tables["stock"].set_index("year")
    assert totals.index[totals["spawning_biomass"].isna()].tolist() == [2004]
    assert_allclose(totals["numbers"], TRUTH.numbers[:-1].sum(axis=1), rtol=1e-4)
    assert "no stock weight in 2004 at age 5" in " ".join(result.summary["account"])


def test_a_year_of_zeros_is_refused_or_with_zero_catch_fails_a_check(tmp_path):
    catch = table(TRUTH.stock.catch)
    catch.loc[2005] = 0
    with pytest.raises(assess.InputError, match=r"every age in 2005.*stock\.years=\[2006,2019\]"):
        assess.vpa(write_study(tmp_path, catch=catch))
    checks = assess.vpa(write_study(tmp_path, catch=catch), settings={"stock.zero_catch": 1}).checks
    assert "Years with no catch" in checks.loc[~checks["passed"], "name"].tolist()


@pytest.mark.parametrize("nothing", [0, np.nan])
def test_a_last_year_without_catch_holds_survivors_and_reruns(tmp_path, nothing):
    catch = table(TRUTH.stock.catch)
    catch.loc[2019] = nothing
    result = assess.vpa(write_study(tmp_path, catch=catch))
    result.save(tmp_path / "out", report=False)
    assert assert_true_numbers(tmp_path / "out").index[-1] == 2018
    assert_allclose(result.tables["numbers"].iloc[-1, 2:].to_numpy(float), TRUTH.numbers[19, 1:], rtol=1e-4)
    assert assess.vpa(tmp_path / "out").summary["notes"] == result.summary["notes"]


@pytest.mark.parametrize("declared", [False, True])
def test_a_plus_group_that_falls_is_followed(tmp_path, declared):
    catch = table(TRUTH.stock.catch)
    settings = {"survey.trawl.ages": "1-5"}
    if declared:
        settings["stock.plus_age"] = {"2012-2019": 6}
    else:
        catch.loc[2012:, 6] += catch.loc[2012:, 7]
        catch.loc[2012:, 7] = np.nan
    study = write_study(tmp_path, catch=catch)
    result = assess.vpa(study, settings=settings)
    assert_allclose(result.tables["stock"]["numbers"], TRUTH.numbers[:-1].sum(axis=1), rtol=1e-4)
    assert result.checks["passed"].all()
    assert "from 7+ to 6+ in 2012" in " ".join(result.summary["account"])
    with pytest.raises(assess.InputError, match=r"--set stock\.plus_age=6"):
        assess.vpa(study, settings={**settings, "model.method": "xsa"})


def test_a_plus_group_that_rises_can_be_pooled(tmp_path):
    catch = table(TRUTH.stock.catch)
    catch.loc[:2005, 6] += catch.loc[:2005, 7]
    catch.loc[:2005, 7] = np.nan
    study = write_study(tmp_path, catch=catch)
    with pytest.raises(assess.InputError, match=r"--set stock\.plus_age=6"):
        assess.vpa(study)
    result = assess.vpa(study, settings={"stock.plus_age": 6})
    assert_allclose(result.tables["stock"]["numbers"], TRUTH.numbers[:-1].sum(axis=1), rtol=1e-4)
    assert "blank catches above age 6" in " ".join(result.summary["account"])
