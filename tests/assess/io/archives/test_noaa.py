"""The reader of NOAA's VPA/ADAPT, on files written here from a simulated stock."""

import itertools
import tempfile
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import assess
from tests.assess.io.archives.damage import read_after_damage
from tests.simulated import simulate

TRUTH = simulate(years=10, ages=7, m=np.full((10, 7), 0.2))  # F is flat from age 4, so every closing rule holds
N, Z = TRUTH.numbers, TRUTH.f + 0.2
JANUARY_WEIGHT = np.outer(np.linspace(1, 2, 11), np.arange(1, 8))
MEAN_N = np.r_[N[:-1] * (1 - np.exp(-Z)) / Z, np.full((1, 7), np.nan)]
# Name, ages, time, unit, and what the index is proportional to.
INDICES = [
    *(("SSB", str(age), "1-JAN", "NUMBER", N[:, age - 1]) for age in range(1, 6)),
    ("Old", "6:7", "1-JAN", "WEIGHT", (N * JANUARY_WEIGHT)[:, 5:].sum(axis=1)),
    ("Fishery", "3", "MEAN", "NUMBER", MEAN_N[:, 2]),
]
EXACT = 0.01 * np.column_stack([index[-1] for index in INDICES])
EXACT[2:4, 1] = np.nan
EXACT[-1, 0] = np.nan
NOISY = EXACT * np.random.default_rng(1).lognormal(0, 0.1, EXACT.shape)
FACTORS = np.random.default_rng(2).choice([0.1, 0.5, 1], EXACT.shape)
HABITS = (
    "shuffled",
    "repeat_counts",
    "unused_column",
    "negative_missing",
    "na_missing",
    "other_case",
    "crlf",
    "tabs",
    "wrapped_rows",
    "surplus_factors",
    "no_search_blocks",
    "unseen_recruits",
    "no_title",
    "peel_files",
    "results",
    "broken_results",
)


def rows(table, habits=()):
    lines = []
    for row in np.atleast_2d(table).tolist():
        words = list(map(str, row))
        if "repeat_counts" in habits:
            words = [f"{word}*{len(list(run))}" for word, run in itertools.groupby(words)]
        if "wrapped_rows" in habits:
            lines += [" ".join(words[:4]), " ".join(words[4:])]
        else:
            lines.append(" ".join(words))
    return lines


def blocks(habits, values):
    headings = [[index[k] for index in INDICES] for k in range(4)]
    missing = -1 if "negative_missing" in habits else 0
    observed = (values if "na_missing" in habits else np.nan_to_num(values, nan=missing)).tolist()
    factors = np.r_[FACTORS, FACTORS] if "surplus_factors" in habits else FACTORS
    checked = np.arange(1, 8)
    if "unused_column" in habits:
        headings = [["?", *heading] for heading in headings]
        observed = [["x", *row] for row in observed]
        factors = np.c_[np.zeros(len(factors)), factors]
        checked += 1
    estimated = range(1 if "unseen_recruits" in habits else 2, 7)
    found = {
        "MODEL ID": [] if "no_title" in habits else ["SIMULATED STOCK"],
        "PARAM": [f"10 7 {len(headings[0])} 7 {len(estimated)} 2000 1 0 123456"],
        "PARTIAL RECRUIT": rows([0, 0.5, 0.75, 1, 1, 1], habits),
        "AGE ESTIMATE": rows(estimated),
        "STOCK ESTIMATE": rows(np.full(len(estimated), 2e4), habits),
        "STOCK MIN-MAX": ["1 1e+8"],
        "F-PLUS": rows(np.ones(10), habits),
        "AGES-F": ["4-5"],
        "AGES-SUMMARY": ["4-6"],
        "MFSPAWN": [".5 .25"],
        "CATCH AT AGE": rows(TRUTH.stock.catch, habits),
        "WEIGHT AT AGE": rows(3 * TRUTH.stock.weight, habits),
        "BIOMASS": rows(JANUARY_WEIGHT, habits),
        "SSB": rows(TRUTH.stock.weight, habits),
        "M MATRIX": [".2*70"] if "repeat_counts" in habits else rows(np.full((10, 7), 0.2), habits),
        "MATURITY": rows(TRUTH.stock.maturity, habits),
        "SURVEY INDEX": [" ".join(map(str, row)) for row in headings + observed],
        "SURVEY FACTORS": rows(factors, habits),
        "CHECKED INDEX": rows(checked),
        "OPTIONS": ["1 0 0 1 1 1 0 1 0 5"],
    }
    if "no_search_blocks" not in habits:
        found |= {"CHECKED RETRO": ["0*7"], "XPARM": ["80 1"], "RPARM": ["100 6.0E-005 1E-18 1E-18 4.9E-032"]}
    return found


def r_matrix(name, table):
    years = ", ".join(f"'{2000 + y}'" for y in range(table.shape[0]))
    ages = ", ".join(f"'{1 + a}'" for a in range(table.shape[1]))
    values = ", ".join(map(str, table.T.ravel())).replace("nan", "NA")
    return f"{name} = structure(c(\n {values}),\n.Dim = c{table.shape},\n.Dimnames = list(\nc({years}),\nc({ages}))),\n"


def write(folder, habits=(), values=NOISY, changes=None, seed=0):
    """The stored results hold the truth. A block that is changed to None is left out."""
    found = [block for block in (blocks(habits, values) | (changes or {})).items() if block[1] is not None]
    if "shuffled" in habits:
        np.random.default_rng(seed).shuffle(found)
    text = "VPA/ADAPT V 3.0\n##\n" + "".join("\n".join([keyword, *lines, ""]) for keyword, lines in found)
    if "other_case" in habits:
        text = text.title()
    if "tabs" in habits:
        text = text.replace("  ", "\t").replace("\n", "\t\n")
    if "crlf" in habits:
        text = text.replace("\n", "\r\n")
    (folder / "run.dat").write_bytes(text.encode())
    if "peel_files" in habits:
        (folder / "RUN_r_01.dat").write_text("VPA/ADAPT V 3.0\n")
    if "results" in habits:
        matrices = {"stocknumbers": N, "fcalc": TRUTH.f}
        if "unused_column" not in habits:
            matrices["surveyobs"] = NOISY
        tables = "".join(r_matrix(name, table) for name, table in matrices.items())
        (folder / "RUN.RDAT").write_text(f"structure(list(\nfoldmethod = 'Average',\n{tables}))")
    if "broken_results" in habits:
        (folder / "run.out").write_bytes(b"\0\1 JAN-1 Population Numbers\n AGE 2000\n")
    return folder / "run.dat"


def numbers(result):
    """Without the recruits of the year after, which no index sees."""
    table = result.tables["numbers"].iloc[:, 1:].to_numpy(copy=True)
    table[-1, 0] = N[-1, 0]
    return table


@cache
def tidy_fit():
    with tempfile.TemporaryDirectory() as folder:
        return assess.vpa(write(Path(folder)))


@pytest.mark.parametrize("forward", [0, 1])
@pytest.mark.parametrize("heincke", [0, 1])
@pytest.mark.parametrize("estimated", ["2 3 4 5 6", "3 4 5 6 1"])
def test_exact_indices_return_the_truth_under_every_option(tmp_path, forward, heincke, estimated):
    changes = {
        "OPTIONS": [f"1 {forward} 0 0 0 {heincke} 0 1 {1 - heincke} 0"],
        "AGE ESTIMATE": [estimated],
        "PARTIAL RECRUIT": [".25 .5 .75 1 1 1"],
    }
    result = assess.vpa(write(tmp_path, values=EXACT, changes=changes))
    assert_allclose(numbers(result), N, rtol=1e-5)
    spawners = N[:-1] * TRUTH.stock.weight * TRUTH.stock.maturity * np.exp(-0.5 * 0.2 - 0.25 * TRUTH.f)
    assert_allclose(result.tables["stock"]["spawning_biomass"][:10], spawners.sum(axis=1), rtol=1e-5)


def test_the_objective_squares_each_factor_and_leaves_q_unweighted(tmp_path):
    errors = np.log(NOISY / EXACT)
    expected = np.nansum((FACTORS * (errors - np.nanmean(errors, axis=0))) ** 2)
    assert assess.vpa(write(tmp_path, {"results"}), replay=True).summary["objective"] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"OPTIONS": ["1 0 0 0 0 1 1 1 0 0"], "YEAR_RANGE": ["2001-2004"]}, np.exp(np.log(N[1:5, 0]).mean())),
        ({"AGE ESTIMATE": ["1 3 4 5 6"], "PARTIAL RECRUIT": [".25 .5 .75 1 1 1"]}, 2e4),
    ],
)
def test_the_next_recruits_are_a_mean_or_stay_at_their_start(tmp_path, changes, expected):
    result = assess.vpa(write(tmp_path, values=EXACT, changes=changes))
    assert result.tables["numbers"].iloc[-1, 1] == pytest.approx(expected, rel=1e-5)


@given(habits=st.sets(st.sampled_from(HABITS)), seed=st.integers(0, 99), by_folder=st.booleans())
def test_any_habits_give_the_same_fit(habits, seed, by_folder):
    with tempfile.TemporaryDirectory() as folder:
        entry = write(Path(folder), habits, seed=seed)
        result = assess.vpa(folder if by_folder else entry)
    assert result.summary["objective"] == pytest.approx(tidy_fit().summary["objective"], rel=1e-7)
    assert_allclose(numbers(result), numbers(tidy_fit()), rtol=1e-4)
    assert ("comparison" in result.tables) == ("results" in habits)


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(habits=st.sets(st.sampled_from(HABITS[:9])), data=st.data())
def test_a_lost_line_or_value_gives_the_same_fit_or_a_refusal(tmp_path, habits, data):
    entry = write(tmp_path, habits)
    lines = entry.read_text().split("\n")
    k = data.draw(st.integers(0, len(lines) - 1))
    lines[k] = data.draw(st.sampled_from(["", lines[k].partition(" ")[2]]))
    entry.write_text("\n".join(lines))
    try:
        result = assess.vpa(entry)
    except assess.InputError:
        return
    assert_allclose(numbers(result), numbers(tidy_fit()), rtol=1e-4)


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(data=st.data())
def test_a_damaged_archive_is_read_or_refused_but_never_crashes(tmp_path, data):
    read_after_damage(write(tmp_path, {"results"}), ["run.dat", "RUN.RDAT"], data)


GAP = np.where(np.arange(10)[:, None] == 1, -1, TRUTH.stock.catch)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"OPTIONS": ["1 0 1 0 0 1 0 1 0 0"]}, "value 3 of OPTIONS is 1"),
        ({"OPTIONS": ["1 0 0 0 0 1 0 1 1 0"]}, "values 6 and 9 of OPTIONS are both 1.*archive.oldest_rule"),
        ({"CATCH MULTIPLIER": ["2"]}, "block 'CATCH MULTIPLIER'"),
        ({"CATCH AT AGE": None}, "no block CATCH AT AGE"),
        ({"CATCH AT AGE": rows(TRUTH.stock.catch[1:])}, r"\(CATCH AT AGE\): expected 10 rows.*found 9"),
        ({"CATCH AT AGE": rows(GAP)}, "2001"),
        ({"AGE ESTIMATE": ["3 4 5 6 7"]}, "an estimated plus group"),
        ({"PARTIAL RECRUIT": [".2 .5 .7 .8 .9 1"]}, "to give the full F"),
        ({"CHECKED INDEX": ["1 2 3 4 5 6 9"]}, "different numbers from 1 to 7"),
        ({"BIOMASS": None}, "no block BIOMASS"),
    ],
)
def test_refusals(tmp_path, changes, message):
    with pytest.raises(assess.InputError, match=message):
        assess.vpa(write(tmp_path, changes=changes))


def test_the_way_round_a_missing_catch_works(tmp_path):
    entry = write(tmp_path, values=EXACT, changes={"CATCH AT AGE": rows(GAP), "F-PLUS": ["1*10"]})
    result = assess.vpa(entry, settings={"stock.years": [2002, 2009]})
    assert_allclose(numbers(result), N[2:], rtol=1e-5)


def test_a_doubt_about_the_options_is_settled_by_the_results_or_the_user(tmp_path):
    changes = {"OPTIONS": ["1 0 0 0 0 1 0 1 1 0"]}
    chosen = assess.vpa(write(tmp_path, values=EXACT, changes=changes), settings={"archive.oldest_rule": "heincke"})
    assert chosen.provenance["settings"]["oldest"]["rule"] == "heincke"
    assert_allclose(numbers(chosen), N, rtol=1e-5)
    assert (
        assess.vpa(write(tmp_path, {"results"}, changes=changes)).provenance["settings"]["oldest"]["rule"] == "mean_f"
    )


def test_damaged_biology_affects_only_biomass(tmp_path):
    result = assess.vpa(write(tmp_path, changes={"MATURITY": ["1 1"], "SSB": None, "MFSPAWN": None}))
    assert_allclose(numbers(result), numbers(tidy_fit()))
    assert "Passed over MATURITY" in " ".join(result.summary["notes"])


def test_index_values_that_differ_from_the_stored_run_are_named_and_can_be_restored(tmp_path):
    edited = NOISY.copy()
    edited[-1] = 0
    write(tmp_path, {"results"}, edited)
    assert "5 differ, in 2010" in " ".join(assess.vpa(tmp_path / "RUN.RDAT").summary["notes"])
    restored = assess.vpa(tmp_path, settings={"archive.indices": "run.rdat"})
    assert restored.summary["objective"] == pytest.approx(tidy_fit().summary["objective"])
