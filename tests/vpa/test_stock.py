from dataclasses import replace

from numpy.testing import assert_allclose

from tests.simulated import simulate
from vpa.stock import with_plus_group


def test_pooling_ages_keeps_the_catch_and_its_weight():
    stock = simulate().stock
    pooled = with_plus_group(replace(stock, plus_group=False), 4)
    assert pooled.age_labels == ["1", "2", "3", "4+"]
    assert_allclose(pooled.catch.sum(1), stock.catch.sum(1))
    assert_allclose((pooled.catch * pooled.catch_weight).sum(1), (stock.catch * stock.catch_weight).sum(1))
