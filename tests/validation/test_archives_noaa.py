"""Real runs of NOAA's VPA/ADAPT, against that program's stored results."""

import pytest
from numpy.testing import assert_allclose

import assess
from tests.cases import case

HERRING = "archives/nft_iceland_herring_2017"
FLOUNDER = "archives/nft_gb_winter_flounder_2017"


def survivors(result):
    return result.tables["numbers"].set_index("year").loc[2017].to_numpy()


def spawning_biomass(result):
    return result.tables["stock"].set_index("year").loc[2016, "spawning_biomass"]


def test_iceland_herring_matches(tmp_path):
    result = assess.vpa(case(HERRING) / "RUN1NWWG.DAT")
    assert result.summary["converged"]
    assert result.summary["objective"] == pytest.approx(52.0119, abs=5e-5)
    assert result.tables["index_fits"]["observed"].count() == 232
    assert survivors(result)[1] == pytest.approx(126_724, rel=5e-4)
    assert spawning_biomass(result) == pytest.approx(287_091, rel=5e-4)
    assert result.tables["comparison"]["agrees"].all()
    again = assess.vpa(result.save(tmp_path / "out", report=False) / "study.toml")
    assert_allclose(again.tables["numbers"], result.tables["numbers"], rtol=1e-12)


def test_iceland_herring_matches_its_printed_report_alone(tmp_path):
    for name in ("RUN1NWWG.DAT", "RUN1NWWG.OUT"):
        (tmp_path / name).symlink_to(case(HERRING) / name)
    result = assess.vpa(tmp_path, replay=True)
    assert result.summary["objective"] == pytest.approx(52.0119, abs=5e-5)
    assert result.tables["comparison"]["agrees"].sum() == 31 * 11 + 30 * 11


def test_winter_flounder_says_that_its_stored_run_had_more_values():
    result = assess.vpa(case(FLOUNDER) / "GBWINTER_VPA.dat")
    assert result.summary["converged"]
    assert result.tables["index_fits"]["observed"].count() == 657
    assert result.summary["objective_at_recorded"] == pytest.approx(763.81, abs=0.005)
    assert result.summary["objective"] == pytest.approx(763.43, abs=0.005)
    assert "17 differ, in 2017" in " ".join(result.summary["notes"])


def test_winter_flounder_matches_with_those_values_restored():
    result = assess.vpa(case(FLOUNDER), settings={"archive.indices": "GBWINTER_VPA.RDAT"})
    assert result.tables["index_fits"]["observed"].count() == 674
    assert result.summary["objective"] == pytest.approx(768.61, abs=0.005)
    assert_allclose(survivors(result)[2:6], [399.66, 1093.45, 1420.13, 788.47], rtol=5e-4)
    assert spawning_biomass(result) == pytest.approx(6082.5, rel=5e-4)
