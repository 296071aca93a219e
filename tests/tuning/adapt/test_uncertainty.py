import tracemalloc

import numpy as np
from numpy.testing import assert_allclose

from tests.simulated import simulate, surveys, tuned_model
from tuning.adapt.uncertainty import _inverse_information, _triangle, uncertainty


def test_standard_errors_match_the_spread_over_simulated_surveys():
    truth = simulate()
    fits = [tuned_model(truth, surveys(truth, 0.15, seed)).fit() for seed in range(200)]
    stated = np.mean([uncertainty(each).standard_error[:6] / each.f[-1, :6] for each in fits[:20]], axis=0)
    assert_allclose(stated, np.std([np.log(each.f[-1, :6]) for each in fits], axis=0), rtol=0.2)


def test_a_parameter_that_no_index_sees_has_an_infinite_error():
    truth = simulate()
    errors = uncertainty(tuned_model(truth, surveys(truth, 0.1)[1:]).fit())
    assert [name for name, se in zip(errors.names, errors.standard_error, strict=True) if np.isinf(se)] == ["F_1"]


def test_memory_is_in_proportion_to_the_observations():
    jacobian = np.random.default_rng(1).normal(size=(4500, 5))
    tracemalloc.start()
    inverse = _inverse_information(_triangle(jacobian, np.full(5, True)))
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < jacobian.nbytes  # a square of the observations would be 900 times it
    assert_allclose(inverse, np.linalg.inv(jacobian.T @ jacobian), atol=1e-15)


def test_fewer_observations_than_parameters():
    """The first observation fixes one parameter; the second gives only the sum of two, and none sees the last."""
    inverse = _inverse_information(_triangle(np.array([[2.0, 0, 0, 0], [0, 1, 1, 0]]), np.full(4, True)))
    assert_allclose(np.diag(inverse), [0.25, np.inf, np.inf, np.inf])


def test_every_parameter_on_a_bound():
    assert _inverse_information(_triangle(np.ones((5, 2)), np.full(2, False))).shape == (0, 0)
