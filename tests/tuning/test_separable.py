import pytest

from tests.tuning.fleets import TRUTH, assert_recovers_the_stock
from tuning.model import Model
from tuning.separable import Separable
from vpa.errors import InputError


def test_a_simulated_stock_is_recovered():
    assert_recovers_the_stock(Separable(4, TRUTH.f[-1, 3], years=8))


def test_a_reference_age_that_is_too_old_is_refused():
    with pytest.raises(InputError, match="below the oldest true age"):
        Model(TRUTH.stock, (), Separable(6, 0.5)).fit()
