import numpy as np
import pytest

from tests.vpa.projection.small_stock import M, biology
from vpa.projection.per_recruit import per_recruit
from vpa.projection.reference_points import msy_points, per_recruit_points
from vpa.recruitment import StockRecruit


def test_reference_points_of_a_stock_without_growth():
    # Yield per recruit is F / (F + M), and mean numbers per recruit 1 / (F + M).
    flat = np.ones(5)
    assert per_recruit(biology(5), flat, 0.3) == pytest.approx((0.6, 2.0))
    points = per_recruit_points(biology(5), flat)
    assert [points[name] for name in ("F0.1", "F40%", "F20%")] == pytest.approx([M * (10**0.5 - 1), 1.5 * M, 4 * M])
    assert np.isnan(points["Fmax"])
    # Beverton-Holt: S = b (a / Z - 1), so the yield F S peaks where Z² = a M.
    found = msy_points(biology(5), flat, StockRecruit("beverton_holt", 1.8, 100.0))
    assert list(found.values()) == pytest.approx([0.4, 80, 200, 800], rel=1e-6)


def test_fmax_of_two_ages():
    # With M = 0, yield is (1 - s) + 3 s (1 - s) for survival s, which peaks at s = 1/3.
    two = biology(2, False)._replace(m=np.zeros(2), catch_weight=np.array([1.0, 3.0]))
    assert per_recruit_points(two, np.ones(2))["Fmax"] == pytest.approx(np.log(3))
