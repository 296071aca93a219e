"""The year after the last catch, weights by value, an unweighted q and a random walk in q."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.simulated import simulate, surveys, tuned_model
from tests.tuning.adapt.test_derivatives import EACH_F, NUISANCE, assert_exact
from tuning.adapt.method import Adapt
from tuning.adapt.parameters import Parameter
from tuning.index import Index
from tuning.model import Model
from tuning.refits import hindcast
from tuning.refits.bootstrap import bootstrap, index_errors
from tuning.refits.members import Refitter
from tuning.refits.retrospective import Peeling, peeled, retrospective
from vpa.cohort.rules import Rules, Terminal

TRUTH = simulate(m=np.full((20, 7), 0.2))


def through_year_after(ages=range(2, 8), sd=0.0, **options):
    """An index of each age on 1 January, 2000 to 2020. The catch ends in 2019."""
    noise = np.random.default_rng(3).lognormal(0, sd, TRUTH.numbers.shape)
    return [Index(f"age_{age}", 1e-3 * (TRUTH.numbers * noise)[:, age - 1], (age, age), **options) for age in ages]


@pytest.mark.parametrize("objective", ["least_squares", "likelihood"])
@pytest.mark.parametrize("catchability", ["least_squares", "unweighted", "random_walk"])
@pytest.mark.parametrize("residuals", ["log", "scaled"])
def test_derivatives_are_exact(residuals, catchability, objective):
    rng = np.random.default_rng(2)
    indices = []
    for selectivity in ("fixed", "partial_catch", "mean_partial_catch"):
        observed = rng.lognormal(0, 0.3, 21)
        observed[[0, 7]] = np.nan
        pattern = rng.uniform(0.1, 1, (21, 7))
        index = Index(selectivity, observed, (2, 7), (0.2, 0.6), None, selectivity, pattern, "estimate", residuals)
        indices.append(replace(index, catchability=catchability, value_weights=rng.uniform(0.2, 3, 21)))
    starts = {f"q_{index.name}_{year}": Parameter(1e-5) for index in indices for year in range(2001, 2021)}
    adapt = Adapt(Rules(EACH_F), objective=objective, tricube_years=25, parameters=NUISANCE | starts)
    assert_exact(Model(TRUTH.stock, tuple(indices), adapt))


def test_the_year_after_alone_can_determine_the_survivors():
    """Each index has two values: one from the converged past, which sets q, and one after the last catch."""
    kept = np.isin(np.arange(21), [2, 20])
    indices = [replace(index, observed=np.where(kept, index.observed, np.nan)) for index in through_year_after()]
    fit = tuned_model(TRUTH, indices).fit()
    assert fit.converged
    assert_allclose(fit.numbers[-1, 1:], TRUTH.numbers[-1, 1:], rtol=1e-4)


def test_later_in_the_year_after_fish_die_as_in_the_last_year():
    fit = tuned_model(TRUTH, through_year_after(sd=0.1, timing=(0.5, 0.5))).fit()
    expected = fit.values["q_age_4"] * fit.numbers[-1, 3] * np.exp(-(fit.f[-1, 3] + 0.2) / 2)
    assert fit.predicted[2, -1] == pytest.approx(expected)


@pytest.mark.parametrize("catchability", ["least_squares", "unweighted"])
def test_weights_by_value_and_q_by_hand(catchability):
    weights = np.linspace(0, 4, 20)
    indices = surveys(TRUTH, 0.3, value_weights=weights, catchability=catchability)
    fit = tuned_model(TRUTH, indices).fit()
    ratios = np.log([index.observed for index in indices]) - np.log(fit.numbers[:-1, :6].T)
    log_q = np.average(ratios, axis=1, weights=weights if catchability == "least_squares" else None)
    assert_allclose([fit.values[f"q_{index.name}"] for index in indices], np.exp(log_q))
    assert fit.objective == pytest.approx((weights * (ratios - log_q[:, None]) ** 2).sum())


def test_a_wrong_value_of_no_weight_leaves_the_truth():
    wrong = np.arange(20) == 18
    indices = [replace(i, observed=i.observed * (1 + 4 * wrong), value_weights=1.0 - wrong) for i in surveys(TRUTH)]
    assert_allclose(tuned_model(TRUTH, indices).fit().f, TRUTH.f, rtol=1e-4)


def test_the_bootstrap_gives_a_value_of_less_weight_more_error():
    weights = np.tile([1.0, 4.0], 10)
    fit = tuned_model(TRUTH, surveys(TRUTH, 0.2, value_weights=weights)).fit()
    assert_allclose(index_errors(fit, inflate=True)[0].spread, np.tile([1, 0.5], 10))


def test_an_age_that_no_index_sees_stays_at_its_start():
    terminal = {age: Terminal("n", 2e4) for age in range(1, 6)} | {6: Terminal("ratio", 1.0, 5)}
    fit = Model(TRUTH.stock, tuple(through_year_after(range(3, 8), sd=0.2)), Adapt(Rules(terminal))).fit()
    assert fit.converged
    assert fit.values["N_2"] == pytest.approx(2e4, rel=1e-6)
    assert fit.values["N_4"] == pytest.approx(TRUTH.numbers[-1, 3], rel=0.3)


def drifting(catchability):
    """Exact surveys of each age, and a precise index whose q doubles."""
    q = 1e-4 * np.geomspace(1, 2, 20)
    observed = q * TRUTH.numbers[:-1, 2:].sum(axis=1)
    precise = np.full(20, 1e-4)
    fleet = Index("fleet", observed, (3, 7), catchability=catchability, catchability_sd=0.2, variance=precise)
    return tuned_model(TRUTH, [*surveys(TRUTH, variance=np.full(20, 0.01)), fleet]).fit(), q


def test_a_random_walk_recovers_a_drift_that_misleads_a_constant_q():
    fit, q = drifting("random_walk")
    assert fit.converged
    assert_allclose([fit.values[f"q_fleet_{year}"] for year in range(2000, 2020)], q, rtol=0.01)
    assert fit.spawning_biomass[-1] == pytest.approx(
        (TRUTH.numbers[19] * TRUTH.stock.weight[0]) @ TRUTH.stock.maturity[0], rel=0.01
    )
    assert drifting("least_squares")[0].spawning_biomass[-1] > 1.3 * fit.spawning_biomass[-1]


def test_a_random_walk_pays_for_each_step_and_is_refitted():
    fit, _ = drifting("random_walk")
    steps = np.diff(np.log([fit.values[f"q_fleet_{year}"] for year in range(2000, 2020)]))
    assert fit.objective == pytest.approx(np.nansum(fit.precision * fit.residuals**2) + ((steps / 0.2) ** 2).sum())
    assert fit.walk_steps == 19
    refitter = Refitter(fit, jobs=1)
    assert bootstrap(refitter, 5, seed=1).share_failed == 0
    peel = retrospective(refitter, 2).successes[2]
    assert "q_fleet_2018" not in peel.values
    last_q = peel.values["q_fleet_2017"]
    assert hindcast.next_year(peel, fit.model)[-1] == pytest.approx(last_q * peel.numbers[-1, 2:].sum())


@pytest.mark.parametrize(("keep_lags", "ends"), [(False, [2017, 2016, 2016]), (True, [2017, 2016, 2014])])
def test_where_each_index_ends_in_a_peel(keep_lags, ends):
    years = np.arange(2000, 2021)
    indices = [
        replace(index, observed=np.where(years <= last, index.observed, np.nan))
        for index, last in zip(through_year_after([2, 3, 4]), [2020, 2019, 2017], strict=True)
    ]
    peel = peeled(tuned_model(TRUTH, indices), 3, Peeling(keep_lags))
    assert peel.stock.years[-1] == 2016
    assert [peel.index_years[index.has_value][-1] for index in peel.indices] == ends


def test_a_hindcast_predicts_the_first_value_that_the_peel_was_not_given():
    fit = tuned_model(TRUTH, through_year_after()).fit()
    for removed, peel in retrospective(Refitter(fit, jobs=1), 2).successes.items():
        row = 21 - removed
        assert hindcast.first_unseen_rows(peel, fit.model) == [row] * 6
        assert_allclose(hindcast.next_year(peel, fit.model)[1:], 1e-3 * TRUTH.numbers[row, 2:], rtol=1e-4)


def test_a_peel_keeps_a_short_index_only_if_asked():
    late = replace(surveys(TRUTH)[0], observed=np.r_[np.full(16, np.nan), 1, 2, 3, 4])
    model = tuned_model(TRUTH, [late])
    assert peeled(model, 2).indices[0].weight == 0
    assert peeled(model, 2, Peeling(fewest_values=1)).indices[0].weight == 1
