"""Real VPA-2BOX folders as their authors left them, against the reports that they hold."""

import pytest

import assess
from tests.cases import case


def run(name, entry, **options):
    return assess.vpa(case(f"archives/vpa2box_{name}") / entry, **options)


def test_eastern_bluefin_2017_is_reproduced_and_its_peels_are_compared():
    result = run("bft_east_2017", "bfte2017.c1")
    assert result.summary["converged"]
    assert result.summary["objective_at_recorded"] == pytest.approx(-63.85, abs=0.2)
    assert result.summary["objective"] <= result.summary["objective_at_recorded"]
    recorded = result.tables["retrospective_peels"]["recorded_objective"]
    assert recorded.tolist() == [-40.20, -61.85, -40.05, -61.77, -146.45]


def test_eastern_bluefin_2017_needs_the_floor_on_f():
    exact = {"model.least_f": 1e-12, "model.least_f_below": 1e-12}
    result = run("bft_east_2017", "bfte2017.c1", replay=True, settings=exact)
    assert result.summary["objective"] == pytest.approx(2.22, abs=0.01)


def test_eastern_bluefin_2010_reaches_the_archived_minimum():
    result = run("bft_east_2010_inflated_run15", "bfte2010.c1")
    assert result.summary["converged"]
    assert result.summary["objective"] <= -28.99
    assert result.provenance["settings"]["recorded"]["objective"] == -29.00


@pytest.mark.parametrize(("name", "archived", "refitted"), [("s1", -15.01, -15.04), ("s3", -15.07, -15.91)])
def test_yellowfin_replays_and_refits_lower(name, archived, refitted):
    result = run(f"yft_2008_{name}", "yft2008.ctl")
    assert result.provenance["settings"]["recorded"]["objective"] == archived
    assert result.summary["objective_at_recorded"] == pytest.approx(archived, abs=0.005)
    assert result.summary["objective"] == pytest.approx(refitted, abs=0.005)
    assert run(f"yft_2008_{name}", "yft2008.ctl", replay=True).tables["comparison"]["agrees"].all()


def test_simulated_western_bluefin_has_one_random_walk():
    result = run("bft_west_2017_simulated", "BFTW2017_1.c1")
    assert result.summary["converged"]
    walks = [
        name
        for name, index in result.provenance["settings"]["index"].items()
        if index.get("catchability") == "random_walk"
    ]
    assert walks == ["JLL_RECENT"]
    stepping = [name for name, setting in result.provenance["settings"]["parameters"].items() if setting.get("prior")]
    assert stepping == [f"q_JLL_RECENT_{year}" for year in range(2011, 2016)]
