import itertools
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.simulated import simulate, study_model, surveys, tuned_model
from tuning.adapt.parameters import Parameter
from tuning.index import Index
from tuning.refits import retrospective as retro
from tuning.refits import robustness, variants
from tuning.refits.bootstrap import bootstrap, index_errors
from tuning.refits.members import Refitter
from vpa.errors import InputError
from vpa.growth import GROWTH_CURVES

TRUTH = simulate(m=np.full((20, 7), 0.2))


def fitted(indices=None, truth=TRUTH, **options):
    return Refitter(tuned_model(truth, indices or surveys(truth, 0.2), **options).fit(), jobs=1)


def rho(refitter):
    peels = retro.retrospective(refitter, 5).successes.values()
    return retro.mohns_rho(refitter.base.spawning_biomass, [fit.spawning_biomass for fit in peels])


def test_mohns_rho_by_hand():
    assert retro.mohns_rho(np.array([9, 10, 20, 9]), [np.array([1, 1, 26]), np.array([1, 9])]) == pytest.approx(
        (0.3 - 0.1) / 2
    )


def test_mase_by_hand():
    index = Index("i", np.array([4, np.nan, 6, 3]), (1, 1), residuals="raw")
    assert retro.mase(index, {2: 5.5, 3: 4.5}) == pytest.approx((0.5 + 1.5) / (2 + 3))
    assert retro.mase(replace(index, residuals="log"), {3: 12}) == pytest.approx(2)


def test_runs_test_equals_counting_every_order():
    orders = np.array(sorted(set(itertools.permutations([1.0] * 4 + [-1.0] * 3))))
    runs = 1 + (np.diff(orders) != 0).sum(axis=1)
    for order, count in zip(orders, runs, strict=True):
        assert robustness.runs_test(order) == (count, pytest.approx((runs <= count).mean()))


def test_a_true_model_has_no_retrospective_pattern_and_predicts_next_year():
    refitter = fitted(surveys(TRUTH, timing=(0.0, 0.0)))
    assert abs(rho(refitter)) < 1e-6
    peel = retro.retrospective(refitter, 1).successes[1]
    assert_allclose(retro.next_year(peel, refitter.base.model)[1:], 1e-3 * TRUTH.numbers[19, 1:6], rtol=1e-6)


def test_a_planted_rise_in_catchability_shows_in_rho():
    creep = 1.15 ** np.maximum(np.arange(20) - 11, 0)
    found = rho(fitted([replace(index, observed=index.observed * creep) for index in surveys(TRUTH)]))
    print("rho with rising q", found)
    assert found > 0.05  # it is 0 without the rise


def test_a_planted_rise_in_m_shows_in_rho():
    truth = simulate(m=np.repeat([0.2, 0.6], [12, 8])[:, None] * np.ones(7))
    found = rho(fitted(surveys(truth), truth._replace(stock=replace(truth.stock, natural_mortality=TRUTH.f * 0 + 0.2))))
    print("rho with rising M", found)
    assert found > 0.2


def test_a_bootstrap_resamples_just_the_indices_fitted_each_from_its_own_residuals():
    indices = list(surveys(TRUTH, 0.2))
    indices[0] = replace(indices[0], weight=0.0)
    indices[2] = replace(indices[2], observed=np.where(np.arange(20) < 8, np.nan, indices[2].observed))
    refitter = fitted(indices)
    base, replicate = refitter.base, bootstrap(refitter, 1, 1, inflate=False).members[0].fit.model.indices
    assert replicate[0] is indices[0]
    for i in range(1, 6):
        assert (replicate[i].has_value == indices[i].has_value).all()
        drawn = np.log(replicate[i].observed / base.predicted[i])[indices[i].has_value]
        assert np.nanmin(np.abs(drawn[:, None] - base.residuals[i]), axis=1).max() < 1e-9
        assert not np.allclose(drawn, base.residuals[i][indices[i].has_value])


def test_inflation_restores_the_degrees_of_freedom():
    fit = fitted().base
    assert_allclose(index_errors(fit, True)[0].standardised, fit.residuals[0] / np.sqrt(1 - 2 / 20), atol=1e-12)


def test_catch_error_alone_spreads_early_recruitment():
    fits = bootstrap(fitted(surveys(TRUTH)), 30, 1, "parametric", catch_cv=0.2).successes.values()
    assert np.std([np.log(fit.model.stock.catch / TRUTH.stock.catch) for fit in fits]) == pytest.approx(0.198, rel=0.05)
    assert 0.03 < np.std([np.log(fit.recruitment[0]) for fit in fits]) < 0.2


def test_one_failed_member_loses_no_other():
    refitter = fitted()

    def change(label):
        if label == 2:
            raise InputError("a reason")
        return refitter.base.model

    fits = refitter.each("", [1, 2, 3], change)
    assert [member.failure for member in fits.members] == ["", "a reason", ""]
    assert list(fits.successes) == [1, 3]


def test_runaway_replicates_are_failures_with_their_reason():
    fits = bootstrap(Refitter(study_model("wbft-1990").fit()), 60, 1)
    runaway = [member for member in fits.members if member.fit.converged and member.fit.f.max() > 3]
    assert runaway
    assert all("runaway F" in member.failure for member in runaway)
    assert max(fit.f.max() for fit in fits.successes.values()) <= 3


def test_leave_one_out_fits_do_not_depend_on_the_studys_poor_start():
    good = fitted()
    poor = {f"F_{age}": Parameter(1e-6) for age in range(1, 7)}
    base = replace(good.base, model=tuned_model(TRUTH, good.base.model.indices, parameters=poor))
    for leave_out in (robustness.without_each_index, robustness.without_each_point):
        first, second = leave_out(good), leave_out(Refitter(base))
        assert second.share_failed == 0
        assert_allclose(*([fit.objective for fit in fits.successes.values()] for fits in (first, second)))


@pytest.mark.parametrize(
    "settings",
    [
        {"model.catch_equation": "pope", "oldest.rule": "catch_share", "oldest.f_ratio": 0.8},
        {"tuning.objective": "likelihood", "tuning.residuals": "log", "tuning.exponent": "shared"},
        {"tuning.weighting": "iterative", "tuning.tricube_years": 20},
        {"terminal": {"1-9": {"recent_selectivity": 0.3}}, "tuning.catchability": "matched_mean"},
        {
            "parameters.M_10.estimate": True,
            "fleets.all": "catch.csv",
            "index.larval.selectivity": "partial_catch",
            "index.larval.fleet": "all",
        },
    ],
)
def test_a_replicate_is_the_main_fit_of_its_data_under_every_option(settings):
    fewer = {"terminal": {"1-3": {"ratio": 1, "of": 4}, "4": {"f": 0.2}, "5-8": "interpolate", "9": {"f": 0.3}}}
    replicate = next(
        iter(bootstrap(Refitter(study_model("wbft-1990", fewer | settings).fit()), 5, 1).successes.values())
    )
    assert_allclose(replicate.numbers[:-1], replicate.model.fit().numbers[:-1], rtol=1e-3)


def test_profiles_of_exact_data_are_lowest_at_the_truth():
    refitter = fitted(surveys(TRUTH))
    for name, true in (("M", 0.2), ("b", 1.0), ("F_3", TRUTH.f[-1, 2]), ("q_age_2", 1e-3)):
        low, middle, high = (
            m.fit.objective for m in robustness.profile(refitter, name, [0.8 * true, true, 1.2 * true]).members
        )
        assert middle < 1e-12 < 1e-4 < min(low, high)


def test_variants_do_what_they_say():
    base = fitted().base
    assert_allclose(variants.with_more_catch(base.model, 1.2).fit().numbers[:-1], 1.2 * base.numbers[:-1], rtol=1e-4)
    growth = GROWTH_CURVES["wbft_1990"]
    assert_allclose(variants.resliced(base.model, growth, growth).stock.catch, TRUTH.stock.catch)
    assert (
        variants.resliced(base.model, growth, replace(growth, k=0.1)).stock.catch[:, 0].sum()
        > TRUTH.stock.catch[:, 0].sum()
    )
    pooled = variants.with_plus_age(fitted(surveys(TRUTH)[:4]).base.model, 5).fit()
    assert_allclose(pooled.numbers[:-1, :4], TRUTH.numbers[:-1, :4], rtol=1e-5)  # F and M are flat from age 4


def coverage(stocks, replicates):
    covered = []
    for seed in range(stocks):
        truth = simulate(seed)
        refitter = fitted(surveys(truth, 0.3, seed + 10_000), truth)
        fits = bootstrap(replace(refitter, jobs=None), replicates, seed).successes.values()
        lower, upper = np.quantile([fit.spawning_biomass[-1] for fit in fits], [0.05, 0.95])
        covered.append(lower <= (truth.numbers[-2] * truth.stock.weight[-1]) @ truth.stock.maturity[-1] <= upper)
    return np.mean(covered)


@pytest.mark.slow
def test_90_percent_intervals_cover_the_true_spawning_biomass():
    rate = coverage(400, 200)
    print("coverage", rate)
    assert 0.84 < rate < 0.95
