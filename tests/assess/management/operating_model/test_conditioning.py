import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import assess
from assess.commands.om.inputs.data import read_inputs
from assess.commands.om.inputs.model import grid_of, model_settings
from assess.commands.om.schema import OmStudy
from assess.management.operating_model import fitting, model
from assess.management.operating_model.cell_data import cell_data
from assess.management.operating_model.dimensions import SEASONS
from assess.management.operating_model.dynamics import a_year_older, expected_recruits, fish_one_year
from assess.management.operating_model.estimates import described
from assess.management.operating_model.selectivity import selectivity_blocks
from assess.studies.study import read_study
from tests import simulated_sbt as truth
from tests.cases import case

pytestmark = pytest.mark.xdist_group("om")  # so that JAX compiles once
TWO_CELLS = {"grid.m10": {"values": [0.1, 0.16], "weighting": "posterior"}}


@pytest.fixture(scope="module")
def fishery(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fishery")
    return folder, truth.write_fishery(folder)


@pytest.fixture(scope="module")
def fitted(fishery):
    return assess.om(fishery[0], settings=TWO_CELLS, checkpoints=fishery[0] / "cells")


def data_of(folder, changes=None):
    study = read_study(folder / "study.toml").changed(changes)
    settings = study.checked(OmStudy)
    inputs = read_inputs(study, settings)
    shared = model_settings(settings)
    return cell_data(inputs, selectivity_blocks(inputs, shared), shared, grid_of(settings).values(0))


def run_at(x, data):
    return described(fitting.CellFit(x, 0, 0), data)


def test_a_simulated_truth_is_recovered_from_every_kind_of_data(fishery, fitted):
    cells, fits = fitted.tables["cells"], fitted.tables["fits"].groupby("source")[["observed", "predicted"]].sum()
    error = fitted.tables["cell_years"].query("cell == 0")["tro"].to_numpy() / fishery[1] - 1
    print("TRO error from 1980", np.abs(error[5:]).max(), "M4, M30", cells.loc[0, ["m4", "m30"]].tolist())
    assert cells["converged"].all()
    assert cells["weight"][0] > 0.99  # the true M10
    assert np.abs(error[5:]).max() < 0.1
    assert_allclose(cells.loc[0, ["m4", "m30"]].astype(float), [0.18, 0.4], rtol=0.1)
    assert len(fits) == 5
    assert ((fits["predicted"] - fits["observed"]).abs() < 3 * np.sqrt(fits["predicted"])).all()


def test_a_resumed_run_fits_nothing_again_and_gives_the_same_result(fishery, fitted, monkeypatch, tmp_path):
    monkeypatch.setattr(fitting, "_search", lambda *_: pytest.fail("a saved cell was fitted again"))
    again = assess.om(fishery[0], settings=TWO_CELLS, checkpoints=fishery[0] / "cells")
    pd.testing.assert_frame_equal(again.tables["cells"], fitted.tables["cells"], check_exact=True)
    assert "Tag recaptures" in (again.save(tmp_path / "out") / "figures/fits.svg").read_text(encoding="utf-8")


@pytest.mark.slow
def test_cells_fitted_on_a_cluster_are_the_same(fishery, fitted):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(n_workers=1, host="127.0.0.1", dashboard_address=None) as cluster:
        remote = assess.om(fishery[0], settings=TWO_CELLS, scheduler=cluster.scheduler_address)
        assert cluster.scheduler.n_tasks == 2  # the outer cell's fit, and the draws of the cell with the weight
    pd.testing.assert_frame_equal(remote.tables["cells"], fitted.tables["cells"])


def test_an_unfished_stock_stays_at_equilibrium(fishery):
    data = data_of(fishery[0])
    x = model.first_guess(data)
    data = data._replace(biology=data.biology._replace(catch=0 * data.biology.catch, recruitment_sd=1e-9))
    numbers = run_at(x, data).history.numbers
    assert_allclose(numbers, np.broadcast_to(numbers[0], numbers.shape), rtol=1e-10)


def test_the_projection_code_gives_the_conditioning_codes_numbers(fishery):
    data = data_of(fishery[0])
    x = model.first_guess(data)
    d = run_at(x + np.random.default_rng(0).normal(0, 0.2, len(x)), data)
    h, b, numbers = d.history, data.biology, d.history.numbers[:1].copy()
    for y in range(len(b.catch)):
        arrays = [np.array(each, order="C") for each in (h.m[None], h.selectivity[y : y + 1], b.weight[y])]
        _, left, caught = fish_one_year(numbers, *arrays, SEASONS, np.array(b.catch[y : y + 1], order="C"))
        numbers = a_year_older(left)
        numbers[:, 0] = expected_recruits(numbers @ b.phi[y + 1], b.steepness, h.unfished_tro, h.unfished_recruits)
        numbers[:, 0] *= np.exp(h.deviations[y + 1] - 0.18)
        assert_allclose(numbers[0], h.numbers[y + 1], rtol=1e-9)
        assert_allclose(caught[0], d.catch_at_age[y], rtol=1e-9)


def test_the_options_of_the_2005_model_follow_their_equations(fishery):
    changes = {
        "mortality": "two_point",
        "spawning": "biomass_10_plus",
        "grid.omega": 0.75,
        "grid.cpue_ages": [8, 12],
        "grid.sample_size": "half_original",
    }
    data = data_of(
        fishery[0],
        changes | {"cpue": {"beta": 0.2, "gamma": 0.1, "selectivity_power": 0.5}, "capacity_shift_year": 1990},
    )
    x = model.first_guess(data)
    x = x + np.random.default_rng(0).normal(0, 0.1, len(x))
    d = run_at(x, data)
    h, effort = d.history, truth.CATCH[5:, 0] / np.exp(data.cpue.log_observed[5:])
    assert_allclose(h.m[[0, 5, 10, 30]], [0.4, 0.4 - 0.3 * 0.5**0.7, 0.1, 0.1])
    assert_allclose(h.tro, h.numbers[:, 10:] @ truth.WEIGHT[4, 10:], rtol=1e-8)
    assert h.unfished_tro / h.tro[0] == pytest.approx(np.exp(x[3]))
    assert_allclose(data.samples.size, 200**2 / 2)
    change, longline = effort / effort[20] - 1, h.selectivity[0, 0]
    expected = (h.mid_year[5:, 4:] @ np.sqrt(longline[4:] / longline[8:13].mean())) ** 0.75 * (
        1 + 0.005 * np.arange(35)
    )
    assert_allclose(
        np.exp(d.predicted["log_cpue"][5:] - d.predicted["log_q"]), expected * (1 + 0.2 * change + 0.1 * change**2)
    )


def test_a_trial_conditions_the_model_again_and_the_result_carries_its_model(fitted, tmp_path):
    settings = {"replicates": 10, "years": 5, "trials": ["underreported_catch"], "procedure.flat.type": "constant"}
    result = assess.mse(fitted.save(tmp_path / "om", report=False), settings=settings | {"statistics.base_year": 1990})
    catch = result.tables["statistics"].query("number == '1.1'").set_index("trial")["value"]
    assert catch["underreported_catch"] / catch["reference"] == pytest.approx(1.15)
    again = assess.mse(result.save(tmp_path / "mse", report=False), settings={"trials": []})
    assert again.summary["relative_tro"] == result.summary["relative_tro"]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"grid.steepness": [0.1]}, "grid.steepness has 0.1"),
        ({"grid.steepnes": 0.5}, "steepnes"),
        ({"last_year": 2020}, "no catch for 2015"),
        ({"files.tag_releases": False}, "need both"),
        ({"selectivity.LL1.ages": [2, 40]}, "selectivity.LL1.ages"),
    ],
)
def test_bad_settings_are_refused(fishery, settings, message):
    with pytest.raises(assess.InputError, match=message):
        assess.om(fishery[0], settings=settings)


@pytest.mark.slow
def test_hiramatsus_finding_holds_on_the_data_of_his_time(tmp_path):
    """Deterministic, as in his figures 2 and 3: about the catch of the day, for 20 years."""
    grid = {
        "steepness": [0.3, 0.6, 0.9],
        "m0": 0.4,
        "m10": 0.1,
        "omega": 1.0,
        "cpue_ages": [4, 18],
        "sample_size": "sqrt",
    }
    om = assess.om(case("ccsbt_2026"), settings={"preset": "2005", "last_year": 2001, "grid": grid})
    procedures = {"constant": {"type": "constant"}, "slope": {"type": "cpue_slope"}}
    settings = {
        "replicates": 3,
        "years": 21,
        "schedule": "a",
        "tac.2002": 15_400,
        "process_error": False,
        "sampling.cpue_sd": 0,
    }
    table = assess.mse(om.save(tmp_path / "om", report=False), settings=settings | {"procedure": procedures}).tables[
        "replicates"
    ]
    ends = table.set_index(["year", "procedure", "steepness"])[["relative_tro", "tac"]]
    change = ends.loc[2022] / ends.loc[2002]
    print(om.summary["answer"], change)
    assert change.loc[("constant", 0.3), "relative_tro"] < 1 < change.loc[("constant", 0.9), "relative_tro"]
    assert change.loc[("slope", 0.3), "tac"] < 1 < change.loc[("slope", 0.9), "tac"]
    assert change.loc[("slope", 0.3), "relative_tro"] > change.loc[("constant", 0.3), "relative_tro"]
