from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.simulated import simulate, surveys
from tests.tuning.refits.fitted import TRUTH, fitted
from tuning.index import Index
from tuning.refits import hindcast
from tuning.refits import retrospective as retro


def rho(refitter):
    peels = retro.retrospective(refitter, 5).successes.values()
    return retro.mohns_rho(refitter.base.spawning_biomass, [fit.spawning_biomass for fit in peels])


def test_mohns_rho_by_hand():
    assert retro.mohns_rho(np.array([9, 10, 20, 9]), [np.array([1, 1, 26]), np.array([1, 9])]) == pytest.approx(
        (0.3 - 0.1) / 2
    )


def test_mase_by_hand():
    index = Index("i", np.array([4, np.nan, 6, 3]), (1, 1), residuals="raw")
    assert hindcast.mase(index, {2: 5.5, 3: 4.5}) == pytest.approx((0.5 + 1.5) / (2 + 3))
    assert hindcast.mase(replace(index, residuals="log"), {3: 12}) == pytest.approx(2)


def test_a_true_model_has_no_retrospective_pattern_and_predicts_next_year():
    refitter = fitted(surveys(TRUTH, timing=(0.0, 0.0)))
    assert abs(rho(refitter)) < 1e-6
    peel = retro.retrospective(refitter, 1).successes[1]
    assert_allclose(hindcast.next_year(peel, refitter.base.model)[1:], 1e-3 * TRUTH.numbers[19, 1:6], rtol=1e-6)


def test_a_planted_rise_in_catchability_shows_in_rho():
    creep = 1.15 ** np.maximum(np.arange(20) - 11, 0)
    found = rho(fitted([replace(index, observed=index.observed * creep) for index in surveys(TRUTH)]))
    print("rho with rising q", found)
    assert found > 0.05  # it is 0 without the rise


def test_a_planted_rise_in_m_shows_in_rho():
    truth = simulate(m=np.repeat([0.2, 0.6], [12, 8])[:, None] * np.ones(7))
    found = rho(fitted(surveys(truth), truth._replace(stock=replace(truth.stock, natural_mortality=TRUTH.f * 0 + 0.2))))
    print("rho with rising M", found)
    assert found > 0.2
