"""The VPA-2BOX reader, on archives written here from a simulated stock."""

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import assess
from tests.assess.io.archives.damage import read_after_damage
from tests.simulated import simulate

TRUTH = simulate(years=8, ages=5, m=np.full((8, 5), 0.2))
YEARS, CATCH = TRUTH.stock.years, TRUTH.stock.catch
SHARE = np.random.default_rng(1).uniform(0.2, 0.8, CATCH.shape)
NOISE = np.random.default_rng(2).normal(0, 0.1, 8)
OBSERVED = 1e-4 * TRUTH.numbers[:-1, 1:].sum(axis=1) * np.exp(NOISE)
CONTROL = {
    "title": "'A test'",
    "data": "'C:\\old\\RUN.D1'",
    "parameters": "run.p1",
    "report": "'r'",
    "estimates": "'run.e1'",
    "sheet": "'s'",
    "tags": "'none'",
    "stocks": "1 zones",
    "mixing": "1",
    "tagging": "0 1.0",
    "seed": "-911",
    "restarts": "9",
    "agreeing": "3",
    "spread": ".4",
    "scaling": "0",
    "error": "0.3",
    "scaler": "0",
    "vulnerability": "0 .4 1 4",
    "recruitment": "0 .1",
    "stock_link": "0 .1 1",
    "curve": "0 2000 2007",
    "terminal": "1",
    "q": "-1",
    "bootstrap": "0",
    "peels": "0",
}


def rows(table, prefix=""):
    return "".join(
        f"{prefix}{year} {' '.join(map(str, np.ravel(row)))} label\n" for year, row in zip(YEARS, table, strict=True)
    )


def write_vpa2box(
    folder, control=None, definition="1 1 1 1 0 2 5", partial=None, m="$ 5 0 .2 1 0 0", scale="0 0 9 0 0", q=""
):
    """The estimates file holds the truth."""
    by_n = (control or {}).get("terminal") == "2"
    terminal = "".join(
        f"0 {value} 1.D9 1 .1\n"
        for value in (
            TRUTH.numbers[-1, 1:] * [1, 1, 1, 0] + [0, 0, 0, TRUTH.numbers[-2, 3] * np.exp(-TRUTH.f[-1, 3] - 0.2)]
            if by_n
            else TRUTH.f[-1, :4]
        )
    )
    parameters = f"# comment\n{terminal}$ 8 .1 1.0D0 5 0 .2\n{m}\n$ 10 0 0 1 0 0\n{scale}\n{q}\n@"
    values = rows(np.c_[OBSERVED, np.linspace(0.1, 0.8, 8)], "1 ")
    data = (
        f"2000 2007\n1 5 5\n1\n1.5\n0 0 1 1 1\n'Stock name' 0 1\n{rows(CATCH)}-1\n{definition} 'An index'\n-1\n"
        f"{values}-1\n{'' if partial is None else rows(partial, '1 ')}-1\n-1\n-1\n"
    )
    for name, text in (
        ("run.c1", "\n".join((CONTROL | (control or {})).values())),
        ("run.d1", data),
        ("run.p1", parameters),
        ("run.e1", parameters),
    ):
        (folder / name).write_bytes(text.replace("\n", "\r\n").encode())
    return folder / "run.c1"


def negative_log_likelihood(x, variance, logged=True):
    variance = np.full(8, variance)
    if logged:
        errors = np.log(OBSERVED / x) - np.average(np.log(OBSERVED / x), weights=1 / variance)
    else:
        errors = OBSERVED - x * (OBSERVED * x / variance).sum() / (x**2 / variance).sum()
    return (errors**2 / variance + np.log(variance)).sum() / 2


FLAT, PARTIAL_F, CV = TRUTH.numbers[:-1, 1:].sum(axis=1), (TRUTH.f * SHARE)[:, 1:], np.log(1.09)
BY_YEAR = (TRUTH.numbers[:-1, 1:] * PARTIAL_F).sum(axis=1) / PARTIAL_F.max(axis=1)
PLAIN = negative_log_likelihood(FLAT, CV)
TWO_PERIODS = "0 1e-4 1 1 0\n$ 3 0 1 1 -0.1 0\n0 2e-4 1 1 0\n$ 3 0 1 1 -0.1 0"
WALKING_Q = 1e-4 * np.array([1, 1.1, 1.3, 1.2, 0.9, 1, 1.1, 1.4])
WALK = "0 1e-4 1 1 0\n" + "".join(f"0 {q} 1 3 .2\n" for q in WALKING_Q[1:])
STEPS = ((np.diff(np.log(WALKING_Q)) / 0.2) ** 2 / 2 + np.log(0.2)).sum()


def with_q(q):
    return (np.log(OBSERVED / (q * FLAT)) ** 2 / CV + np.log(CV)).sum() / 2


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, PLAIN),
        ({"control": {"terminal": "2"}}, PLAIN),
        ({"control": {"error": "0"}}, negative_log_likelihood(FLAT, np.log1p(np.linspace(0.1, 0.8, 8) ** 2))),
        ({"control": {"error": "-0.2"}}, negative_log_likelihood(FLAT, 0.04)),
        ({"control": {"error": "999"}}, negative_log_likelihood(FLAT, NOISE.var())),
        ({"scale": "0 2 9 0 0"}, negative_log_likelihood(FLAT, 4 * CV)),
        ({"control": {"scaler": "1"}, "scale": "0 .5 9 0 0"}, negative_log_likelihood(FLAT, CV + 0.25)),
        ({"definition": "1 2 1 1 0 2 5"}, negative_log_likelihood(FLAT, (0.3 * OBSERVED) ** 2, False)),
        ({"partial": SHARE}, negative_log_likelihood((TRUTH.numbers[:-1] * SHARE)[:, 1:].sum(axis=1), CV)),
        ({"definition": "1 1 1 2 0 2 5", "partial": SHARE}, negative_log_likelihood(BY_YEAR, CV)),
        ({"definition": "1 1 1 3 0 2 5", "partial": SHARE * CATCH}, negative_log_likelihood(BY_YEAR, CV)),
        ({"m": "0 .2 1 2 .5\n0 .2 1 0.2 .25\n$ 3 0 .9 1 -13 0"}, PLAIN + np.log(0.5) + np.log(0.25)),
        ({"control": {"q": "1"}, "q": "0 1e-4 1 1 0\n$ 7 0 1 1 -0.1 0"}, with_q(1e-4)),
        ({"control": {"q": "1"}, "q": TWO_PERIODS}, with_q(np.repeat([1e-4, 2e-4], 4))),
        ({"control": {"q": "1"}, "q": WALK}, with_q(WALKING_Q) + STEPS),
        ({"control": {"vulnerability": "0", "recruitment": "0", "stock_link": "0", "curve": "0"}}, PLAIN),
    ],
)
def test_vpa2box_options_give_the_objective_of_their_equations(tmp_path, options, expected):
    result = assess.vpa(write_vpa2box(tmp_path, **options), replay=True)
    assert result.summary["objective"] == pytest.approx(expected)
    assert_allclose(result.tables["numbers"].iloc[:-1, 1:], TRUTH.numbers[:-1])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"control": {"stocks": "2"}}, "run.c1, line 8: .*two stocks"),
        ({"control": {"tagging": "1 1.0"}}, "line 10: .*tagging data"),
        ({"control": {"curve": "1 2000 2007"}}, "Beverton-Holt penalty"),
        ({"control": {"error": "high"}}, "line 16: expected the index error option, but found 'high'"),
        ({"control": {"data": "'lost.d1'"}}, "line 2: .*lost.d1"),
        ({"definition": "1 7 1 1 0 2 5"}, "run.d1, line 16: .*distribution 7"),
        ({"definition": "1 1 3 1 0 2 5"}, "units 3"),
        ({"partial": SHARE[:, :4]}, "run.d1, line 27: expected index, year and selectivity"),
        ({"scale": "#"}, "run.p1, line .*parameter 28 of 28, but found the end"),
        ({"control": {"vulnerability": "3 .4"}}, "line 18: expected the vulnerability link.*only 2 of 4"),
    ],
)
def test_vpa2box_refusals(tmp_path, options, message):
    with pytest.raises(assess.InputError, match=message):
        assess.vpa(write_vpa2box(tmp_path, **options))


def test_vpa2box_zero_catch_becomes_one_and_is_listed(tmp_path):
    entry = write_vpa2box(tmp_path)
    (tmp_path / "run.d1").write_text((tmp_path / "run.d1").read_text().replace(str(CATCH[2, 1]), "0"))
    result = assess.vpa(entry, replay=True)
    assert result.tables["catch"].iloc[2, 2] == 1
    assert "becomes 1 fish: there are 1" in " ".join(result.summary["notes"])


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(data=st.data())
def test_a_damaged_archive_is_read_or_refused_but_never_crashes(tmp_path, data):
    read_after_damage(write_vpa2box(tmp_path), ["run.c1", "run.d1", "run.p1"], data)
