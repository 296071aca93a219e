"""Each family against statsmodels and SciPy, on simulated records."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats
from scipy.special import logsumexp

from tuning.cpue import grid, tweedie
from tuning.cpue.distributions import Distribution
from tuning.cpue.formula import parse_formula
from tuning.cpue.newton import maximise
from tuning.cpue.standardise import standardise

TERMS = parse_formula("year + area + vessel")
THEIRS = "C(year) + C(area) + C(vessel)"


@pytest.fixture(scope="module")
def sets():
    random = np.random.default_rng(5)
    table = pd.DataFrame({name: random.integers(4, size=900) for name in ("year", "area", "vessel")})
    table["effort"] = random.uniform(500, 3000, len(table))
    mean = np.exp(0.5 * table["area"] - 0.3 * table["year"] + 0.2 * table["vessel"]) * table["effort"] / 1000
    table["catch"] = random.poisson(mean * random.gamma(0.8, 1 / 0.8, len(table)))
    return table.assign(cpue=1000 * table["catch"] / table["effort"])


def every_cell(sets):
    return sets[["year", "area", "vessel"]].drop_duplicates().reset_index(drop=True)


def rows_of(cells):
    from patsy import dmatrix

    return np.asarray(dmatrix(THEIRS, cells))


@pytest.mark.parametrize("solver", ["sparse", "statsmodels"])
@pytest.mark.parametrize(
    ("family", "shape", "theirs", "scale"),
    [
        ("poisson", None, sm.families.Poisson(), "X2"),
        ("negative_binomial", 0.8, sm.families.NegativeBinomial(alpha=1.25), 1.0),
        ("tweedie", 1.4, sm.families.Tweedie(var_power=1.4), "X2"),
    ],
)
def test_models_of_the_catch_equal_statsmodels(sets, family, shape, theirs, scale, solver):
    model = smf.glm(f"catch ~ {THEIRS}", sets, family=theirs, offset=np.log(sets["effort"] / 1000))
    reference = model.fit(scale=scale, tol=1e-13)
    cells = every_cell(sets)
    expected = reference.t_test(pd.DataFrame(rows_of(cells)).groupby(cells["year"]).mean().to_numpy())
    fit = standardise(sets, TERMS, family, 0, solver, 1000, shape)
    index = fit.index("refuse")
    assert_allclose(index["index"], np.exp(expected.effect), rtol=1e-6)
    assert_allclose(index["se"], expected.sd, rtol=1e-6)
    assert fit.rate.glm.deviance == pytest.approx(reference.deviance)
    assert fit.rate.null_deviance == pytest.approx(reference.null_deviance)


def test_theta_equals_that_of_statsmodels(sets):
    model = smf.negativebinomial(f"catch ~ {THEIRS}", sets, offset=np.log(sets["effort"] / 1000))
    reference = model.fit(method="newton", start_params=model.fit(disp=0, maxiter=200).params, disp=0)
    part = standardise(sets, TERMS, "negative_binomial", 0, "auto", 1000).rate
    assert part.distribution.theta == pytest.approx(1 / reference.params["alpha"], rel=1e-6)
    assert part.distribution.log_likelihood(part.response, part.linear, 1) == pytest.approx(reference.llf)


def test_the_delta_gamma_index_and_its_error_follow_from_two_statsmodels_fits(sets):
    presence = smf.glm(f"I(1.0 * (cpue > 0)) ~ {THEIRS}", sets, family=sm.families.Binomial()).fit(tol=1e-13)
    gamma = sm.families.Gamma(sm.families.links.Log())
    positive = smf.glm(f"cpue ~ {THEIRS}", sets[sets["cpue"] > 0], family=gamma).fit(tol=1e-13)
    index = standardise(sets, TERMS, "delta_gamma", 0, "auto").index("refuse")
    cells = every_cell(sets)
    for year, in_year in cells.groupby("year"):
        chance = presence.predict(in_year)
        product = chance * positive.predict(in_year)
        weighted = rows_of(cells)[in_year.index].T * (product / product.sum()).to_numpy()
        errors = [presence.t_test(weighted @ (1 - chance)).sd.item(), positive.t_test(weighted.sum(axis=1)).sd.item()]
        assert_allclose(index.loc[year, ["index", "se"]], [product.mean(), np.hypot(*errors)], rtol=1e-6)


def test_a_sample_of_a_large_grid_gives_the_index_of_the_whole(sets, monkeypatch):
    many = sets.assign(vessel=np.arange(len(sets)) % 30, month=np.arange(len(sets)) // 30 % 10)
    fit = standardise(many, parse_formula("year + area + vessel + month"), "delta_lognormal", 0, "auto")
    whole = fit.index("refuse")["index"]
    monkeypatch.setattr(grid, "MOST_POINTS", 600)
    ratio = fit.index("refuse")["index"] / whole
    assert 0 < abs(ratio - 1).max() < 0.02
    assert np.ptp(ratio) < 0.003


@pytest.mark.parametrize("name", ["gamma", "tweedie", "negative_binomial", "poisson"])
@pytest.mark.parametrize("start", [-20.0, 20.0])
def test_heavy_tails_converge_from_a_bad_start_to_each_years_mean(sets, name, start):
    part = standardise(sets, parse_formula("year"), "poisson", 0, "auto").rate
    catch = np.exp(np.random.default_rng(2).normal(0, 4, len(sets)))
    solution = maximise(part.matrix, catch, np.zeros(len(sets)), Distribution(name), np.full(4, start))
    assert solution.converged
    assert_allclose(np.exp(solution.coefficients), pd.Series(catch).groupby(sets["year"]).mean(), rtol=1e-7)


def compound_log_density(catch, mean, power, scale):
    """By the definition: a Poisson number of gamma variables."""
    count = np.arange(1, 20_000)
    chances = stats.poisson.logpmf(count, mean ** (2 - power) / (scale * (2 - power)))
    sums = stats.gamma.logpdf(catch, count * (2 - power) / (power - 1), scale=scale * (power - 1) * mean ** (power - 1))
    return logsumexp(chances + sums)


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.floats(0.01, 300), st.floats(0.1, 100), st.floats(1.05, 1.95), st.floats(0.05, 30))
def test_the_tweedie_density_is_the_compound_poisson_gamma(catch, mean, power, scale):
    ours = Distribution("tweedie", power).log_likelihood(np.array([catch]), np.log([mean]), scale)
    assert ours == pytest.approx(compound_log_density(catch, mean, power, scale), rel=1e-7, abs=1e-7)


def test_the_tweedie_power_and_scale_of_a_simulation_are_recovered():
    random = np.random.default_rng(3)
    mean = np.exp(random.normal(1, 1, 20_000))
    catch = random.gamma(random.poisson(mean**0.4 / (2 * 0.4)) * 0.4 / 0.6, 2 * 0.6 * mean**0.6)
    likelihood = tweedie.Likelihood(catch, np.log(mean))
    power = likelihood.best_power()
    assert power == pytest.approx(1.6, abs=0.01)
    assert likelihood.best_scale(power)[0] == pytest.approx(2, rel=0.03)


def test_the_gamma_scale_and_likelihood_equal_scipys():
    catch = np.random.default_rng(4).gamma(0.7, 3, 500)
    shape, _, size = stats.gamma.fit(catch, floc=0)
    linear = np.full(len(catch), np.log(catch.mean()))
    gamma = Distribution("gamma")
    assert gamma.best_scale(catch, linear) == pytest.approx(1 / shape)
    assert gamma.log_likelihood(catch, linear, 1 / shape) == pytest.approx(
        stats.gamma.logpdf(catch, shape, 0, size).sum()
    )
