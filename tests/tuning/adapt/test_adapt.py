from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests import plain_adapt
from tests.simulated import simulate, study_model, surveys, true_terminal_f, tuned_model
from tuning.adapt.method import Adapt, set_up
from tuning.adapt.objective import evaluate
from tuning.adapt.parameters import Parameter
from tuning.adapt.search import by_compiled_loop, by_lmfit
from tuning.adapt.uncertainty import uncertainty
from tuning.adapt.weights import sums_of_squares, with_weights
from tuning.index import Index
from tuning.model import Model
from tuning.taper import taper
from vpa.cohort.rules import Rules


def test_western_bluefin_agrees_with_the_plain_version():
    plain, fit = plain_adapt.fit(), study_model("wbft-1990").fit()
    assert fit.converged
    assert fit.objective == pytest.approx(plain.chisqr, rel=1e-6)
    numbers, f = plain_adapt.cohorts(fit.f[-1, 1:8])
    assert_allclose(fit.numbers[:-1], numbers, rtol=1e-8)
    assert_allclose(fit.f, f, rtol=1e-8)
    assert_allclose(fit.f[-1, 1:8], [p.value for p in plain.params.values()], rtol=0.01)
    # The plain version solves its six q in closed form, so its degrees of freedom do not count them.
    plain_errors = np.array([p.stderr for p in plain.params.values()]) * np.sqrt(plain.nfree / (plain.nfree - 6))
    assert_allclose(uncertainty(fit).standard_error[:7], plain_errors, rtol=0.05)


@pytest.mark.parametrize("objective", ["least_squares", "likelihood"])
def test_the_compiled_loop_and_lmfit_reach_the_same_minimum(objective):
    problem, c = set_up(study_model("wbft-1990", {"tuning.objective": objective, "tuning.residuals": "log"}))
    first, second = by_lmfit(problem, c.start, c.lower, c.upper), by_compiled_loop(problem, c.start, c.lower, c.upper).x
    assert_allclose(first, second, atol=1e-3)
    assert evaluate(problem, first, False, 0.0).objective == pytest.approx(
        evaluate(problem, second, False, 0.0).objective
    )


@pytest.mark.parametrize("residuals", ["log", "raw", "scaled"])
def test_exact_indices_give_back_the_truth_and_the_exponent(residuals):
    truth = simulate()
    indices = [replace(i, observed=i.observed**1.6) for i in surveys(truth, exponent="shared", residuals=residuals)]
    fit = tuned_model(truth, indices).fit()
    assert fit.converged
    assert fit.values["b"] == pytest.approx(1.6)
    assert_allclose(fit.numbers[:-1], truth.numbers[:-1], rtol=1e-6)


def test_partial_catch_selectivity_is_equations_5_to_7():
    truth = simulate()
    share = np.random.default_rng(0).uniform(0.1, 0.9, truth.f.shape)
    partial_f = (truth.f * share)[:, 1:5]
    z = (truth.f + truth.stock.natural_mortality)[:, 1:5]
    present = (truth.numbers[:-1] * truth.stock.weight)[:, 1:5] * (1 - np.exp(-z)) / z
    by_year = (present * partial_f / partial_f.max(axis=1, keepdims=True)).sum(axis=1)
    overall = present @ partial_f.sum(axis=0) / partial_f.sum(axis=0).max()
    indices = tuple(
        Index(name, 3 * x, (2, 5), (0.0, 1.0), truth.stock.weight, name, share)
        for name, x in (("partial_catch", by_year), ("mean_partial_catch", overall))
    )
    fit = Model(truth.stock, indices, Adapt(Rules(true_terminal_f(truth)), tuned=False)).fit()
    assert_allclose(fit.predicted, [3 * by_year, 3 * overall])
    assert_allclose([fit.values[f"q_{index.name}"] for index in indices], 3)


def test_tricube_is_equation_9():
    assert_allclose(taper(5, 4), [0, (1 - 27 / 64) ** 3, (7 / 8) ** 3, (63 / 64) ** 3, 1])


def unequal_surveys(truth):
    return [surveys(truth, sd, seed)[a] for seed, (a, sd) in enumerate(zip(range(6), [0.1, 0.4] * 3, strict=True))]


def test_iterated_weights_are_the_inverse_partial_variances():
    truth = simulate()
    fit = tuned_model(truth, unequal_surveys(truth), weighting="iterative").fit()
    inverse = (20 - 12 / 6) / (fit.residuals**2).sum(axis=1)
    assert fit.converged
    assert_allclose(fit.precision[:, 0], inverse / inverse.sum(), rtol=1e-4)
    assert fit.precision[::2].min() > 3 * fit.precision[1::2].max()


def test_single_index_weights_are_the_inverse_mean_squares_of_separate_runs():
    truth = simulate()
    rules = {f"F_{age}": Parameter(same_as="F_6") for age in range(1, 6)}
    model = tuned_model(truth, unequal_surveys(truth)[3:], parameters=rules)
    inverse = np.array([(20 - 2) / with_weights(model, row).fit().objective for row in np.eye(3)])
    fit = replace(model, method=replace(model.method, weighting="single_index")).fit()
    assert_allclose(fit.precision[:, 0], inverse / inverse.sum(), rtol=1e-5)


def test_known_variances_weigh_each_value_inversely():
    truth = simulate()
    variance = np.linspace(0.01, 0.2, 20)
    fit = tuned_model(truth, surveys(truth, 0.2, variance=variance)).fit()
    assert fit.objective == pytest.approx((fit.residuals**2 / variance).sum())
    assert_allclose((fit.residuals / variance).sum(axis=1), 0, atol=1e-9)
    assert sums_of_squares(fit).sum() == pytest.approx(fit.objective)


def test_standard_errors_match_the_spread_over_simulated_surveys():
    truth = simulate()
    fits = [tuned_model(truth, surveys(truth, 0.15, seed)).fit() for seed in range(200)]
    stated = np.mean([uncertainty(each).standard_error[:6] / each.f[-1, :6] for each in fits[:20]], axis=0)
    assert_allclose(stated, np.std([np.log(each.f[-1, :6]) for each in fits], axis=0), rtol=0.2)


def test_a_parameter_on_its_bound_is_named_and_the_rest_still_converge():
    truth = simulate()
    bounded = tuned_model(truth, surveys(truth, 0.1), parameters={"F_2": Parameter(0.05, upper=0.1)}).fit()
    fixed = tuned_model(truth, surveys(truth, 0.1), parameters={"F_2": Parameter(0.1, False)}).fit()
    assert bounded.converged
    assert bounded.at_bounds == ("F_2",)
    assert_allclose(bounded.numbers[:-1], fixed.numbers[:-1], rtol=1e-4)


def test_a_parameter_that_no_index_sees_has_an_infinite_error():
    truth = simulate()
    errors = uncertainty(tuned_model(truth, surveys(truth, 0.1)[1:]).fit())
    assert [name for name, se in zip(errors.names, errors.standard_error, strict=True) if np.isinf(se)] == ["F_1"]
