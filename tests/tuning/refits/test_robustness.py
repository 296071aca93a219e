import itertools
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.simulated import surveys, tuned_model
from tests.tuning.refits.fitted import TRUTH, fitted
from tuning.adapt.parameters import Parameter
from tuning.refits import robustness
from tuning.refits.members import Refitter


def test_runs_test_equals_counting_every_order():
    orders = np.array(sorted(set(itertools.permutations([1.0] * 4 + [-1.0] * 3))))
    runs = 1 + (np.diff(orders) != 0).sum(axis=1)
    for order, count in zip(orders, runs, strict=True):
        assert robustness.runs_test(order) == (count, pytest.approx((runs <= count).mean()))


def test_leave_one_out_fits_do_not_depend_on_the_studys_poor_start():
    good = fitted()
    poor = {f"F_{age}": Parameter(1e-6) for age in range(1, 7)}
    base = replace(good.base, model=tuned_model(TRUTH, good.base.model.indices, parameters=poor))
    for leave_out in (robustness.without_each_index, robustness.without_each_point):
        first, second = leave_out(good), leave_out(Refitter(base))
        assert second.share_failed == 0
        assert_allclose(*([fit.objective for fit in fits.successes.values()] for fits in (first, second)))


def test_profiles_of_exact_data_are_lowest_at_the_truth():
    refitter = fitted(surveys(TRUTH))
    for name, true in (("M", 0.2), ("b", 1.0), ("F_3", TRUTH.f[-1, 2]), ("q_age_2", 1e-3)):
        low, middle, high = (
            m.fit.objective for m in robustness.profile(refitter, name, [0.8 * true, true, 1.2 * true]).members
        )
        assert middle < 1e-12 < 1e-4 < min(low, high)
