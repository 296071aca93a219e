import jax
import jax.numpy as jnp
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from scipy.integrate import cumulative_trapezoid
from scipy.linalg import block_diag

from assess.management.operating_model.posterior import Priors, at_mode
from assess.management.operating_model.sampler import SamplerSettings, mixing, sample

pytestmark = pytest.mark.xdist_group("om")
MEAN = np.array([3.0, -20.0])
COVARIANCE = np.array([[1e-4, 0.0297], [0.0297, 9.0]])  # scales 300 apart, with a correlation of 0.99
SHAPE = 2.0


def known(x):
    """A normal pair, and the log of a gamma variable, which is skewed."""
    error = x[:2] - MEAN
    return error @ np.linalg.inv(COVARIANCE) @ error / 2 + jnp.exp(x[2]) - SHAPE * x[2]


@pytest.fixture(scope="module")
def target():
    found, largest_gradient = at_mode(known, np.array([3.01, -15.0, 0.0]))
    assert largest_gradient < 1e-3
    return found


def test_the_mode_and_its_curvature_are_found(target):
    assert_allclose(target.mode, [*MEAN, np.log(SHAPE)], rtol=1e-3)
    assert_allclose(target.basis @ target.basis.T, block_diag(COVARIANCE, 1 / SHAPE), rtol=1e-3, atol=1e-6)


def test_a_known_posterior_is_sampled_with_its_skew(target):
    chains = sample(target, SamplerSettings(4, 150, 1500, 0.9, 8), seed=1)
    x = chains.x.reshape(-1, 3)
    r_hat, size = mixing(chains.x)
    assert chains.x.shape == (4, 1500, 3)
    assert r_hat.max() < 1.01
    assert size.min() > 1000
    assert not chains.divergent.any()
    assert_allclose(np.cov(x[:, :2].T), COVARIANCE, rtol=0.1)
    assert stats.kstest(x[:, 2], stats.loggamma(SHAPE).cdf).statistic < 0.04
    assert stats.kstest(x[:, 2], stats.norm(np.log(SHAPE), SHAPE**-0.5).cdf).statistic > 0.08


def test_the_seed_decides_the_chains_and_a_wall_makes_them_diverge(target):
    walled = target._replace(objective=lambda x: known(x) + jnp.where(x[2] > 1, jnp.nan, 0))
    first, again = (sample(walled, SamplerSettings(2, 20, 100, 0.8, 5), seed=7) for _ in range(2))
    assert_array_equal(first.x, again.x)
    assert not np.array_equal(first.x[0], first.x[1])
    assert first.divergent.any()
    assert first.x[..., 2].max() <= 1


def test_chains_that_lie_apart_or_never_move_are_seen():
    values = np.random.default_rng(1).normal(size=(4, 500, 3))
    values[0, :, 1] += 2
    values[..., 2] = 1
    r_hat, size = mixing(values)
    assert r_hat[0] < 1.01 < 1.2 < r_hat[1] < r_hat[2]
    assert size[0] == pytest.approx(2000, rel=0.15)
    assert size[1] < 20
    assert size[2] == 0


@pytest.mark.parametrize(
    ("name", "mean", "sd", "low", "high"),
    [("steepness", 0.7, 0.1, 0.6, 0.8), ("m0", 0.4, 0.04, 0, np.inf), ("m10", 0.1, 0.06, 0, np.inf)],
)
def test_the_priors_are_the_normals_of_equation_a13_cut_at_their_bounds(name, mean, sd, low, high):
    priors = Priors([name], [0.6, 0.8])
    positions = np.linspace(-14, 14, 20_001)
    density = np.exp(-jax.jit(jax.vmap(lambda position: priors.penalty(name, position)))(positions))
    below = cumulative_trapezoid(density, positions, initial=0)
    expected = stats.truncnorm((low - mean) / sd, (high - mean) / sd, mean, sd)
    assert_allclose(below / below[-1], expected.cdf(priors.value(name, positions)), atol=1e-4)
    assert priors.value(name, priors.position(name, mean)) == pytest.approx(mean)
