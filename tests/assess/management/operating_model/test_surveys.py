"""The aerial survey, the trolling index and the CPUE fleet's lengths, each against its equation."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize_scalar
from scipy.stats import multivariate_normal, norm

from assess.commands.om.inputs.data import read_inputs
from assess.commands.om.inputs.model import grid_of, model_settings
from assess.commands.om.schema import OmStudy
from assess.management.operating_model.cell_data import cell_data
from assess.management.operating_model.model import first_guess
from assess.management.operating_model.objective import describe
from assess.management.operating_model.selectivity import selectivity_blocks
from assess.studies.study import read_study
from tests.simulated_sbt import LENGTH, SD, WEIGHT, YEARS, write_fishery

SURVEYED = np.array([1995, 2001, 2014, 2015])  # the last is the January after the catches
INDEX = np.array([300.0, 120.0, 210.0, 500.0])
COVARIANCE = np.array([[4, 1, 0, 0], [1, 9, 2, 0], [0, 2, 16, -1], [0, 0, -1, 5]]) / 100
ROWS = SURVEYED - YEARS[0]


@pytest.fixture(scope="module")
def evaluated(tmp_path_factory):
    """The model at arbitrary parameters, with all three kinds of data."""
    folder = tmp_path_factory.mktemp("surveyed")
    write_fishery(folder)
    survey = pd.DataFrame({"year": SURVEYED, "index": INDEX, "log_sd": [0.1, 0.2, 0.3, 0.4]})
    survey.to_csv(folder / "survey.csv", index=False)
    pd.DataFrame(COVARIANCE, pd.Index(SURVEYED, name="year"), SURVEYED).to_csv(folder / "covariance.csv")
    lengths = pd.read_csv(folder / "lf_assessment.csv")
    fleet = lengths.query("Fishery == 3 and Year == 2000").assign(Fishery=7)
    pd.concat([lengths, fleet]).to_csv(folder / "lf_assessment.csv", index=False)
    files = {"aerial": "survey.csv", "aerial_covariance": "covariance.csv", "trolling": "survey.csv"}
    study = read_study(folder / "study.toml").changed({"files": files, "cpue.fleet_lengths": True})
    settings = study.checked(OmStudy)
    inputs, model = read_inputs(study, settings), model_settings(settings)
    data = cell_data(inputs, selectivity_blocks(inputs, model), model, grid_of(settings).values(0))
    x = first_guess(data)
    x = x + np.random.default_rng(1).normal(0, 0.2, len(x))
    stock, predicted, components, _ = describe(x, data)
    return x, data, stock, predicted, components


def best_over_q(shape, covariance):
    """By numerical search on scipy's density, without the closed form, and less the constant."""
    residuals = np.log(INDEX / shape)
    found = minimize_scalar(lambda log_q: -multivariate_normal.logpdf(residuals - log_q, cov=covariance))
    return found.x, found.fun - len(INDEX) * np.log(2 * np.pi) / 2


def test_the_aerial_survey_is_the_selected_biomass_of_ages_2_to_4(evaluated):
    _, _, stock, predicted, components = evaluated
    biomass = np.asarray(stock.numbers)[ROWS, 2:5] @ (WEIGHT[5, 2:5] * [0.5, 1, 1])
    log_q, objective = best_over_q(biomass, COVARIANCE + 0.18**2 * np.eye(4))
    assert_allclose([predicted["aerial_log_q"], components["aerial"]], [log_q, objective], atol=1e-6)
    assert_allclose(np.exp(predicted["log_aerial"]), np.exp(log_q) * biomass, rtol=1e-6)


def test_the_trolling_index_is_the_number_at_age_1(evaluated):
    _, _, stock, _, components = evaluated
    variances = np.array([0.1, 0.2, 0.3, 0.4]) ** 2 + 0.4**2
    _, objective = best_over_q(np.asarray(stock.numbers)[ROWS, 1], np.diag(variances))
    assert_allclose(components["trolling"], objective, atol=1e-6)


def test_the_cpue_fleet_has_its_own_selectivity_for_its_lengths_and_for_cpue(evaluated):
    x, data, stock, predicted, _ = evaluated
    own = np.exp(np.r_[-np.inf, -np.inf, x[-16:], np.full(13, x[-1])])  # ages 2-17 are the last parameters
    mid_year = np.asarray(stock.mid_year)
    caught = own * mid_year[2000 - YEARS[0]]
    edges = np.r_[-np.inf, np.arange(86, 179, 4), np.inf]
    by_length = np.diff(norm.cdf(edges[:, None], LENGTH[1], SD), axis=0) @ caught / caught.sum()
    assert_allclose(predicted["compositions"][data.samples.fishery == 6][0, :25], by_length, atol=1e-8)
    shape = mid_year[5:, 4:] @ own[4:] * (1 + 0.005 * np.arange(35))
    cpue = np.exp(predicted["log_cpue"][5:])
    assert_allclose(cpue / cpue[0], shape / shape[0])
    # A projection, which has only the selectivity of LL1, starts from the same CPUE.
    ll1 = np.asarray(stock.selectivity[-1, 0])
    carried_on = np.exp(predicted["log_q"]) * mid_year[-1, 4:] @ ll1[4:] / ll1[5:18].mean() * (1 + 0.005 * 34)
    assert_allclose(carried_on, cpue[-1])
