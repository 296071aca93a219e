from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import assess
from assess.commands.mse.schema import MseStudy, Procedure
from assess.management.closed_loop import statistics
from assess.management.closed_loop.experiment import Experiment
from assess.management.closed_loop.random_numbers import poisson
from assess.management.closed_loop.schedule import schedule_of
from assess.management.procedures.catalogue import cpue_slope, tuned_vpa
from assess.management.procedures.production import fit_schaefer

FLAT = {"procedure.flat.type": "constant"}


def project(settings, source="sbt-om-2019", **options):
    return assess.mse(source, settings={"replicates": 40, "years": 12} | settings, **options)


def paths(result, quantity, **where):
    table = result.tables["replicates"]
    for key, value in where.items():
        table = table[table[key] == value]
    return table.pivot(index="replicate", columns="year", values=quantity)


def test_catch_equals_the_tac_and_the_schedule_and_limits_hold(tmp_path):
    result = project({})
    tac = paths(result, "tac", procedure="cape_town")
    assert_allclose(paths(result, "catch", procedure="cape_town"), tac, rtol=1e-4)
    changes = tac.diff(axis=1).iloc[:, 1:]
    assert set(changes.columns[changes.any()]) <= {2021, 2024, 2027, 2030}
    assert changes.abs().where(changes != 0).stack().dropna().between(99, 3001).all()
    # The first decision sees only the real series, so it is that of `assess ctp sbt-2020`.
    assert (tac[2021] == 17_647).all()
    assert tac[2030].nunique() > 10
    assert result.checks["passed"].all()
    assert "Simulated" in (result.save(tmp_path / "out") / "figures/fans.svg").read_text(encoding="utf-8")


def test_the_first_decision_is_the_real_procedures():
    eager = {"cpue_high": 1.3}
    tac = paths(project({"procedure.ctp": {"type": "ctp", "rule": eager}, "years": 3}), "tac")[2021]
    assert_allclose(tac, assess.ctp("sbt-2020", settings={"rule": eager}).summary["tac"], atol=0.5)


def test_a_function_sees_only_what_its_lags_allow():
    seen = []
    project(
        {"schedule": "b", "replicates": 2},
        procedures={"mine": lambda data: seen.append(data) or data.tac + 9000},
        jobs=1,
    )
    for data in seen:
        lags = [
            data.year - each.index[-1]
            for each in (data.cpue, data.catch, data.catch_at_age, data.gene_tagging, data.half_sibling_pairs)
        ]
        assert lags == [1, 1, 1, 2, 5]
    assert [(data.year, data.tac) for data in seen[::2]] == [(2022, 17_647), (2025, 22_647), (2028, 27_647)]
    assert list(seen[-1].cpue.loc[2016:2019]) == [1.07, 1.12, 1.90, 1.47]


def test_simulated_observations_continue_the_real_ones_without_a_step():
    seen = []
    result = project({"replicates": 200}, procedures={"mine": lambda data: seen.append(data) or data.tac}, jobs=1)
    assert 1.0 < paths(result, "cpue")[2020].median() < 1.8
    last = [data for data in seen if data.year == 2028]
    rate = np.mean([data.half_sibling_pairs.sum() / data.half_sibling_comparisons.sum() for data in last], axis=0)
    assert rate[14:18].mean() == pytest.approx(rate[10:14].mean(), rel=0.4)
    cohort_2020 = paths(result, "recruits")[2020] * np.exp(-0.9)  # M0 is about 0.45, for two years
    assert (paths(result, "gene_tagging")[2022] / cohort_2020).median() == pytest.approx(1, abs=0.12)


def test_procedures_share_random_numbers_and_jobs_change_nothing():
    settings = FLAT | {"procedure.same": {"type": "cpue_slope", "gain": 0}, "replicates": 130, "years": 6}
    one, two = project(settings, jobs=1), project(settings, jobs=2)
    pd.testing.assert_frame_equal(one.tables["replicates"], two.tables["replicates"], check_exact=True)
    pd.testing.assert_frame_equal(paths(one, "cpue", procedure="flat"), paths(one, "cpue", procedure="same"))


def test_a_cluster_gives_identical_results():
    distributed = pytest.importorskip("distributed")
    settings = {"replicates": 130, "years": 6}
    with distributed.LocalCluster(
        n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        remote = project(settings, scheduler=cluster.scheduler_address)
        assert cluster.scheduler.n_tasks >= 6
    pd.testing.assert_frame_equal(remote.tables["replicates"], project(settings).tables["replicates"], check_exact=True)


@pytest.mark.parametrize(
    ("option", "due"), [("a", [2006, 2009, 2012]), ("b", [2008, 2011, 2014]), ("c", [2008, 2013, 2018])]
)
def test_schedules_are_those_of_attachment_8(option, due):
    schedule = schedule_of(MseStudy(operating_model="", schedule=option, years=28, tac={"2004": 14_930}), 2004)
    assert list(schedule.decisions.items())[:3] == [(year - 2, year) for year in due]
    assert (schedule.most_change, set(schedule.opening)) == (8000 if option == "c" else 5000, {14_930})


def test_trials_change_what_they_should():
    trials = ["low_recruitment_4", "strong_year_classes", "catchability_up", "no_autocorrelation"]
    result = project(FLAT | {"trials": trials, "replicates": 300})
    ratio = paths(result, "cpue", trial="catchability_up") / paths(result, "cpue", trial="reference")
    assert_allclose(ratio[[2021, 2022, 2031]].mean(), [1, 1.2, 1.2], rtol=1e-4)
    low = paths(result, "recruits", trial="low_recruitment_4")
    assert_allclose(low[2020], low[2021], rtol=1e-4)
    assert (
        paths(result, "cpue", trial="strong_year_classes")[2020] > paths(result, "cpue", trial="reference")[2020]
    ).all()
    for trial, low_rho, high_rho in (("reference", 0.5, 0.8), ("no_autocorrelation", -0.1, 0.2)):
        logs = np.log(paths(result, "recruits", trial=trial))
        assert low_rho < logs[2025].corr(logs[2026]) < high_rho
        assert logs[2025].std() == pytest.approx(0.6, abs=0.08)
    with pytest.raises(assess.InputError, match="needs its inputs"):
        project({"trials": ["carrying_capacity"]})


def test_tuning_reaches_its_probability():
    tune = {
        "parameter": "catch",
        "lower": 0,
        "upper": 60_000,
        "ratio": 0.25,
        "relative_to": "unfished",
        "probability": 0.7,
    }
    result = project(FLAT | {"procedure.flat.tune": tune, "statistics.target_year": 2031})
    assert (paths(result, "relative_tro")[2031] >= 0.25).mean() == pytest.approx(0.7, abs=0.026)


@pytest.mark.parametrize("kind", ["production_model", pytest.param("tuned_vpa", marks=pytest.mark.slow)])
def test_the_assessment_rules_give_less_to_a_smaller_stock(kind):
    result = project({"procedure.it.type": kind, "most_change": 20_000, "years": 20, "replicates": 24})
    assert result.checks["value"][0] < 0.1
    assert paths(result, "tac")[2039].corr(paths(result, "relative_tro")[2039], method="spearman") > 0.3


def test_the_tuned_vpa_rule_finds_a_known_f():
    f, numbers, catch, cpue = np.linspace(0.4, 0.1, 25), np.r_[0, 0, 1e6 * 0.6 ** np.arange(11)], [], []
    for each in f:  # Pope's pulse at mid-year, alike at ages 2 to 12+
        catch.append(numbers * np.exp(-0.1) * (1 - np.exp(-each)))
        cpue.append(numbers[4:].sum() * np.exp(-(0.2 + each) / 2))
        left = numbers * np.exp(-0.2 - each)
        numbers = np.r_[0, 0, 1e6, left[2:-2], left[-2:].sum()]
    seen = SimpleNamespace(
        tac=[100.0],
        catch=pd.DataFrame(np.full(25, 80.0)),
        catch_at_age=np.array(catch)[:, None],
        cpue=pd.DataFrame(cpue),
    )
    assert tuned_vpa(seen, Procedure(type="tuned_vpa"), 0) == pytest.approx(0.7 * 100 + 0.3 * 80 * 0.05 / 0.1, rel=1e-4)


def test_slope_rules_and_the_production_model_by_hand():
    seen = SimpleNamespace(tac=np.full(2, 100.0), cpue=pd.DataFrame(np.exp(np.outer(np.arange(12), [0.05, -0.05]))))
    assert_allclose(cpue_slope(seen, Procedure(type="cpue_slope", gain=2)), [110, 90])
    assert_allclose(cpue_slope(seen, Procedure(type="cpue_slope", gain=0.5, gain_down=4)), [102.5, 80])
    catch, biomass = np.repeat([60.0, 10.0], 15), [1000.0]
    for each in catch:
        biomass.append(biomass[-1] * (1 + 0.2 * (1 - biomass[-1] / 1000)) - each)
    assert fit_schaefer(catch, np.log(biomass[:-1])) == pytest.approx((50, biomass[-1] / 500), rel=0.01)


def test_counts_are_poisson_quantiles():
    means, uniforms = np.geomspace(1e-3, 5000, 300), np.random.default_rng(0).random(300)
    assert_allclose(poisson(means, uniforms), stats.poisson.ppf(uniforms, means))


def test_statistics_by_hand(monkeypatch):
    settings = MseStudy(
        operating_model="",
        schedule="a",
        years=10,
        tac={"2004": 10},
        statistics={"spans": [5], "interim_year": 2006, "target_year": 2008, "risk_power": 2},
    )
    cells = pd.DataFrame({"unfished_tro": [400.0], "tro_msy": 200.0, "harvest_msy": 0.1, "steepness": 0.5})
    om = SimpleNamespace(
        cells=cells, years=np.array([1980]), by_year={"tro": np.array([[250.0]])}, draws=lambda *_: np.array([0])
    )
    tac = np.array([[10, 10, 14, 14, 14, 8, 8, 8, 9, 9.0]])
    s = np.array([[100, 95, 90, 85, 80, 60, 70, 75, 80, 85, 88.0]])
    run = {
        "tro": s,
        "tac": tac,
        "removals": tac,
        "biomass": 20 * tac,
        "surface_share": 0.3 + 0 * tac,
        "cpue": s[:, :-1] / 50,
    }
    found = statistics.statistics(
        run, {"tro": 0 * s + 160}, Experiment(om, None, schedule_of(settings, 2004), settings, "")
    )
    expected = {
        "1.1": 12.4, "1.2": 10.4, "2": 0.3, "3.1": 0.6, "3.2": 0.88, "4": 1, "5": 1, "6": 1, "7": 0, "8": 0.6, "9": 0.5,
        "10.1": 0.36, "10.2": 0.352, "11.1": 0.45, "11.2": 0.44, "12": (0.4 + 6 / 14 + 1 / 8) / 8, "13": 0.5,
        "14": 2, "15": 2, "16": 1,
        "17": -6, "18": 1, "19": 0.6, "risk": (20**2 + 10**2 + 5**2) / 80**2 / 11, "target": 0.2,
    }  # fmt: skip
    assert {each.number: float(each.values[0]) for each in found} == pytest.approx(expected)
