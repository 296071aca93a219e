import numpy as np
import pytest
from numpy.testing import assert_allclose

from vpa.growth import GROWTH_CURVES, LENGTH_WEIGHTS


def test_curves_follow_their_printed_equations():
    assert GROWTH_CURVES["sbt_kirkwood_1983"].length(8) == pytest.approx(207.6 * (1 - np.exp(-0.127 * 8.394)))
    assert GROWTH_CURVES["wbft_gompertz"].length(5) == pytest.approx(287 * np.exp(-2.120 * np.exp(-0.216 * 5)))


@pytest.mark.parametrize("relation", LENGTH_WEIGHTS.values())
def test_length_from_weight_inverts_weight_from_length(relation):
    lengths = np.array([50.0, 125, 135, 200])
    assert_allclose(relation.length(relation.weight(lengths)), lengths)
