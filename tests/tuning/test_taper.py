from numpy.testing import assert_allclose

from tuning.taper import taper


def test_tricube_is_equation_9():
    assert_allclose(taper(5, 4), [0, (1 - 27 / 64) ** 3, (7 / 8) ** 3, (63 / 64) ** 3, 1])
