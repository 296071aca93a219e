"""Random intercepts, against statsmodels and against likelihoods worked here from scipy's densities."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from numpy.testing import assert_allclose
from scipy import stats
from scipy.optimize import minimize_scalar
from scipy.special import expit, logsumexp

from tuning.cpue.fleets import simulate_fleet
from tuning.cpue.formula import parse_formula
from tuning.cpue.mixed import equations
from tuning.cpue.standardise import standardise
from vpa.errors import InputError


def fitted(records, formula, family, **options):
    return standardise(records, parse_formula(formula), family, 0.0, "sparse", **options)


def test_reml_equals_statsmodels():
    records = simulate_fleet(1, "lognormal", 500, years=4, vessels=15).records
    model = smf.mixedlm("np.log(cpue) ~ 0 + C(year) + C(area, Sum)", records, groups="vessel")
    reference = model.fit(method="bfgs", gtol=1e-9)
    years = reference.fe_params.index[:4]
    fit = fitted(records, "year + area + (1|vessel)", "lognormal")
    index = fit.index("refuse")
    assert_allclose(index["ls_mean"], reference.fe_params[years], atol=1e-6)
    assert_allclose(index["index"], np.exp(reference.fe_params[years] + reference.scale / 2), rtol=1e-6)
    # statsmodels' own standard errors allow for the error in the sd. lmer's and ours take it as known.
    same_vessel = np.equal.outer(model.groups, model.groups)
    variance = reference.scale * np.eye(len(records)) + reference.cov_re.iloc[0, 0] * same_vessel
    covariance = np.linalg.inv(model.exog.T @ np.linalg.solve(variance, model.exog))
    assert_allclose(index["se"], np.sqrt(np.diag(covariance))[:4], rtol=1e-5)
    assert_allclose(fit.rate.glm.random_sd["(1|vessel)"] ** 2, reference.cov_re.iloc[0, 0], rtol=1e-5)
    assert_allclose(fit.rate.linear, reference.fittedvalues, atol=1e-6)


@pytest.mark.parametrize("cells_at_a_time", [10**6, 40])
def test_crossed_intercepts_equal_statsmodels(monkeypatch, cells_at_a_time):
    monkeypatch.setattr(equations, "CELLS_AT_A_TIME", cells_at_a_time)
    records = simulate_fleet(2, "lognormal", 400, years=3, vessels=8).records
    cell = records["year"] * 10 + records["area"]
    records["cpue"] *= np.exp(0.4 * np.sin(cell**2))
    components = {name: f"0 + C({name})" for name in ("area", "cell", "vessel")}
    table = records.assign(cell=cell, everything=1)
    model = smf.mixedlm("np.log(cpue) ~ 0 + C(year)", table, groups="everything", vc_formula=components)
    reference = model.fit(method="bfgs", gtol=1e-8)
    fit = fitted(records, "year + (1|area) + (1|vessel) + (1|year:area)", "lognormal")
    sds = [fit.rate.glm.random_sd[f"(1|{name})"] for name in ("area", "year:area", "vessel")]
    assert_allclose(sds, np.sqrt(reference.vcomp), rtol=1e-4)
    assert_allclose(fit.index("refuse")["ls_mean"], reference.fe_params, atol=1e-5)


def tweedie_density(catch, mean, power, dispersion):
    """From the definition: a Poisson number of gamma weights."""
    rate = mean ** (2 - power) / (dispersion * (2 - power))
    size = dispersion * (power - 1) * mean ** (power - 1)
    schools = np.arange(1, 16).reshape(-1, *np.ones(np.ndim(mean), dtype=int))
    weights = stats.gamma.logpdf(np.where(catch > 0, catch, 1), schools * (2 - power) / (power - 1), scale=size)
    return np.where(catch > 0, logsumexp(stats.poisson.logpmf(schools, rate) + weights, axis=0), -rate)


def log_density(name, response, linear, extra):
    mean = np.exp(linear)
    if name == "binomial":
        return stats.bernoulli.logpmf(response, expit(linear))
    if name == "poisson":
        return stats.poisson.logpmf(response, mean)
    if name == "negative_binomial":
        return stats.nbinom.logpmf(response, extra[0], extra[0] / (extra[0] + mean))
    if name == "gamma":
        return stats.gamma.logpdf(response, 1 / extra[0], scale=mean * extra[0])
    return tweedie_density(response, mean, *extra)


def estimates_of(part, log_likelihood):
    """The years' coefficients, the sds and any shape; then the likeliest scale for those, if the family has one."""
    glm = part.glm
    point = np.r_[glm.coefficients, list(glm.random_sd.values())]
    if glm.distribution.has_shape:
        point = np.r_[point, glm.distribution.shape]
    if not glm.distribution.has_scale:
        return point
    bracket = (part.scale, 1.05 * part.scale)
    return np.r_[point, minimize_scalar(lambda scale: -log_likelihood(np.r_[point, scale]), bracket, tol=1e-6).x]


def newton_step(log_likelihood, point):
    """The distance to the maximum, and the standard errors."""
    from statsmodels.tools.numdiff import approx_fprime, approx_hess2

    covariance = np.linalg.inv(-approx_hess2(point, log_likelihood, 1e-3))
    return covariance @ approx_fprime(point, log_likelihood, 1e-3, centered=True), np.sqrt(np.diag(covariance))


FAMILIES = ["presence", "poisson", "negative_binomial", "delta_gamma", "tweedie"]


@pytest.mark.parametrize("family", FAMILIES)
def test_laplace_is_close_to_the_exact_likelihood_by_quadrature(family):
    fit = fitted(simulate_fleet(3, family, 300, years=2, vessels=10).records, "year + (1|vessel)", family)
    part = fit.parts[0]
    nodes = np.linspace(-4.5, 4.5, 31)
    weights = stats.norm.pdf(nodes)
    year = pd.factorize(part.records["year"], sort=True)[0]
    vessels = pd.get_dummies(part.records["vessel"]).to_numpy(dtype=float)

    def exact(point):
        linear = part.offset + point[year] + point[2] * nodes[:, None]
        by_vessel = log_density(part.distribution.name, part.response, linear, point[3:]) @ vessels
        return logsumexp(by_vessel, b=weights[:, None] / weights.sum(), axis=0).sum()

    point = estimates_of(part, exact)
    step, errors = newton_step(exact, point)
    assert part.glm.converged
    assert np.abs(step / errors).max() < 0.05
    assert part.glm.marginal_likelihood == pytest.approx(exact(point), abs=0.05)
    assert_allclose(np.sqrt(np.diag(part.glm.covariance)), errors[:2], rtol=0.1)


@pytest.mark.parametrize("family", FAMILIES[:4])
def test_crossed_intercepts_maximise_laplaces_approximation_worked_densely(monkeypatch, family):
    monkeypatch.setattr(equations, "CELLS_AT_A_TIME", 10)
    records = simulate_fleet(4, family, 400, years=2, vessels=8).records
    part = fitted(records, "year + (1|area) + (1|vessel)", family).parts[0]
    year = pd.factorize(part.records["year"], sort=True)[0]
    dummies = [pd.get_dummies(part.records[name]).to_numpy(dtype=float) for name in ("area", "vessel")]

    def laplace(point):
        random = np.hstack([point[2] * dummies[0], point[3] * dummies[1]])
        effects = np.zeros(random.shape[1])
        for _ in range(7):
            linear = part.offset + point[year] + random @ effects + np.array([[-0.01], [0], [0.01]])
            below, centre, above = log_density(part.distribution.name, part.response, linear, point[4:])
            hessian = np.eye(len(effects)) + (random.T * (2 * centre - above - below) / 0.01**2) @ random
            effects += np.linalg.solve(hessian, random.T @ (above - below) / 0.02 - effects)
        return centre.sum() - effects @ effects / 2 - np.linalg.slogdet(hessian)[1] / 2

    point = estimates_of(part, laplace)
    step, errors = newton_step(laplace, point)
    assert np.abs(step / errors).max() < 1e-3
    assert part.glm.marginal_likelihood == pytest.approx(laplace(point), abs=1e-3)


@pytest.mark.parametrize("family", ["lognormal", *FAMILIES])
def test_identical_vessels_have_no_sd_and_leave_the_index_alone(family):
    one = simulate_fleet(5, family, 200, years=3).records
    records = pd.concat([one.assign(vessel=number) for number in range(4)], ignore_index=True)
    fit = fitted(records, "year + area + (1|vessel)", family)
    for part in fit.parts:
        assert part.glm.converged
        assert part.glm.random_sd["(1|vessel)"] < 1e-3
    expected = fitted(records, "year + area", family).index("refuse")
    columns = ["index", "lower", "upper"]
    assert_allclose(fit.index("refuse")[columns], expected[columns], rtol=2e-3)


@pytest.mark.parametrize("family", ["delta_lognormal", *FAMILIES])
def test_years_and_vessels_with_all_or_no_zeros_leave_finite_intervals(family):
    records = simulate_fleet(6, family, 900, years=4, vessels=12).records
    records.loc[(records["year"] == 2001) & (records["catch"] == 0), "catch"] = 1
    records.loc[(records["year"] == 2004) | (records["vessel"] == 1), "catch"] = 0
    records = records[(records["year"] > 2001) | (records["vessel"] > 1)]
    fit = fitted(records.assign(cpue=records["catch"] / records["effort"]), "year + area + (1|vessel)", family)
    index = fit.index("refuse")
    assert all(part.glm.converged for part in fit.parts)
    assert np.isfinite(index[["index", "lower", "upper"]]).all(axis=None)
    assert index["index"].iloc[-1] < 1e-6 < index["upper"].iloc[-1] < index["index"].iloc[0]


@pytest.mark.parametrize(
    ("column", "message"),
    [("fleet", "only one level"), ("set", "a level for every record"), ("region", "nothing to explain")],
)
def test_an_sd_that_cannot_be_estimated_is_refused(column, message):
    records = simulate_fleet(7, "lognormal", 200).records
    records = records.assign(fleet="JP", set=range(200), region=records["area"] > 2)
    with pytest.raises(InputError, match=message):
        fitted(records, f"year + area + (1|{column})", "lognormal")


def test_vessels_that_always_or_never_catch_are_refused_and_the_advice_works():
    records = simulate_fleet(8, "lognormal", 300, years=3, vessels=30).records
    records["cpue"] = records["cpue"].where(records["vessel"] % 3 > 0, 0)
    with pytest.raises(InputError, match="in all its records or in none"):
        fitted(records, "year + (1|vessel)", "delta_lognormal")
    assert fitted(records, "year + (1|vessel)", "tweedie", shape=1.5).rate.glm.converged


def test_the_error_of_a_delta_index_allows_for_luck_that_both_parts_share():
    """With many sets a vessel, the error is that of the vessels' mean luck, times the index's slope in luck."""
    rng = np.random.default_rng(9)
    luck = rng.normal(0, 1, 20)
    luck -= luck.mean()
    vessel = np.arange(8000) % 20
    cpue = (rng.random(8000) < expit(luck[vessel])) * rng.lognormal(luck[vessel], 0.3)
    records = pd.DataFrame({"year": np.arange(8000) // 4000, "vessel": vessel, "cpue": cpue, "effort": 1.0})
    index = fitted(records, "year + (1|vessel)", "delta_lognormal").index("refuse")
    assert_allclose(index["se"], (1 + 0.5) * stats.sem(luck), rtol=0.06)  # independent parts would give 25% less
