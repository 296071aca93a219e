"""Made-up records with all or no zeros in a cell, a vessel or a year. The right values are worked by hand."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from tuning.cpue.formula import parse_formula
from tuning.cpue.notes import notes_on
from tuning.cpue.standardise import standardise
from vpa.errors import InputError

WITH_ZEROS = ["delta_lognormal", "delta_gamma", "poisson", "negative_binomial", "tweedie"]


def eight_sets(with_catch):
    return [6, 8] * (with_catch // 2) + [0] * (8 - with_catch)


def fit_of(cells, formula, family, column="area"):
    rows = [(year, level, catch) for (year, level), catches in cells.items() for catch in catches]
    records = pd.DataFrame(rows, columns=["year", column, "cpue"]).astype({"cpue": float}).assign(effort=1.0)
    return standardise(records, parse_formula(formula), family, 0, "auto", shape=1.5 if family == "tweedie" else None)


def checked_index(fit, rule="refuse"):
    index = fit.index(rule)
    assert (index["lower"] <= index["index"]).all()
    assert (index["index"] < index["upper"]).all()
    assert index["upper"].max() < 10 * index["index"].max()
    return index["index"]


@pytest.mark.parametrize("family", WITH_ZEROS)
def test_a_cell_with_no_zeros(family):
    cells = {(1, "A"): eight_sets(4), (1, "B"): eight_sets(4), (2, "A"): eight_sets(2), (2, "B"): eight_sets(8)}
    expected = [3.51, 4.39] if family == "delta_lognormal" else [3.5, 4.375]
    assert_allclose(checked_index(fit_of(cells, "year * area", family)), expected, atol=0.005)


@pytest.mark.parametrize("rule", ["refuse", "additive"])
@pytest.mark.parametrize("family", WITH_ZEROS)
def test_a_cell_with_no_catch(family, rule):
    cells = {(year, area): eight_sets(4) for year in (1, 2) for area in "ABC"} | {(2, "C"): eight_sets(0)}
    fit = fit_of(cells, "year * area", family)
    expected = [3.51, 2.34] if family == "delta_lognormal" else [3.5, 2.333]
    assert_allclose(checked_index(fit, rule), expected, atol=0.005)
    assert not fit.empty_cells()
    assert "8 records (year 2 × area C)" in notes_on(fit)[0]


@pytest.mark.parametrize("formula", ["year + area", "year * area"])
@pytest.mark.parametrize("family", WITH_ZEROS)
def test_a_year_with_no_catch(family, formula):
    cells = {(year, area): eight_sets(caught) for year, caught in ((1, 4), (2, 0), (3, 2)) for area in "AB"}
    fit = fit_of(cells, formula, family)
    positive = 7
    if family == "delta_lognormal":  # twelve catches of 6 or 8
        freedom = 9 if formula == "year + area" else 8
        positive = np.sqrt(48) * np.exp(12 * (np.log(8 / 6) / 2) ** 2 / freedom / 2)
    assert_allclose(checked_index(fit), [positive / 2, 0, positive / 4], rtol=1e-6)
    assert "Nothing was caught in 2" in notes_on(fit)[0]


def falling_fleet():
    return {(year, vessel): eight_sets(caught) for year, caught in ((1, 6), (2, 2)) for vessel in "ABC"}


@pytest.mark.parametrize(
    "sets_of_d",
    [{(1, "D"): [7]}, {(2, "D"): [70, 90]}, {(1, "D"): [7], (2, "D"): [7]}, {(1, "D"): [7] * 12}, {(2, "D"): [0, 0]}],
)
@pytest.mark.parametrize("family", ["delta_lognormal", "delta_gamma", "presence"])
def test_a_lucky_or_unlucky_vessel_leaves_the_trend_alone(family, sets_of_d):
    fit = fit_of(falling_fleet() | sets_of_d, "year + vessel", family, "vessel")
    index = checked_index(fit)
    assert index[1] / index[0] == pytest.approx(1 / 3)
    assert "leave out vessel D" in notes_on(fit)[0]


@pytest.mark.parametrize("family", ["poisson", "negative_binomial", "tweedie"])
def test_a_vessel_with_no_catch_does_not_take_the_index_to_zero(family):
    fit = fit_of(falling_fleet() | {(1, "D"): [0, 0]}, "year + vessel", family, "vessel")
    assert_allclose(checked_index(fit), [5.25, 1.75], rtol=1e-6)


@pytest.mark.parametrize("others_there", [[], [0, 0]])
@pytest.mark.parametrize("family", ["delta_gamma", "poisson", "tweedie"])
def test_a_vessel_with_the_only_catch_in_its_only_square_is_left_out(family, others_there):
    fleet = fit_of(falling_fleet(), "year + vessel", family, "vessel").records.assign(square="near")
    far = pd.DataFrame({"vessel": ["D", "D"] + ["A"] * len(others_there), "cpue": [9.0, 0.0, *others_there]})
    records = pd.concat([fleet, far.assign(year=1, square="far", effort=1.0)], ignore_index=True)
    fit = standardise(records, parse_formula("year + vessel + square"), family, 0, "auto")
    assert_allclose(checked_index(fit), [5.25, 1.75], rtol=1e-6)
    assert "leave out vessel D, square far" in notes_on(fit)[0]


def test_a_year_that_zeros_elsewhere_drive_to_infinity_is_refused():
    cells = {(1, "A"): eight_sets(4), (1, "B"): eight_sets(0), (2, "B"): eight_sets(4)}
    with pytest.raises(InputError, match="mean of 2 has no finite estimate"):
        fit_of(cells, "year + vessel", "poisson", "vessel").index("refuse")


def test_an_area_that_always_yields_fish_stays_in_the_mean():
    cells = {(1, "A"): eight_sets(6), (2, "A"): eight_sets(2), (1, "B"): eight_sets(8), (2, "B"): eight_sets(8)}
    assert_allclose(checked_index(fit_of(cells, "year + area", "delta_gamma")), [7 * 14 / 16, 7 * 10 / 16], rtol=1e-6)


def test_a_year_with_no_zeros_has_the_exact_interval_of_its_presence():
    index = fit_of({(1, "A"): eight_sets(4), (2, "A"): eight_sets(8)}, "year", "presence").index("refuse")
    assert_allclose(index.loc[1, ["lower", "index", "upper"]], [0.6306, 1, 1], atol=1e-4)  # R's binom.test(8, 8)


def test_both_parts_are_predicted_at_the_mean_depth_of_all_sets():
    catches = {50: [1, 2] * 4 + [0] * 2, 150: [4, 8] * 2 + [0] * 6, 250: [16, 32] + [0] * 8}
    cells = {(year, depth): year * np.array(some) for year in (1, 2) for depth, some in catches.items()}
    index = fit_of(cells, "year + numeric(depth)", "delta_lognormal", "depth").index("refuse")
    assert_allclose(index["index"], [2.759, 5.519], atol=5e-4)
    assert_allclose(index["presence"], 0.4561, atol=5e-5)


@settings(max_examples=10, deadline=None, derandomize=True)
@given(st.lists(st.tuples(st.sampled_from([0, 2, 4, 8]), st.integers(1, 30)), min_size=6, max_size=6))
@pytest.mark.parametrize("family", ["delta_gamma", "poisson", "tweedie"])
def test_a_mean_for_each_cell_gives_the_plain_mean_of_balanced_records(family, drawn):
    keys = [(year, area) for year in (1, 2) for area in "ABC"]
    cells = {key: size * np.array(eight_sets(caught)) for key, (caught, size) in zip(keys, drawn, strict=True)}
    cells |= {(year, "D"): eight_sets(4) for year in (1, 2)}
    fit = fit_of(cells, "year * area", family)
    averaged = fit.records[fit.records["area"].isin(fit.levels["area"])]
    index = fit.index("refuse")
    assert_allclose(index["index"], averaged.groupby("year")["cpue"].mean(), rtol=1e-6)
    assert np.isfinite(index["upper"]).all()


def two_fleets():
    rows = [
        (year, fleet, vessel, rate * luck / year)
        for year in (1, 2)
        for fleet, vessel, rate in (("north", "A", 20), ("north", "B", 40), ("south", "C", 60))
        for luck in (0.9, 1.1, 0)
    ]
    return pd.DataFrame(rows, columns=["year", "fleet", "vessel", "cpue"]).assign(effort=1.0)


@pytest.mark.parametrize("family", ["delta_lognormal", "poisson"])
@pytest.mark.parametrize("formula", ["year + fleet + vessel", "year + fleet/vessel"])
def test_nested_factors_are_named_and_the_advice_works(formula, family):
    with pytest.raises(InputError, match=r"vessel determines fleet.*Drop fleet"):
        standardise(two_fleets(), parse_formula(formula), family, 1, "auto").index("refuse")
    index = standardise(two_fleets(), parse_formula("year + vessel"), family, 1, "auto").index("refuse")["index"]
    assert index[1] / index[0] == pytest.approx(0.5)


def test_the_lognormal_index_after_dropping_the_coarser_factor():
    records = two_fleets().query("cpue > 0")
    constant = 0.1 * records["cpue"].mean()
    with pytest.raises(InputError, match="Drop fleet"):
        standardise(records, parse_formula("year + fleet + vessel"), "lognormal", constant, "auto").index("refuse")
    index = standardise(records, parse_formula("year + vessel"), "lognormal", constant, "auto").index("refuse")
    assert_allclose(index["index"], [36.72, 18.50], atol=0.005)


def test_vessels_that_each_fish_one_year_are_not_simply_dropped():
    records = two_fleets()
    records["vessel"] += records["year"].astype(str)
    with pytest.raises(InputError, match=r"vessel determines year.*only if it is known not to affect"):
        standardise(records, parse_formula("year + vessel"), "lognormal", 1, "auto").index("refuse")
