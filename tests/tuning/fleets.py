"""A simulated stock and its fleets, for the methods that tune to single ages."""

import numpy as np
from numpy.testing import assert_allclose

from tests.simulated import simulate
from tuning.index import Index
from tuning.model import Model

TRUTH = simulate(m=np.full((20, 7), 0.2))


def fleet(name, sd, seed):
    """Catch per effort under constant catchability."""
    values = TRUTH.stock.catch / TRUTH.f * np.random.default_rng(seed).lognormal(0, sd, TRUTH.f.shape)
    return tuple(Index(f"{name}_{a + 1}", values[:, a], (a + 1, a + 1), (0.0, 1.0), fleet=name) for a in range(6))


def assert_recovers_the_stock(method):
    fit = Model(TRUTH.stock, fleet("a", 0, 1), method).fit()
    assert fit.converged
    assert_allclose(fit.numbers[:-1], TRUTH.numbers[:-1], rtol=1e-6)
    assert_allclose(fit.numbers[-1, 1:], TRUTH.numbers[-1, 1:], rtol=1e-6)
