import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from numpy.testing import assert_allclose

from tuning.cpue import ccsbt_records as steps
from tuning.cpue import ccsbt_series as ccsbt
from tuning.cpue.diagnostics.influence import influence_tables
from tuning.cpue.diagnostics.steps import step_tables
from tuning.cpue.formula import parse_formula
from tuning.cpue.logbooks import simulate_logbooks
from tuning.cpue.standardise import standardise
from vpa.errors import InputError


@pytest.fixture(scope="module")
def sets():
    table, _ = simulate_logbooks(3, 4000, range(2000, 2005))
    return steps.with_rates(
        steps.cleaned(table.rename(columns={"hooks": "effort"}).query("4 <= month <= 9"), steps.Tally())
    )


def averaged(reference, sets, factors):
    """Rows of each year's mean over a full grid, from patsy's own design."""
    from patsy import dmatrix

    grid = pd.MultiIndex.from_product([sorted(sets[f].unique()) for f in factors], names=factors).to_frame(index=False)
    grid = grid.assign(**sets[["bet_cpue", "yft_cpue", "lon"]].mean())
    formula = reference.model.formula.split("~")[1]
    return pd.DataFrame(dmatrix(dmatrix(formula, sets).design_info, grid)).groupby(grid["year"]).mean().to_numpy()


@pytest.mark.parametrize("solver", ["sparse", "statsmodels"])
@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (ccsbt.MODELS[1], "C(year) * (C(lat5) + C(area)) + C(month) * C(area) + bet_cpue + yft_cpue"),
        (
            "year + month + area + lat5 + spline(lon, 5) + poly(bet_cpue, 2)",
            "C(year) + C(month) + C(area) + C(lat5) + bs(lon, 5) + bet_cpue + I(bet_cpue**2)",
        ),
    ],
)
def test_least_squares_means_equal_statsmodels(sets, ours, theirs, solver):
    reference = smf.ols(f"np.log(cpue + 0.2) ~ {theirs}", sets).fit()
    expected = reference.t_test(averaged(reference, sets, ["year", "month", "area", "lat5"]))
    index = standardise(sets, parse_formula(ours), "lognormal", 0.2, solver).index("refuse")
    assert_allclose(index["ls_mean"], expected.effect, rtol=1e-8)
    assert_allclose(index["se"], expected.sd, rtol=1e-7)
    assert_allclose(index[["lower", "upper"]], np.exp(expected.conf_int() + reference.mse_resid / 2) - 0.2, rtol=1e-7)


@pytest.mark.parametrize("solver", ["sparse", "statsmodels"])
def test_delta_lognormal_is_the_product_of_two_statsmodels_fits(sets, solver):
    thin = sets.assign(cpue=sets["cpue"].where(sets["catch"] > 6, 0))
    presence = smf.glm("I(1.0 * (cpue > 0)) ~ C(year) + C(area)", thin, family=sm.families.Binomial()).fit()
    positive = smf.ols("np.log(cpue) ~ C(year) + C(area)", thin[thin["cpue"] > 0]).fit()
    rows = averaged(positive, thin, ["year", "area"])
    grid = pd.MultiIndex.from_product([thin["year"].unique(), thin["area"].unique()], names=["year", "area"]).to_frame(
        index=False
    )
    cells = presence.predict(grid) * np.exp(positive.predict(grid) + positive.mse_resid / 2)
    expected = cells.groupby(grid["year"]).mean()
    fit = standardise(thin, parse_formula("year + area"), "delta_lognormal", 0, solver)
    assert_allclose(fit.index("refuse")["index"], expected, rtol=1e-6)
    assert_allclose(fit.presence.yearly_means("refuse")["se"], presence.t_test(rows).sd, rtol=1e-4)


def test_analysis_of_deviance_equals_statsmodels(sets):
    expected = sm.stats.anova_lm(smf.ols("np.log(cpue + 1) ~ C(year) + C(area) + C(year):C(area)", sets).fit())[:-1]
    table = step_tables(standardise(sets, parse_formula("year * area"), "lognormal", 1, "auto"))["deviance"]
    assert_allclose(table[["df", "deviance", "p"]], expected[["df", "sum_sq", "PR(>F)"]], rtol=1e-7, atol=1e-300)


def two_by_two(*cells):
    rows = [(year, area, np.exp(log + noise)) for year, area, log in cells for noise in (-0.1, 0.1)]
    return pd.DataFrame(rows, columns=["year", "area", "cpue"])


def test_an_empty_cell_is_named_or_filled_additively():
    records = two_by_two((1, "N", 1), (1, "S", 3), (2, "N", 2))
    fit = standardise(records, parse_formula("year * area"), "lognormal", 0, "auto")
    with pytest.raises(InputError, match="no records for year 2 × area S"):
        fit.index("refuse")
    assert_allclose(fit.index("additive")["ls_mean"], [2, 3])  # the empty cell is 2 + (3 - 1)
    additive = standardise(records, parse_formula("year + area"), "lognormal", 0, "auto")
    moved = influence_tables(additive.log_cpue, additive.terms)["influence"]
    assert_allclose(np.log(moved["influence"]), [1 - 2 / 3, 0 - 2 / 3])


@pytest.mark.parametrize("rule", ["refuse", "additive"])
def test_confounded_years_are_never_estimated(rule):
    fit = standardise(two_by_two((1, "N", 1), (2, "S", 3)), parse_formula("year + area"), "lognormal", 0, "auto")
    with pytest.raises(InputError, match="mean of 1, 2 cannot be estimated"):
        fit.index(rule)


@pytest.mark.parametrize("formula", ["area", "year + open('x')", "year +", "y ~ year", "year + spline(x, 2)"])
def test_bad_formulas_are_refused(formula):
    with pytest.raises(InputError, match="formula"):
        parse_formula(formula)


def some_sets(**columns):
    usual = {"year": 2000, "month": 4, "area": 4, "lat": -41.5, "lon": 150.5, "effort": 5000, "catch": 10}
    return pd.DataFrame(usual | columns)


def test_core_vessels_are_often_enough_among_the_top():
    catch = {"a": [9, 9, 1], "b": [8, 1, 9], "c": [1, 8, 2], "d": [1, 2, 8], "e": [8, 0, 0]}
    table = some_sets(vessel=np.repeat(list(catch), 3), year=[1, 2, 3] * 5, catch=np.ravel(list(catch.values())))
    assert list(steps.core_vessels(table, top=2, years=2)) == ["a", "b"]


def test_filters_merges_and_their_counts():
    tally = steps.Tally()
    table = some_sets(
        area=[3, 10, 4, 4, 4, 4, 5, 6, 9],
        month=[4, 4, 3, 10, 4, 4, 4, 9, 9],
        lat=[-41, -41, -41, -41, -50, -41, -49.9, -45, -44.9],
        catch=[1, 1, 1, 1, 1, 601, 600, 1, 1],
    )
    left = steps.cleaned(steps.in_season_and_area(table, tally), tally)
    assert list(tally.table()["removed"]) == [2, 2, 1, 1]
    assert (list(left["area"]), list(left["lat5"])) == ([4, 7, 9], [-45, -45, -40])


def test_aggregation_to_five_degrees_and_month():
    table = steps.cleaned(
        some_sets(lon=[150, 154.9, 155, 150], month=[4, 4, 4, 5], catch=[10, 30, 1, 1]), steps.Tally()
    )
    cells = steps.with_rates(steps.aggregated(table, tally := steps.Tally()))
    assert (list(cells["cpue"]), tally.rows[0][1]) == ([4.0], 2)


def test_area_weights_count_each_one_degree_cell_once():
    table = some_sets(year=[1, 1, 1, 2], lat=[-40.2, -40.9, -44.5, -40.5], lon=[150.1, 150.8, 150.5, 151.5])
    weights = steps.area_weights(steps.cleaned(table, steps.Tally()))
    north, south = np.cos(np.radians([40.5, 44.5])) / np.cos(np.radians(0.5))
    assert_allclose(weights["constant"], 2 * north + south)
    assert_allclose(weights["variable"], [north + south, north])


def test_squares_and_blends_are_equations_2_to_4():
    records = two_by_two((1, 4, 0), (1, 7, 1), (2, 4, 1), (2, 7, 2)).assign(month=4, lat5=-40)
    fit = standardise(
        records.assign(cpue=records["cpue"] - 0.2), parse_formula(ccsbt.MODELS[6]), "lognormal", 0.2, "auto"
    )
    weights = records.drop_duplicates(["year", "area"]).assign(constant=[2, 3, 2, 3], variable=[2, 3, 1, 0])
    series, _ = ccsbt.area_weighted(fit, weights, "refuse", steps.Tally())
    rate = np.exp(np.array([1, 2]) + 0.08 / 5 / 2) - 0.2  # MSE: 8 residuals of 0.1 on 5 degrees of freedom
    constant, variable = rate @ [2, 3], rate[0]
    expected = [constant, variable, (constant + variable) / 2, 0.8 * constant + 0.2 * variable]
    assert_allclose(series.loc[2, ["constant", "variable", "w0.5", "w0.8"]], expected)


def test_logbook_correction_calibration_and_overcatch():
    pairs = pd.DataFrame({"logbook": [9, 1, 2, 3, 9], "rtmp": [1, 2, 2, 2, 1]}, range(2015, 2020))
    assert ccsbt.logbook_correction(pairs, 2019) == pytest.approx(1.0)
    joined = ccsbt.calibrated(pd.Series([10, 30, 50], [2, 3, 4]), pd.Series([5.0, 1, 1], [1, 2, 3]))
    assert_allclose(joined, [5, 0.5, 1.5, 2.5])
    assert_allclose(
        ccsbt.overcatch_factor(pd.Index([1988, 1989, 1994, 2006])), [1, 1 + 0.28 * 0.244, 1 + 1.66 * 0.266, 1]
    )
