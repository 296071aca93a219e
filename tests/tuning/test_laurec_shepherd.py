import numpy as np
import pytest

from tests.tuning.fleets import TRUTH, assert_recovers_the_stock, fleet
from tuning.laurec_shepherd import LaurecShepherd
from tuning.model import Model


def test_a_simulated_stock_is_recovered():
    assert_recovers_the_stock(LaurecShepherd(younger_ages=2))


def test_laurec_shepherd_weighs_fleets_by_the_scatter_of_their_catchability():
    fleets = fleet("a", 0.1, 1), fleet("b", 0.4, 2)
    fit = Model(TRUTH.stock, fleets[0] + fleets[1], LaurecShepherd(younger_ages=2)).fit()
    share = np.array([each[2].observed for each in fleets]) / TRUTH.stock.catch[:, 2]
    log_q = np.log(fit.f[:, 2] * share)[:, :-1]
    expected = np.average(log_q.mean(axis=1) - np.log(share[:, -1]), weights=1 / log_q.var(axis=1))
    assert fit.f[-1, 2] == pytest.approx(np.exp(expected))
