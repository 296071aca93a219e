import numpy as np
from numpy.testing import assert_allclose
from scipy import stats

from assess.management.closed_loop.random_numbers import poisson


def test_counts_are_poisson_quantiles():
    means, uniforms = np.geomspace(1e-3, 5000, 300), np.random.default_rng(0).random(300)
    assert_allclose(poisson(means, uniforms), stats.poisson.ppf(uniforms, means))
