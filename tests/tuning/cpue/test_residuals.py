"""The distributions against scipy and simulation, and the residuals on simulated truths."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate, special, stats

from tuning.cpue.diagnostics import residuals
from tuning.cpue.diagnostics.predictive import Bernoulli, Count, Gamma, Normal, Tweedie

MEAN = np.exp(np.random.default_rng(0).normal(1, 0.8, 5000))
RIGHT = {
    "gamma": Gamma(MEAN, 1.5),
    "poisson": Count(MEAN),
    "negative binomial": Count(MEAN, 0.7),
    "tweedie": Tweedie(MEAN, 6.0, 1.4),
}


def tweedie_draws(random, mean, dispersion, power):
    schools = random.poisson(mean ** (2 - power) / (dispersion * (2 - power)))
    return random.gamma(schools * (2 - power) / (power - 1), dispersion * (power - 1) * mean ** (power - 1))


def draws(name):
    random = np.random.default_rng(1)
    return {
        "gamma": random.gamma(1 / 1.5, 1.5 * MEAN),
        "poisson": random.poisson(MEAN),
        "negative binomial": random.negative_binomial(0.7, 0.7 / (0.7 + MEAN)),
        "tweedie": tweedie_draws(random, MEAN, 6.0, 1.4),
    }[name].astype(float)


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (Normal(MEAN, 2.0), stats.norm(MEAN, 2)),
        (RIGHT["gamma"], stats.gamma(1 / 1.5, scale=1.5 * MEAN)),
        (RIGHT["poisson"], stats.poisson(MEAN)),
        (RIGHT["negative binomial"], stats.nbinom(0.7, 0.7 / (0.7 + MEAN))),
        (Bernoulli(MEAN / (1 + MEAN)), stats.bernoulli(MEAN / (1 + MEAN))),
    ],
)
def test_the_distributions_equal_scipy(ours, theirs):
    y = theirs.rvs(random_state=2).astype(float)
    log_density = theirs.logpmf if hasattr(theirs.dist, "pmf") else theirs.logpdf
    assert_allclose(ours.at_most(y), theirs.cdf(y))
    assert_allclose(ours.below(y), theirs.cdf(y - 1e-12), atol=1e-6)
    assert_allclose(ours.log_density(y), log_density(y))
    assert_allclose(ours.variance, theirs.var())


@pytest.mark.parametrize("mean", [0.05, 3, 400, 1e5])
def test_the_tweedie_density_equals_its_closed_form_at_power_one_and_a_half(mean):
    y = mean * np.array([0.2, 0.9, 1, 1.3, 4])
    rate, scale = 2 * np.sqrt(mean) / 0.8, 0.8 * np.sqrt(mean) / 2
    argument = 2 * np.sqrt(rate * y / scale)
    expected = np.log(special.ive(1, argument) * np.sqrt(rate / (scale * y))) + argument - rate - y / scale
    assert_allclose(Tweedie(np.full(5, mean), 0.8, 1.5).log_density(y), expected, atol=1e-6)


@pytest.mark.parametrize(("mean", "dispersion", "power"), [(2, 3, 1.3), (5000, 1, 1.1), (300, 0.05, 1.9)])
def test_the_tweedie_distribution_is_the_integral_of_its_density(mean, dispersion, power):
    y = np.linspace(1e-9, 1.05 * mean, 4001)
    tweedie = Tweedie(np.full(len(y), float(mean)), dispersion, power)
    chances = tweedie.at_most(y)
    assert chances[-1] - chances[0] == pytest.approx(integrate.simpson(np.exp(tweedie.log_density(y)), x=y), abs=1e-4)


@pytest.mark.parametrize("truth", RIGHT)
@pytest.mark.parametrize("model", RIGHT)
def test_residuals_are_normal_under_the_right_distribution_only(truth, model):
    found = residuals.quantile_residuals(RIGHT[model], draws(truth))
    distance = residuals.distance_from_normal(found)
    assert distance == pytest.approx(stats.kstest(found, "norm").statistic)
    assert (distance < 1.63 / np.sqrt(len(found))) == (truth == model)  # Kolmogorov's 1% point


def test_residuals_are_the_same_in_every_run():
    first, second = (residuals.quantile_residuals(RIGHT["poisson"], draws("poisson")) for _ in range(2))
    assert_array_equal(first, second)


def test_calibration_finds_a_curve_that_the_chances_lack():
    random = np.random.default_rng(3)
    depth = random.uniform(-2, 2, 5000)
    chance = special.expit(1 + depth - depth**2)
    caught = (random.random(5000) < chance).astype(float)
    right = residuals.worst_gap(residuals.calibration(caught, chance), 0.05)
    wrong = residuals.worst_gap(residuals.calibration(caught, special.expit(0.8 * depth)), 0.05)
    assert right.size < right.allowed
    assert wrong.size > 2 * wrong.allowed
