import numpy as np
import pandas as pd
import pytest

import assess


def edit(path, old, new):
    text = path.read_text()
    assert old in text
    path.write_text(text.replace(old, new, 1))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"stock.natural_mortalty": 0.1}, "unknown key stock.natural_mortalty. Did you mean natural_mortality"),
        ({"index.larval.wieght": 1}, "unknown key index.larval.wieght. Did you mean weight"),
        ({"terminal.9.rato": 1}, "unknown key terminal.9.rato"),
        ({"stock.natural_mortality": -0.1}, "stock.natural_mortality is -0.1: .*greater than or equal to 0"),
        ({"stock.natural_mortality": [0.1, 0.2]}, "has 2 values, but ages 1 to 10 need 10"),
        ({"stock.natural_mortality": "m.csv"}, "m.csv does not exist"),
        ({"tuning.residuals": "logs"}, "tuning.residuals is 'logs'"),
        ({"index.larval.ages": "8-12"}, r"larval uses age 12, but the stock has ages 1 to 10\+"),
        ({"index.larval.ages": "old"}, "index.larval.ages is 'old'"),
        ({"index.other.ages": 3}, "indices.csv has no series called other"),
        ({"index.other.timing": "mid"}, "index.other.ages is required"),
        ({"index.larval.selectivity": "partial_catch"}, r"must be in \[fleets\]"),
        ({"terminal": {}, "terminal.1-7": {"f": 0.2}}, "No terminal rule covers age 8, 9"),
        ({"terminal.3.f": 0.2}, "age 3 two rules"),
        ({"terminal.9.f": 0.2}, "terminal.9: give exactly one"),
        ({"parameters.F_22.value": 0.2}, "names F_22"),
        ({"parameters.F_2.upper": 0.1}, "F_2 starts at 0.2"),
        ({"oldest.f_ratio": {"1950-1960": 0.5}}, "period '1950-1960'"),
        ({"kind": "ctp"}, "kind = 'ctp'"),
        ({"format_version": 2}, "later release"),
    ],
)
def test_bad_settings_are_refused_by_name(settings, message):
    with pytest.raises(assess.InputError, match=message):
        assess.vpa("wbft-1990", settings=settings)


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("catch.csv", "1975,43557", "1975,-43557", "catch.csv.*1975"),
        ("catch.csv", "1975,43557", "1975,", "catch.csv.*1975"),
        ("catch.csv", "1975,", "1974,", "catch.csv.*1974"),
        ("indices.csv", "1977,2.266", "1977,-999", "larval is -999 in 1977"),
        ("errata.csv", "n,1987,7,9873", "catch,1987,7,9873", "expect 9873 at age 7 in 1987, but catch.csv has 1421"),
        ("study.toml", "[stock]", "[stock", "not a study.*line"),
    ],
)
def test_bad_files_are_refused_by_name(template, file, old, new, message):
    edit(template / file, old, new)
    with pytest.raises(assess.InputError, match=message):
        assess.vpa(template)


def test_a_short_study_needs_only_catch_m_and_an_index(template):
    (template / "study.toml").write_text(
        '[stock]\ncatch = "catch.csv"\nnatural_mortality = 0.14\n[index.larval]\nfile = "indices.csv"\nages = "8+"\n'
        '[index.japan_ll_6_7]\nfile = "indices.csv"\nages = "6-7"'
    )
    result = assess.vpa(template)
    assert list(result.summary["parameters"]) == [f"F_{age}" for age in range(1, 10)]
    unidentified = result.checks.set_index("name").filter(like="Unidentified", axis=0).iloc[0]
    assert not unidentified["passed"]
    assert "F_1" in unidentified["what_to_try"]


def test_m_from_a_table_by_year_and_age_is_the_m_used(template):
    m = pd.DataFrame(np.linspace(0.1, 0.3, 200).reshape(20, 10), pd.Index(range(1970, 1990), name="year"), range(1, 11))
    m.to_csv(template / "m.csv")
    tables = assess.vpa(template, replay=True, settings={"stock.natural_mortality": "m.csv"}).tables
    n, f = (tables[name].iloc[:20, 1:].to_numpy() for name in ("numbers", "fishing_mortality"))
    np.testing.assert_allclose(np.log(n[:-1, :8] / n[1:, 1:9]) - f[:-1, :8], m.to_numpy()[:-1, :8])


def test_a_fleet_that_takes_the_whole_catch_selects_as_f_does(template):
    index = {
        "index.larval": {"measure": "numbers", "timing": "start", "selectivity": "partial_catch", "fleet": "all"},
        "fleets.all": "catch.csv",
    }
    tables = assess.vpa(template, replay=True, settings=index).tables
    n, f = (tables[name].iloc[7:20, 8:].to_numpy() for name in ("numbers", "fishing_mortality"))
    ratio = tables["index_fits"].query("index == 'larval'")["predicted"] / (n * f / f.max(1, keepdims=True)).sum(1)
    np.testing.assert_allclose(ratio, ratio.iloc[0])


def test_runaway_f_and_bounds_are_flagged():
    checks = assess.vpa("wbft-1990", settings={"parameters.F_3": {"value": 5, "lower": 4}}).checks.set_index("name")
    assert not checks.loc[["Largest F", "Parameters on a bound"], "passed"].any()


def test_a_replay_of_a_fits_own_estimates_returns_the_fit(tmp_path):
    fitted = assess.vpa("wbft-1990")
    fitted.save(tmp_path / "fit", report=False)
    replayed = assess.vpa("wbft-1990", replay=True, estimates=tmp_path / "fit/tables/parameters.csv")
    pd.testing.assert_frame_equal(replayed.tables["numbers"], fitted.tables["numbers"])
