import numpy as np
from numpy.testing import assert_allclose

from tests.simulated import simulate, surveys, tuned_model
from tuning.adapt.uncertainty import uncertainty


def test_standard_errors_match_the_spread_over_simulated_surveys():
    truth = simulate()
    fits = [tuned_model(truth, surveys(truth, 0.15, seed)).fit() for seed in range(200)]
    stated = np.mean([uncertainty(each).standard_error[:6] / each.f[-1, :6] for each in fits[:20]], axis=0)
    assert_allclose(stated, np.std([np.log(each.f[-1, :6]) for each in fits], axis=0), rtol=0.2)


def test_a_parameter_that_no_index_sees_has_an_infinite_error():
    truth = simulate()
    errors = uncertainty(tuned_model(truth, surveys(truth, 0.1)[1:]).fit())
    assert [name for name, se in zip(errors.names, errors.standard_error, strict=True) if np.isinf(se)] == ["F_1"]
