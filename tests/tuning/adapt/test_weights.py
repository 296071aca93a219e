from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.simulated import simulate, surveys, tuned_model
from tuning.adapt.parameters import Parameter
from tuning.adapt.weights import sums_of_squares, with_weights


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
