from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.simulated import simulate, surveys
from tuning.index import Index
from tuning.laurec_shepherd import LaurecShepherd
from tuning.model import Model
from tuning.separable import Separable
from tuning.xsa.method import Xsa
from vpa.errors import InputError

TRUTH = simulate(m=np.full((20, 7), 0.2))


def fleet(name, sd, seed):
    """Catch per effort under constant catchability."""
    values = TRUTH.stock.catch / TRUTH.f * np.random.default_rng(seed).lognormal(0, sd, TRUTH.f.shape)
    return tuple(Index(f"{name}_{a + 1}", values[:, a], (a + 1, a + 1), (0.0, 1.0), fleet=name) for a in range(6))


@pytest.mark.parametrize(
    "method",
    [
        Xsa("baranov", plateau_age=4, f_shrinkage=False),
        LaurecShepherd(younger_ages=2),
        Separable(4, TRUTH.f[-1, 3], years=8),
    ],
)
def test_each_method_recovers_a_simulated_stock(method):
    fit = Model(TRUTH.stock, fleet("a", 0, 1), method).fit()
    assert fit.converged
    assert_allclose(fit.numbers[:-1], TRUTH.numbers[:-1], rtol=1e-6)
    assert_allclose(fit.numbers[-1, 1:], TRUTH.numbers[-1, 1:], rtol=1e-6)


def test_laurec_shepherd_weighs_fleets_by_the_scatter_of_their_catchability():
    fleets = fleet("a", 0.1, 1), fleet("b", 0.4, 2)
    fit = Model(TRUTH.stock, fleets[0] + fleets[1], LaurecShepherd(younger_ages=2)).fit()
    share = np.array([each[2].observed for each in fleets]) / TRUTH.stock.catch[:, 2]
    log_q = np.log(fit.f[:, 2] * share)[:, :-1]
    expected = np.average(log_q.mean(axis=1) - np.log(share[:, -1]), weights=1 / log_q.var(axis=1))
    assert fit.f[-1, 2] == pytest.approx(np.exp(expected))


@pytest.mark.parametrize(
    ("method", "indices", "message"),
    [
        (Xsa(), [replace(surveys(TRUTH)[0], ages=(1, 3))], "numbers at one age"),
        (Xsa(plateau_age=3), surveys(TRUTH), "no values at age 3"),
        (Xsa(power_age=3, plateau_age=3), surveys(TRUTH), "power_age below"),
        (Separable(6, 0.5), [], "below the oldest true age"),
    ],
)
def test_meaningless_settings_are_refused(method, indices, message):
    with pytest.raises(InputError, match=message):
        Model(TRUTH.stock, tuple(indices), method).fit()
