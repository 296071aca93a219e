from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests import plain_adapt
from tests.simulated import simulate, study_model, surveys, true_terminal_f, tuned_model
from tuning.adapt.method import Adapt
from tuning.adapt.uncertainty import uncertainty
from tuning.index import Index
from tuning.model import Model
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
