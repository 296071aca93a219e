import shutil

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import assess
from assess.commands.om.run import cell_modes, discard_checkpoints, reference_set
from assess.commands.om.schema import OmStudy
from assess.management.operating_model import conditioning
from tests import simulated_sbt as truth

pytestmark = pytest.mark.xdist_group("om")  # so that JAX compiles once
TWO_CELLS = {"grid.steepness": [0.6, 0.8], "draws": 400, "keep_inputs": False}
DRAWN = ("intervals", "quantity_intervals", "draw_scores", "draw_loadings")


@pytest.fixture(scope="module")
def fishery(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fishery")
    truth.write_fishery(folder)
    return folder


@pytest.fixture(scope="module")
def fitted(fishery):
    return assess.om(fishery, settings=TWO_CELLS, jobs=2, checkpoints=fishery / "cells")


@pytest.fixture(scope="module")
def saved(fitted, tmp_path_factory):
    return fitted.save(tmp_path_factory.mktemp("saved") / "om", report=False)


def assert_same_draws(first, second):
    for name in DRAWN:
        pd.testing.assert_frame_equal(first.tables[name], second.tables[name], check_exact=True)


def test_the_draws_are_centred_on_each_cells_estimate(fitted):
    drawn, modes = reference_set(fitted), cell_modes(fitted)
    errors = np.log(drawn.by_year["tro"] / modes.by_year["tro"][drawn.cells["cell"]])
    assert (errors.std(axis=0) > 0.005).all()
    assert (np.abs(errors.mean(axis=0)) < 4 * errors.std(axis=0) / np.sqrt(400)).all()


def test_a_projection_starts_from_the_stock_that_the_intervals_describe(fitted):
    om = reference_set(fitted)
    relative = (om.numbers[:, -1] * om.at_age["phi"]).sum(axis=1) / om.cells["unfished_tro"]
    assert om.within_cell
    assert_allclose(np.quantile(relative, [0.025, 0.5, 0.975]), fitted.tables["relative_tro"].iloc[-1, 1:], rtol=0.003)


def test_the_recruitments_that_no_data_inform_have_the_spread_of_recruitment(fitted):
    last = fitted.tables["recruitment"].iloc[-1]
    assert np.log(last["upper"] / last["lower"]) / (2 * 1.96) == pytest.approx(0.6, rel=0.15)


def test_the_80_percent_intervals_lie_within_the_95(fitted):
    table = fitted.tables["intervals"].query("uncertainty == 'within_cell' and year >= 1980")
    assert (np.diff(table[["lower", "lower_80", "median", "upper_80", "upper"]]) > 0).all()


def test_the_jobs_do_not_change_the_draws(fishery, fitted):
    assert_same_draws(assess.om(fishery, settings=TWO_CELLS, jobs=1), fitted)


def test_a_run_interrupted_among_its_draws_makes_only_the_rest(fishery, fitted, tmp_path, monkeypatch):
    cells = shutil.copytree(fishery / "cells", tmp_path / "cells")
    next(cells.glob("*/draws-1.npz")).unlink()
    calls = []
    draw = conditioning.cell_errors
    monkeypatch.setattr(conditioning, "cell_errors", lambda *given: calls.append(given) or draw(*given))
    assert_same_draws(assess.om(fishery, settings=TWO_CELLS, checkpoints=cells), fitted)
    assert len(calls) == 1
    discard_checkpoints(cells)
    assert not cells.exists()


@pytest.mark.slow
def test_draws_made_on_a_cluster_are_the_same(fishery, fitted):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(n_workers=1, host="127.0.0.1", dashboard_address=None) as cluster:
        remote = assess.om(fishery, settings=TWO_CELLS, scheduler=cluster.scheduler_address)
        assert cluster.scheduler.n_tasks == 3  # one fit, and each cell's draws
    assert_same_draws(remote, fitted)


def test_a_saved_model_gives_the_intervals_of_the_grid_alone_by_a_key(fishery, saved):
    assert "and the error within each cell" in assess.om(saved).summary["answer"]
    reported = assess.om(saved, settings={"uncertainty": "grid"})
    refitted = assess.om(fishery, settings=TWO_CELLS | {"uncertainty": "grid"})
    assert "over the grid alone" in reported.summary["answer"]
    assert reported.summary["answer"] == refitted.summary["answer"]
    assert not reference_set(reported).within_cell
    for name in ("relative_tro", "recruitment", "quantities"):
        pd.testing.assert_frame_equal(reported.tables[name], refitted.tables[name])


def test_a_released_model_stays_grid_only_and_gains_its_80_percent_intervals():
    tables = assess.om("sbt-om-2019").tables
    table = tables["intervals"].query("quantity == 'relative_tro'")
    assert set(table["uncertainty"]) == {"grid"}
    assert_allclose(table[["year", "lower", "median", "upper"]], tables["relative_tro"])


@pytest.mark.parametrize(("value", "message"), [("within_cell", "no draws within cells"), ("hessian", "'hessian'")])
def test_intervals_that_a_saved_model_lacks_are_refused(value, message):
    with pytest.raises(assess.InputError, match=message):
        assess.om("sbt-om-2019", settings={"uncertainty": value})


def test_more_draws_than_can_be_kept_are_refused_before_fitting(fishery):
    with pytest.raises(assess.InputError, match="at most 10,000"):
        assess.om(fishery, settings={"draws": 20_000, "uncertainty": "within_cell"})


def test_a_study_with_that_many_draws_and_no_word_on_uncertainty_keeps_the_grid_alone():
    assert OmStudy.model_validate({"draws": 20_000}).uncertainty == "grid"
