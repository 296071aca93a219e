from dataclasses import replace

import numpy as np
import pytest

from tests.simulated import surveys
from tests.tuning.fleets import TRUTH, assert_recovers_the_stock
from tuning.model import Model
from tuning.xsa.method import Xsa
from vpa.errors import InputError


def test_a_simulated_stock_is_recovered():
    assert_recovers_the_stock(Xsa("baranov", plateau_age=4, f_shrinkage=False))


@pytest.mark.parametrize(
    ("method", "indices", "message"),
    [
        (Xsa(), [replace(surveys(TRUTH)[0], ages=(1, 3))], "numbers at one age"),
        (Xsa(power_age=3, plateau_age=3), surveys(TRUTH), "power_age below"),
    ],
)
def test_meaningless_settings_are_refused(method, indices, message):
    with pytest.raises(InputError, match=message):
        Model(TRUTH.stock, tuple(indices), method).fit()


def test_a_plus_group_beyond_two_uncaught_ages_takes_the_next_f():
    catch = TRUTH.stock.catch.copy()
    catch[3, 4:6] = 0
    fit = Model(replace(TRUTH.stock, catch=catch), surveys(TRUTH), Xsa()).fit()
    assert fit.converged
    assert fit.f[3, -1] == fit.f[3, 3] > 0


def test_a_fleet_that_starts_above_the_plateau_takes_q_from_its_youngest_age():
    older = tuple(replace(index, fleet="survey") for index in surveys(TRUTH)[3:])
    younger = surveys(TRUTH)[:2]
    fit = Model(TRUTH.stock, younger + older, Xsa("baranov", plateau_age=3, f_shrinkage=False)).fit()
    np.testing.assert_allclose(fit.numbers[:-1], TRUTH.numbers[:-1], rtol=1e-6)
