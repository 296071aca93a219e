from dataclasses import replace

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
