"""One simulated stock, written as VPA-2BOX files with the habits of real ones."""

import tempfile
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import assess
from tests.simulated import simulate

TRUTH = simulate(years=10, ages=4, m=np.full((10, 4), 0.2))
YEARS = TRUTH.stock.years
# Each age below the plus group has an index. The first has no values in its first three years.
EXACT = 1e-4 * TRUTH.numbers[:-1, :3]
OBSERVED = EXACT * np.random.default_rng(3).lognormal(0, 0.1, (10, 3))
OBSERVED[:3, 0] = np.nan
HABITS = (
    "lone_zeros",
    "old_paths",
    "other_case",
    "crlf",
    "tabs",
    "labels",
    "old_comments",
    "repeat_counts",
    "shuffled_rows",
    "unused_index",
    "missing_as_999",
    "surplus_years",
    "searched_q",
    "version_3_ages",
    "broken_results",
)


def control_lines(habits):
    folder = "C:\\VPA\\" if "old_paths" in habits else ""
    names = [f"'{folder}run.{suffix}'" for suffix in ("d1", "p1", "rep", "e1", "spd")]
    links = ["0"] * 4 if "lone_zeros" in habits else ["0 .4 1 3", "0 .1", "0 .1 1", "0 2000 2009"]
    q_option = "1" if "searched_q" in habits else "-1"
    search = ["-911", "50", "3", ".4"]
    return ["'Simulated'", *names, "'none'", "1", "1", "0", *search, "0", ".3", "0", *links, "1", q_option, "0", "0"]


def data_lines(habits, observed, rng):
    catch = [f"{year} {' '.join(map(str, row))}" for year, row in zip(YEARS, TRUTH.stock.catch, strict=True)]
    definitions = [f"{age} 1 1 1 0 {age} {age} 'Age {age}'" for age in (1, 2, 3)]
    values = []
    for (y, a), value in np.ndenumerate(observed):
        if value > 0:
            values.append(f"{a + 1} {YEARS[y]} {value} .2")
        elif "missing_as_999" in habits:
            values.append(f"{a + 1} {YEARS[y]} -999 -999")
    if "unused_index" in habits:
        definitions.append("4 0 9 0 99 0 0 'Not used'")
        values += [f"4 {year} 7 .2" for year in YEARS]
    if "surplus_years" in habits:
        catch.append("2010 1 2 3 4")
        values.append("2 2010 5 .2")
    if "shuffled_rows" in habits:
        rng.shuffle(catch)
        rng.shuffle(values)
    ages = "1 4 4" if "version_3_ages" in habits else "1 4 4 4"
    header = ["2000 2009", ages, str(len(definitions)), "6", "0 0 1 1", "'Stock' 0 0"]
    return [*header, *catch, "-1", *definitions, "-1", *values, "-1", "-1", "-1", "-1"]


def parameter_lines(habits):
    rows = [(3, "1D-6 .3 5 1 .1"), (10, ".1 1 5 0 .2"), (4, "0 .2 1 0 0"), (9, "0 0 1 0 0"), (3, "0 1 9 0 0")]
    if "unused_index" in habits:
        rows.append((1, "0 1 9 0 0"))
    if "searched_q" in habits:
        for dummies in (3, 0, 0):
            rows += [(dummies, "0 .5 1 0 0"), (1, "1D-20 1D-3 1 1 0"), (9 - dummies, "0 .5 1 -0.1 0")]
        rows.append((10, "0 .5 1 0 0"))  # those of the unused index, or else surplus
    lines = []
    for count, row in rows:
        if "repeat_counts" in habits and count:
            lines.append(f"$ {count} {row}")
        else:
            lines += [row] * count
    return lines


def write(folder, habits=(), seed=0, observed=OBSERVED):
    data = data_lines(habits, observed, np.random.default_rng(seed))
    files = {"run.c1": control_lines(habits), "run.d1": data, "run.p1": parameter_lines(habits)}
    if "broken_results" in habits:
        files |= {"run.e1": ["0 NaN"], "run.rep": ["Total objective function = ********"], "minus1.r": []}
    for name, lines in files.items():
        if "labels" in habits:
            lines = [f"{line}  a label" for line in lines]
        if "old_comments" in habits:
            lines = [*lines[:8], "* a comment", "--------", "! another", *lines[8:]]
        text = "\n".join(lines)
        if "tabs" in habits:
            text = text.replace(" ", "\t").replace("\n", "\t\t\n")
        if "crlf" in habits:
            text = text.replace("\n", "\r\n")
        (folder / (name.upper() if "other_case" in habits else name)).write_bytes(text.encode())
    return folder


@cache
def tidy_fit():
    with tempfile.TemporaryDirectory() as folder:
        return assess.vpa(write(Path(folder)))


def test_exact_indices_give_the_simulated_stock(tmp_path):
    result = assess.vpa(write(tmp_path, observed=EXACT))
    assert_allclose(result.tables["numbers"].iloc[:-1, 1:], TRUTH.numbers[:-1], rtol=1e-4)


@given(habits=st.sets(st.sampled_from(HABITS)), seed=st.integers(0, 99), entry=st.integers(0, 6))
def test_any_habits_and_any_file_of_the_run_give_the_same_fit(habits, seed, entry):
    with tempfile.TemporaryDirectory() as name:
        folder = write(Path(name), habits, seed)
        entries = [folder, *sorted(folder.iterdir())]
        result = assess.vpa(entries[entry % len(entries)])
    assert result.summary["objective"] == pytest.approx(tidy_fit().summary["objective"], abs=1e-6)
    assert_allclose(result.tables["numbers"], tidy_fit().tables["numbers"], rtol=1e-4)


def report(objective, peel=0):
    lines = [f"Total objective function = {objective:12.2f}"]
    for title, table in (("TABLE 1. FISHING MORTALITY RATE", TRUTH.f), ("TABLE 2. ABUNDANCE", TRUTH.numbers)):
        lines += [title, "=====", "   1   2   3   4", "-----"]
        for year, row in zip(YEARS[: 10 - peel], table, strict=False):
            lines.append(f" {year} " + " ".join(f"{value:.3f}" for value in row))
    return "\n".join([*lines, " 2010      5.  6.  7.", "TABLE 3. CATCH", " 2000 1. 1. 1. 1."])


@pytest.mark.parametrize("name", ["RUN.REP", "minus0.r"])
def test_stored_results_are_compared_unasked(tmp_path, name):
    write(tmp_path)
    for file, text in ((name, report(-12.5)), ("MINUS1.R", report(-11, 1)), ("MINUS2.R", report(-9, 5))):
        (tmp_path / file).write_text(text)
    result = assess.vpa(tmp_path)
    assert result.provenance["settings"]["recorded"]["objective"] == -12.5
    assert result.tables["retrospective_peels"]["recorded_objective"].tolist() == [-11]
    assert len(result.tables["comparison"]) == 2 * TRUTH.f.size
    assert "MINUS2.R: its results are for other years" in " ".join(result.summary["notes"])


def test_a_q_that_changes_survives_a_retrospective_and_a_saved_study(tmp_path):
    folder = tmp_path / "run"
    folder.mkdir()
    write(folder, {"searched_q", "repeat_counts"})
    parameters = folder / "run.p1"
    parameters.write_text(parameters.read_text().replace("$ 6 0 .5 1 -0.1 0", "$ 6 0 1D-3 1 3 .1"))
    result = assess.vpa(folder, retro=2)
    assert {"q_Age_1_2003", "q_Age_1_2009", "q_Age_2"} <= set(result.tables["parameters"]["name"])
    assert (result.tables["retrospective_peels"]["failure"] == "").all()
    again = assess.vpa(result.save(tmp_path / "out", report=False) / "study.toml")
    assert again.summary["objective"] == pytest.approx(result.summary["objective"])
