"""Public FLR data files, as their authors left them."""

import pandas as pd
import pytest
from numpy.testing import assert_allclose

import assess
from assess.io.archives.imported import Request
from assess.io.archives.recognise import read_archive
from assess.io.tables import read_age_table
from tests.cases import case

rdata = pytest.importorskip("rdata")
pytestmark = pytest.mark.filterwarnings("ignore:Missing constructor")


def by_age(result, name):
    return result.tables[name].set_index("year")


@pytest.mark.parametrize(
    ("name", "years", "ages", "total", "fleets"),
    [
        ("flr_ple4", [1957, 2008], [1, 10], 42_485_499, 3),
        ("flr_cod4", [1963, 2004], [1, 9], 11_720_241.84, 3),
        ("flr_rose_shrimp", [2008, 2022], [0, 3], 892_830.8, 1),
        ("flr_channel_plaice_2016", [1980, 2015], [0, 10], 459_602, 3),
    ],
)
def test_what_is_read_from_the_folder_or_any_file(name, years, ages, total, fleets):
    folder = case(f"archives/{name}")
    for entry in (folder, *folder.iterdir()):
        archive = read_archive(entry, Request())
        catch = read_age_table(archive.tables[archive.settings["stock"]["catch"]])
        assert catch.years[[0, -1]].tolist() == years
        assert catch.ages[[0, -1]].tolist() == ages
        assert catch.values.sum() == pytest.approx(total, rel=2e-6)
        assert len(archive.settings["survey"]) == fleets


def test_ple4_gives_flxsas_numbers():
    folder = case("archives/flr_ple4")
    result = assess.vpa(folder)
    stored = rdata.read_rda(folder / "ple4FLXSA.RData")["ple4xsa"]
    assert_allclose(by_age(result, "numbers").loc[:2008], getattr(stored, "stock.n").squeeze().T, rtol=1e-10)
    assert_allclose(by_age(result, "fishing_mortality"), stored.harvest.squeeze().T, rtol=1e-10)
    assert by_age(result, "numbers").loc[2008].iloc[0] == pytest.approx(844_041.157, abs=1e-3)
    assert result.summary["stopped_on_purpose"]


def test_cod4_equals_its_lowestoft_copy_and_its_stored_run():
    path = case("archives/flr_cod4") / "cod4.RData"
    copy = case("xsa_cod4")
    assert_allclose(by_age(assess.vpa(path), "numbers"), by_age(assess.vpa(copy / "cod4.idx"), "numbers"), rtol=1e-6)
    run = pd.read_csv(copy / "runs.csv").iloc[0]
    xsa = {"shrink_ages": int(run.shk_ages), "shrink_years": int(run.shk_years), "plateau_age": int(run.q_plateau_age)}
    xsa |= {"shrink_se": float(run.shk_se), "taper_years": 100, "taper_power": 100, "most_passes": 30}
    stored = rdata.read_rda(path)["cod4.n.ref"].squeeze()[:, :, 0].T
    assert_allclose(by_age(assess.vpa(path, settings={"xsa": xsa}), "numbers").loc[:2004], stored, rtol=2e-4)


def test_rose_shrimp_does_not_settle():
    assert not assess.vpa(case("archives/flr_rose_shrimp")).summary["converged"]


def test_channel_plaice_runs_on_its_landings():
    result = assess.vpa(case("archives/flr_channel_plaice_2016"))
    assert result.summary["converged"]
    assert "the landings alone" in " ".join(result.summary["notes"])
