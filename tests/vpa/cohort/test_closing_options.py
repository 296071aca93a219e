"""The forward plus group, Heincke's rule, terminal selectivity, the floor on F and a falling plus age."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from tests.simulated import simulate, true_terminal_f
from tests.vpa.cohort.test_cohort import assert_recovers, untuned
from tuning.refits.retrospective import peeled
from vpa.cohort.catch_equation import floored_f
from vpa.cohort.rules import Terminal
from vpa.errors import InputError
from vpa.stock import with_plus_ages

FLAT_M = np.full((20, 7), 0.2)
FALLING = np.repeat([7, 5], 10)


def terminal_to(truth, last_age):
    return {age: rule for age, rule in true_terminal_f(truth).items() if age <= last_age}


def with_plus_f_times(multiples):
    f = simulate().f.copy()
    f[:, -1] *= multiples
    return simulate(f=f)


def test_a_forward_plus_group_finds_an_f_that_no_ratio_describes():
    truth = with_plus_f_times(np.linspace(1, 0.3, 20))
    options = {"oldest": "mean_f", "younger_ages": 2}
    assert_recovers(untuned(truth.stock, terminal_to(truth, 5), forward_plus_group=True, **options), truth)
    backward = untuned(truth.stock, terminal_to(truth, 5), **options)
    assert backward.numbers[-2, -1] < 0.5 * truth.numbers[-2, -1]


def test_a_backward_plus_group_takes_its_ratio_by_year():
    multiples = np.linspace(1.4, 0.3, 20)
    truth = with_plus_f_times(multiples)
    ratios = dict(zip(range(2000, 2020), multiples, strict=True))
    assert_recovers(untuned(truth.stock, terminal_to(truth, 5), oldest="mean_f", plus_f_ratios=ratios), truth)


@pytest.mark.parametrize("rule", ["mean_f", "pooled", "heincke"])
@pytest.mark.parametrize("ages", [(4, 5), (4, 6)])
def test_a_range_of_ages_recovers_a_flat_selectivity(rule, ages):
    truth = simulate(m=FLAT_M)
    assert_recovers(untuned(truth.stock, terminal_to(truth, 5), oldest=rule, drawn_ages=ages), truth)


def test_heinckes_rule_and_the_mean_follow_their_equations():
    truth = simulate()
    fit = untuned(truth.stock, terminal_to(truth, 5), oldest="heincke", drawn_ages=(2, 5))
    z = np.log(fit.numbers[:-1, 1:4].sum(axis=1) / fit.numbers[1:, 2:5].sum(axis=1))
    assert_allclose(fit.f[:, 5], z - truth.stock.natural_mortality[:, 5])
    fit = untuned(truth.stock, terminal_to(truth, 5), oldest="mean_f", drawn_ages=(2, 6))
    assert_allclose(fit.f[:, 5], fit.f[:, 1:6].mean(axis=1))


def test_a_terminal_selectivity_is_a_share_of_the_full_f():
    truth = simulate()
    shares = {age: Terminal("selectivity", share) for age, share in {1: 0.25, 2: 0.5, 6: 1.0}.items()}
    terminal = terminal_to(truth, 5) | shares
    assert_recovers(untuned(truth.stock, terminal, full_f_ages=(4, 5)), truth)
    assert untuned(truth.stock, terminal).f[-1, 0] == pytest.approx(0.25 * truth.f[-1, 2:5].mean())


@pytest.mark.parametrize(("peel", "rows"), [(0, slice(14, 18)), (4, slice(14, 16)), (7, slice(9, 13))])
def test_the_next_recruits_are_a_geometric_mean_of_the_years_at_hand(peel, rows):
    truth = simulate()
    fit = peeled(untuned(truth.stock, true_terminal_f(truth), next_recruit_years=(2014, 2017)).model, peel).fit()
    assert fit.numbers[-1, 0] == pytest.approx(np.exp(np.log(fit.numbers[rows, 0]).mean()))


def test_a_zero_catch_takes_the_floor_and_keeps_its_survivors():
    f = simulate().f.copy()
    f[5, 1] = 1e-4
    truth = simulate(f=f)
    truth.stock.catch[5, 1] = 0
    assert_recovers(untuned(truth.stock, true_terminal_f(truth), least_f=1e-4), truth)


def bisected(f):
    low, high = 1e-7, 5.0
    while high - low >= 1e-5:
        middle = (low + high) / 2
        if middle < f:
            low = middle
        else:
            high = middle
    return (low + high) / 2


@given(st.floats(0, 5e-5))
def test_the_floor_is_a_bisections_lowest_bracket(f):
    least = bisected(0)
    below = 2 * least - 1e-7
    floored, slope = floored_f(f, least, below)
    assert slope >= 0
    assert floored == pytest.approx(bisected(f), abs=1e-15 if f < below else 2 * (below - least))
    assert floored_f(f + 1e-12, least, below)[0] == pytest.approx(floored, abs=4e-12)


@pytest.mark.parametrize(
    "options", [{}, {"oldest": "mean_f"}, {"oldest": "heincke"}, {"oldest": "mean_f", "forward_plus_group": True}]
)
def test_a_falling_plus_age_recovers_the_stock(options):
    f = np.outer(np.linspace(0.2, 0.5, 20), [0.3, 0.6, 1, 1, 1, 1, 1])
    truth = simulate(f=f, m=FLAT_M)
    last_rule = 3 if options else 4
    fit = untuned(with_plus_ages(truth.stock, FALLING), terminal_to(truth, last_rule), **options)
    expected = truth.numbers.copy()
    expected[10:, 4] = expected[10:, 4:].sum(axis=1)
    expected[10:, 5:] = 0
    assert_allclose(fit.numbers[:, 1:], expected[:, 1:], rtol=1e-8)
    assert_allclose(fit.f, f, rtol=1e-8)
    assert_allclose(fit.spawning_biomass, (truth.numbers[:-1] * truth.stock.weight * truth.stock.maturity).sum(axis=1))

    before_the_fall = truth.stock.during(slice(0, 8))
    terminal = {age: Terminal("f", f[7, age - 1]) for age in range(1, last_rule + 1)}
    peel = untuned(replace(before_the_fall, plus_ages=FALLING[:8]), terminal, **options)
    assert_allclose(peel.numbers[:, 1:], truth.numbers[:9, 1:], rtol=1e-8)


@pytest.mark.parametrize(
    ("last_rule", "options", "message"),
    [
        (6, {"forward_plus_group": True}, "cannot go with the oldest-age rule ratio"),
        (6, {"plus_f_ratios": {2000: 2.0}}, "plus_f_ratio cannot go with"),
        (7, {"oldest": "mean_f", "forward_plus_group": True}, "neither have a terminal rule"),
        (6, {"drawn_ages": (3, 5)}, "draws on no range"),
        (5, {"oldest": "mean_f", "drawn_ages": (4, 7)}, "no later than"),
        (5, {"oldest": "heincke", "drawn_ages": (4, 4)}, "at least two ages"),
    ],
)
def test_senseless_combinations_are_refused(last_rule, options, message):
    truth = simulate()
    with pytest.raises(InputError, match=message):
        untuned(truth.stock, terminal_to(truth, last_rule), **options)


def test_a_plus_age_cannot_rise():
    with pytest.raises(InputError, match="rises from 5 in 2009 to 7 in 2010"):
        with_plus_ages(simulate().stock, FALLING[::-1])
