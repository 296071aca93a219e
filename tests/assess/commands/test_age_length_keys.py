"""Age-length keys, on cases worked by hand and on simulated fish."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize

import assess
from vpa.age_length_keys import forward_key, inverse_key

STUDY = """
ages = [1, 2]
growth = { l_infinity = 100, k = 0.2 }
length_weight = { a = 1e-5, b = 3 }
key = { file = "aged.csv" }
[fleet.a]
samples = "sizes.csv"
"""
# Age 1 is 80% short, and age 2 is 40% short. Of the short fish 2/3 are age 1, and of the long 1/4.
TABLE = "length,1,2\n20,8,4\n30,2,6"
SIZES = "year,20,30\n2001,60,40"
INVERSE = {"method": "inverse_key"}


@pytest.fixture
def run(tmp_path):
    def keyed(aged=TABLE, sizes=SIZES, settings=None):
        for name, text in {"aged.csv": aged, "sizes.csv": sizes, "study.toml": STUDY}.items():
            (tmp_path / name).write_text(text)
        return assess.slice(tmp_path, settings=settings)

    return keyed


def at_age(result):
    return result.tables["catch_at_age"].iloc[:, 1:].to_numpy()


@pytest.mark.parametrize(
    "aged",
    [
        TABLE,
        "age,20-30,30-40\n1,8,2\n2+,4,6",
        "length,age,n\n20,1,8\n20,2,4\n30,1,2\n30,2,6",
        "year,length_mm,age\n" + "2001,213,1\n" * 8 + "2001,299,2\n" * 4 + "2001,300,1\n" * 2 + "2001,377,2\n" * 6,
    ],
)
def test_both_keys_by_hand_in_each_layout(run, aged):
    sizes = "year,20,30\n2001,72,28"
    assert_allclose(at_age(run(aged, sizes)), [[48 + 7, 24 + 21]])
    assert_allclose(at_age(run(aged, sizes, INVERSE)), [[80, 20]], atol=1e-5)  # 0.8 p + 0.4 (1 - p) = 0.72


def test_weights_follow_the_fish_and_slicing_stands_beside_the_key(run, tmp_path):
    result = run()
    short, long = 1e-5 * 25**3, 1e-5 * 35**3
    weights = [(40 * short + 10 * long) / 50, (20 * short + 30 * long) / 50]
    assert_allclose(result.tables["weight_at_age"].iloc[0, 1:], weights)
    sliced = 60 + 4 * (100 * (1 - np.exp(-0.4)) - 30)
    assert_allclose(result.tables["key_comparison"][["slicing", "key"]], [[sliced, 50], [100 - sliced, 50]])
    assert "Slicing against the age-length key" in (result.save(tmp_path / "out") / "report.html").read_text("utf-8")


def test_lengths_that_the_key_lacks_are_refused_or_aged_by_a_named_rule(run):
    aged = "year,length,1,2\n2001,20,8,4\n2001,30,2,6\n2000,40,1,1"
    sizes = "year,20,30,40\n2001,60,40,20"
    with pytest.raises(assess.InputError, match="no aged fish of 40-50 cm, where a sample of 2001 has 20 fish"):
        run(aged, sizes)
    for rule, expected in {"pooled": [60, 60], "nearest": [55, 65], "slicing": [50, 70]}.items():
        result = run(aged, sizes, {"key.missing": [rule]})
        assert_allclose(at_age(result), [expected])
        assert result.tables["key_gaps"].to_numpy().tolist() == [["a", 2001, 40, 50, 20, rule]]
        assert not result.tables["checks"]["passed"].all()
    assert_allclose(at_age(run(aged, sizes, {"key.class_width": 30})), [[40 + 15, 20 + 45]])  # 0-30 and 30-60 cm


@pytest.mark.parametrize(
    ("aged", "settings", "message"),
    [
        ("year,length,1,2\n2000,20,8,4\n2000,30,2,6", {}, "no aged fish in 2001"),
        ("length,1,2\n20,0.7,0.3\n30,0.2,0.8", INVERSE, "does not show length at age"),
        ("length,1,2\n20,0.8,0.4\n30,0.2,0.6", {}, "does not show age at length"),
        ("length,1,2\n20,8,4\n30,4,2", INVERSE, "cannot tell its 2 ages apart"),
        ("length,1,2+\n20,8,4\n30,2,6", {"ages": [1, 3]}, "plus group 2"),
        ("length,1,2\n200,8,4\n300,2,6", {}, "own unit"),
    ],
)
def test_keys_that_cannot_give_the_answer_are_refused(run, aged, settings, message):
    with pytest.raises(assess.InputError, match=message):
        run(aged, settings=settings)


def test_fish_chosen_by_length_are_reweighted_for_the_inverse_key(run):
    aged = "year,length,1,2\n2000,20,16,8\n2000,30,6,18"  # 24 from each class of the population of TABLE
    sizes = "year,20,30\n2000,60,40\n2001,72,28"
    assert_allclose(at_age(run(aged, sizes, INVERSE | {"key.sampling": "by_length"})), [[50, 50], [80, 20]], atol=1e-5)


def test_hoenig_and_heisey_maximises_the_likelihood_of_both_samples():
    aged = np.array([[9.0, 1], [5, 6], [1, 8]])
    measured = np.array([30.0, 50, 10])

    def parts(x):
        lengths = np.exp(x[:6].reshape(3, 2))
        share = 1 / (1 + np.exp(-x[6]))
        return lengths / lengths.sum(axis=0), np.array([share, 1 - share])

    def cost(x):
        lengths, shares = parts(x)
        return -(aged * np.log(lengths)).sum() - measured @ np.log(lengths @ shares)

    best = parts(minimize(cost, np.zeros(7)).x)[1]
    assert_allclose(measured @ inverse_key(aged, measured, refit_lengths=True) / 90, best, atol=1e-4)


@pytest.mark.parametrize("seed", range(10))
def test_every_key_returns_the_ages_of_its_own_fish(seed):
    aged = np.random.default_rng(seed).poisson(1, (12, 4)) + 9.0 * np.repeat(np.eye(4), 3, axis=0)
    lengths = aged.sum(axis=1)
    for key in (forward_key(aged), inverse_key(aged, lengths), inverse_key(aged, lengths, refit_lengths=True)):
        assert_allclose(lengths @ key, aged.sum(axis=0), rtol=1e-6)


def simulated_fish(rng, year, shares, count):
    ages = rng.choice(np.arange(1, 6), count, p=shares)
    lengths = 100 * (1 - np.exp(-0.2 * (ages + 0.5))) * rng.normal(1, 0.1, count)
    return pd.DataFrame({"year": year, "length": lengths.astype(int), "age": ages})


@pytest.mark.parametrize("seed", range(3))
def test_another_years_forward_key_is_biased_and_the_inverse_key_is_not(run, seed):
    rng = np.random.default_rng(seed)
    usual, strong = [0.3, 0.3, 0.1, 0.2, 0.1], [0.1, 0.1, 0.6, 0.1, 0.1]
    aged = simulated_fish(rng, 2000, usual, 10_000).to_csv(index=False)
    caught = pd.concat([simulated_fish(rng, 2000, usual, 10_000), simulated_fish(rng, 2001, strong, 10_000)])
    sizes = caught[["year", "length"]].to_csv(index=False)
    settings = {"ages": [1, 5], "key.by": "pooled", "key.class_width": 3, "key.missing": ["nearest"]}
    forward = at_age(run(aged, sizes, settings)) / 10_000
    assert_allclose(forward[0], usual, atol=0.02)  # the control: the key's own year
    assert forward[1, 2] < 0.35
    for estimator in ("kimura_chikuni", "hoenig_heisey"):
        inverse = at_age(run(aged, sizes, settings | INVERSE | {"key.estimator": estimator})) / 10_000
        assert_allclose(inverse, [usual, strong], atol=0.05)


@pytest.fixture
def keyed_vpa(tmp_path):
    (tmp_path / "aged.csv").write_text("length,1,2,3\n20,3,1,0\n30,0,1,1")
    (tmp_path / "sizes.csv").write_text("year,20,30\n2001,400,200\n2002,800,100\n2003,400,100")
    (tmp_path / "study.toml").write_text("""
        kind = "vpa"
        model.method = "untuned"
        stock = { natural_mortality = 0.2, weight = 1, maturity = [0, 1, 1] }
        terminal = { "1-2" = { f = 0.3 } }
        [slice]
        ages = [1, 3]
        growth = { l_infinity = 100, k = 0.2 }
        key = { file = "aged.csv" }
        fleet.a.samples = "sizes.csv"
    """)
    return tmp_path


def test_the_growth_rate_is_no_sensitivity_where_a_key_ages_the_catch(keyed_vpa):
    with pytest.raises(assess.InputError, match="growth_k cannot be varied.*key ages the catch"):
        assess.vpa(keyed_vpa, settings={"sensitivity.growth_k": [0.9]})


def test_doubtful_sizes_fail_a_check_of_the_vpa(keyed_vpa):
    def failed(l_infinity):
        settings = {"slice.growth": {"l_infinity": l_infinity, "k": 0.2}, "slice.fleet.a.unit": "cm"}
        checks = assess.vpa(keyed_vpa, settings=settings).checks
        return " ".join(checks.query("not passed")["name"])

    assert "longer than the growth model allows" in failed(10)
    assert "longer than the growth model allows" not in failed(100)


def test_a_key_feeds_a_vpa(keyed_vpa):
    numbers = assess.vpa(keyed_vpa).tables["numbers"].set_index("year")
    assert numbers.loc[2003].iloc[0] == pytest.approx(300 * 0.5 / 0.3 / (1 - np.exp(-0.5)))


def test_an_inverse_key_that_runs_out_of_rounds_says_so(run):
    # The two ages have nearly the same lengths, so that each round moves their shares very little.
    result = run("length,1,2\n20,501,499\n30,499,501", "year,20,30\n2001,5006,4994", INVERSE)
    assert at_age(result)[0, 0] < 7000  # the answer is 8,000
    assert any("inverse key of 2001 was stopped after 50,000 rounds" in note for note in result.summary["notes"])
    assert any("inverse key" in name for name in result.checks.query("not passed")["name"])
    settled = run(sizes="year,20,30\n2001,72,28", settings=INVERSE)
    assert not any("inverse key" in name for name in settled.checks.query("not passed")["name"])
