import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import assess
from tests.cases import case
from tests.simulated import simulate


def error(series, truth):
    """Root mean square of the log ratio, whatever the scale."""
    return np.log(series.to_numpy() / truth.to_numpy()).std()


def test_yelloweye_equals_r(command, tmp_path):
    folder = case("cpue_yelloweye")
    assert command("cpue", folder / "sets.csv", "--terms", "year,area,depth_band", "--out", "out")[0] == 0
    expected = pd.read_csv(folder / "expected.csv")
    assert_allclose(pd.read_csv(tmp_path / "out/tables/index.csv").iloc[:, :4], expected, rtol=0, atol=1e-9)
    assert_allclose(assess.cpue(tmp_path / "out").tables["index"].iloc[:, :4], expected, rtol=0, atol=1e-9)


@pytest.mark.parametrize("family", ["lognormal", "delta_lognormal"])
def test_the_index_follows_simulated_abundance_and_nominal_cpue_does_not(family):
    settings = {"records.sets": 30_000, "family": family}
    tables = assess.cpue("simulated-longline", terms="year,area,month,lat5", settings=settings).tables
    standardised, nominal = (
        error(tables["index"][name], tables["truth"]["abundance"]) for name in ("index", "nominal")
    )
    print(family, standardised, nominal)
    assert standardised < 0.05 < 0.1 < nominal


def test_the_ccsbt_chain_feeds_the_procedure_as_it_is_written(tmp_path):
    result = assess.cpue("simulated-longline")
    index, chain = (result.tables[name].set_index("year") for name in ("index", "chain"))
    print("chain", [error(index[name], result.tables["truth"]["abundance"]) for name in ("index", "nominal")])
    assert index.loc[1969:2008, "index"].mean() == pytest.approx(1)
    assert_allclose(index["index"], (chain["w0.5"] + chain["w0.8"]) / 2)
    assert error(chain["constant_squares"].dropna(), result.tables["truth"].query("year >= 1986")["abundance"]) < 0.05
    assert (
        result.tables["filters"].set_index("filter").loc[["At or south of 50°S", "Not a core vessel"], "removed"] > 0
    ).all()
    out = result.save(tmp_path / "out", report=False)
    decision = assess.ctp("sbt-2020", cpue=out / "tables/index.csv")
    assert decision.summary["mean_cpue"] == pytest.approx(index.loc[2016:2019, "index"].mean())
    assert decision.summary["cpue_mean_1969_2008"] == pytest.approx(1)


def test_the_chain_reads_a_file_with_its_corrections(tmp_path):
    small = {"records": {"sets": 20_000, "years": [2001, 2008]}, "ccsbt.monitoring": False}
    plain = assess.cpue("simulated-longline", settings=small | {"ccsbt.historical": "none"})
    plain.tables["simulated_logbooks"].to_csv(tmp_path / "sets.csv", index=False)
    (tmp_path / "rtmp.csv").write_text("year,logbook,rtmp\n2005,2,1\n2006,2,1\n2007,2,1")
    (tmp_path / "old.csv").write_text("year,cpue\n2000,7\n2001,3")
    chain = {"rtmp": "rtmp.csv", "historical": "old.csv"}
    tables = assess.cpue(
        tmp_path / "sets.csv", settings={"preset": "ccsbt", "empty_cells": "additive", "ccsbt": chain}
    ).tables
    before = plain.tables["chain"][["w0.5", "w0.8"]]
    expected = 3 * (before / before.iloc[0]).mean(axis=1) * [*tables["chain"]["overcatch"][1:-1], 2]
    assert_allclose(tables["index"]["index"], [7 * (1 + 1.13 * 0.247), *expected])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("year,area,hooks,catch\n2000,1,0,1", "line 2: effort is 0"),
        ("year,area,hooks,catch\n2000,1,10,-1", "line 2: catch is -1"),
        ("year,area,hooks,catch\n2000,,10,1", "line 2"),
        ("year,zone,hooks,catch\n2000,1,10,1", "no column area.*columns.area"),
    ],
)
def test_bad_logbooks_are_refused(tmp_path, text, message):
    (tmp_path / "sets.csv").write_text(text)
    with pytest.raises(assess.InputError, match=message):
        assess.cpue(tmp_path / "sets.csv", terms="year,area")


def test_a_vpa_from_lengths_and_logbooks_alone_recovers_the_stock(tmp_path):
    truth = simulate(m=np.full((20, 7), 0.2))
    years, catch = truth.stock.years, truth.stock.catch
    pd.DataFrame(catch, pd.Index(years, name="year"), range(8, 78, 10)).to_csv(tmp_path / "lengths.csv")
    pd.DataFrame([np.arange(10, 80, 10)] * 20, pd.Index(years, name="year"), range(1, 8)).to_csv(
        tmp_path / "growth.csv"
    )
    # Catch per effort is mean abundance, where effort is the F of the fully selected ages.
    sets = pd.DataFrame({"year": years, "effort": truth.f[:, -1], "catch": catch.sum(axis=1), "quarter": 1})
    pd.concat([sets.assign(area=1), sets.assign(area=2, effort=sets["effort"] * 2)]).to_csv(
        tmp_path / "sets.csv", index=False
    )
    (tmp_path / "study.toml").write_text("""
        slice.ages = [1, 7]
        slice.growth.mean_length = "growth.csv"
        slice.fleet.all = { samples = "lengths.csv", bin_width = 4 }
                stock.natural_mortality = 0.2
        terminal."1-6" = { recent_selectivity = 0.2 }
        index.old = { cpue = "longline", ages = "4+", timing = "mean" }
        [cpue.longline]
        records = "sets.csv"
        preset = "sbt_1990"
        constant = 0
        groups.old = { ages = "4+", fleet = "all" }
    """)
    result = assess.vpa(tmp_path)
    assert_allclose(result.tables["numbers"].iloc[:-1, 1:], truth.numbers[:-1], rtol=1e-5)
    again = assess.vpa(result.save(tmp_path / "out", report=False))
    assert again.summary["parameters"] == result.summary["parameters"]
