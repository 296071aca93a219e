import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from tests.simulated import simulate, true_terminal_f
from tuning.adapt.method import Adapt
from tuning.adapt.parameters import Parameter
from tuning.model import Model
from vpa.cohort.rules import Rules, Terminal, ages_needing_rules
from vpa.errors import InputError
from vpa.recruitment import StockRecruit


def untuned(stock, terminal, parameters=None, **rules):
    return Model(stock, (), Adapt(Rules(terminal, **rules), tuned=False, parameters=parameters or {})).fit()


def assert_recovers(fit, truth):
    assert_allclose(fit.f, truth.f, rtol=1e-8, atol=1e-14)
    assert_allclose(fit.numbers[:-1], truth.numbers[:-1], rtol=1e-8)
    assert_allclose(fit.numbers[-1, 1:], truth.numbers[-1, 1:], rtol=1e-8)


@given(
    seed=st.integers(0, 1000),
    years=st.integers(2, 30),
    ages=st.integers(2, 12),
    equation=st.sampled_from(["baranov", "pope"]),
    plus_group=st.booleans(),
)
def test_any_stock_is_recovered_from_its_catches_and_true_edges(seed, years, ages, equation, plus_group):
    rng = np.random.default_rng(seed)
    f, m = np.exp(rng.uniform(-6, 0.8, (years, ages))), rng.uniform(0, 1, (years, ages))
    ratios = rng.uniform(0.4, 2, years)
    f[:, -1] = f[:, -2] * ratios
    truth = simulate(seed, years, ages, plus_group, equation == "pope", f, m)
    terminal = {age: rule for age, rule in true_terminal_f(truth).items() if age < ages}
    by_year = {f"f_ratio_{year}": Parameter(r) for year, r in zip(truth.stock.years, ratios, strict=True)}
    assert_recovers(untuned(truth.stock, terminal, by_year, catch_equation=equation), truth)


@pytest.mark.parametrize("plus_group", [True, False])
@pytest.mark.parametrize("rule", ["mean_f", "pooled"])
def test_rules_from_younger_ages_hold_under_flat_selectivity(rule, plus_group):
    truth = simulate(plus_group=plus_group)
    terminal = {age: true_terminal_f(truth)[age] for age in ages_needing_rules(truth.stock, rule)}
    assert_recovers(untuned(truth.stock, terminal, oldest=rule, younger_ages=2), truth)


def test_pooled_rule_is_equation_1_and_mean_rule_is_a_mean():
    rng = np.random.default_rng(0)
    truth = simulate(plus_group=False, f=rng.uniform(0.1, 0.6, (20, 7)), m=np.full((20, 7), 0.2))
    pooled = untuned(truth.stock, true_terminal_f(truth), oldest="pooled", younger_ages=3)
    n = pooled.numbers
    assert_allclose(pooled.f[:-1, 6], np.log(n[:-2, 3:6].sum(1) / n[1:-1, 4:7].sum(1)) - 0.2)
    mean = untuned(truth.stock, true_terminal_f(truth), oldest="mean_f", younger_ages=3)
    assert_allclose(mean.f[:-1, 6], mean.f[:-1, 3:6].mean(1))


def test_zero_catch_gives_exactly_zero_f():
    f = simulate().f.copy()
    f[3:6, :4] = f[-1, 1] = 0
    truth = simulate(f=f)
    fit = untuned(truth.stock, {**true_terminal_f(truth), 2: Terminal("n", truth.numbers[-1, 2])})
    assert (fit.f[f == 0] == 0).all()
    assert_recovers(fit, truth)


@pytest.mark.parametrize(("cell", "remedy"), [((-1, 2), "survivors"), ((8, 5), "plus_age"), ((8, 6), "plus_age")])
def test_zero_catch_that_would_empty_a_fished_cohort_is_refused(cell, remedy):
    truth = simulate()
    truth.stock.catch[cell] = 0
    with pytest.raises(InputError, match=f"in {truth.stock.years[cell[0]]} is 0.*{remedy}"):
        untuned(truth.stock, true_terminal_f(truth))


@pytest.mark.parametrize("equation", ["baranov", "pope"])
@pytest.mark.parametrize(
    ("relation", "curve"),
    [
        (StockRecruit("linear", 4e4, 20.0), lambda s: 4e4 + 20 * s),
        (StockRecruit("beverton_holt", 300.0, 500.0), lambda s: 300 * s / (1 + s / 500)),
        (StockRecruit("ricker", 200.0, 1500.0), lambda s: 200 * s * np.exp(-s / 1500)),
        (StockRecruit("shepherd", 300.0, 600.0, 1.5), lambda s: 300 * s / (1 + (s / 600) ** 1.5)),
    ],
)
def test_recent_cohorts_run_forward_from_the_relation(relation, curve, equation):
    truth = simulate(recruits=curve, pope=equation == "pope")
    terminal = true_terminal_f(truth) | dict.fromkeys([1, 2, 3, 4], Terminal("recruit"))
    fit = untuned(truth.stock, terminal, recruitment=relation, catch_equation=equation)
    assert_recovers(fit, truth)
    assert fit.numbers[-1, 0] == pytest.approx(truth.numbers[-1, 0])


def test_ratios_and_interpolation_in_the_last_year():
    terminal = {1: Terminal("ratio", 0.5, 3), 2: Terminal("f", 0.1), 5: Terminal("f", 0.4), 6: Terminal("ratio", 2, 5)}
    fit = untuned(simulate().stock, terminal | dict.fromkeys([3, 4], Terminal("interpolate")))
    assert_allclose(fit.f[-1], [0.1, 0.1, 0.2, 0.3, 0.4, 0.8, 0.8])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({1: Terminal("ratio", 1, 2), 2: Terminal("ratio", 1, 1)}, "ages 1, 2 refer to each other"),
        ({1: Terminal("interpolate")}, "age 1 is interpolated"),
        ({1: Terminal("ratio", 1, 12)}, "uses age 12"),
        ({3: Terminal("recruit")}, "Only the youngest ages"),
        ({1: Terminal("recruit")}, r"needs a \[recruitment\]"),
    ],
)
def test_rules_that_do_not_determine_the_last_year_are_refused(change, message):
    truth = simulate()
    with pytest.raises(InputError, match=message):
        untuned(truth.stock, true_terminal_f(truth) | change)
