import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.stats import norm

from vpa.growth import GROWTH_CURVES
from vpa.slicing import mixture_key, pooled_ages, slicing_key


def test_a_bin_across_a_cut_is_split_in_proportion_and_giants_go_to_the_last_age():
    key = slicing_key(np.array([0.0, 10, 20, 900]), np.array([10.0, 20, 30, 910]), np.array([12.5, 21, 24]))
    assert_allclose(key, [[1, 0, 0, 0], [0.25, 0.75, 0, 0], [0, 0.1, 0.3, 0.6], [0, 0, 0, 1]])


@given(st.sampled_from(list(GROWTH_CURVES)), st.floats(0, 1), st.floats(0.5, 25), st.integers(0, 100))
def test_both_keys_conserve_numbers(curve, time, width, seed):
    lower, ages, growth = np.arange(0, 450, width), np.arange(31), GROWTH_CURVES[curve]
    counts, mean = np.random.default_rng(seed).poisson(2, len(lower)) + 0.0, growth.length(ages + time)
    sliced = slicing_key(lower, lower + width, growth.length(ages[1:] + time - 0.5))
    for key in (sliced, mixture_key(counts, lower, lower + width, mean, 0.05 * mean + 0.1)):
        assert key.min() >= 0
        assert (counts @ pooled_ages(key, 2, 10)).sum() == pytest.approx(counts.sum(), rel=1e-12)


def test_the_mixture_recovers_overlapping_ages():
    edges, mean, sd, true = np.arange(0.0, 101), np.array([40.0, 50, 58]), np.full(3, 5.0), np.array([100, 600, 300])
    counts = np.diff(norm.cdf(edges[:, None], mean, sd), axis=0) @ true
    assert_allclose(counts @ mixture_key(counts, edges[:-1], edges[1:], mean, sd), true, rtol=1e-3)
