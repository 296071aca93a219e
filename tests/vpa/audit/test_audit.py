import csv
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from tests.cases import ROOT
from vpa.audit.printed import PrintedTable, rounding_units
from vpa.audit.suspects import audit_tables
from vpa.errors import InputError

DATASETS = ROOT / "datasets"
FIRST_YEAR = 1970


def read(path):
    header, *rows = csv.reader(path.read_text(encoding="utf-8").splitlines())
    return PrintedTable(
        years=np.array([int(row[0]) for row in rows]),
        ages=np.array([int(age.rstrip("+")) for age in header[1:]]),
        values=np.array([[float(text) for text in row[1:]] for row in rows]),
        decimals=np.array([[len(text.partition(".")[2]) for text in row[1:]] for row in rows]),
        plus_group=header[-1].endswith("+"),
    )


def bluefin(study, m):
    catch, f, n = (read(DATASETS / study / f"{name}.csv") for name in ("catch", "printed_f", "printed_n"))
    return {"catch": catch, "f": f, "n": n, "natural_mortality": np.full(catch.values.shape, m)}


def printed(values, places=None, plus_group=False, figures=None):
    """Round a table, and drop its trailing zeros as a spreadsheet does."""
    values = np.vectorize(lambda v: float(f"{v:.{figures}g}") if figures else round(float(v), places))(values)
    decimals = np.vectorize(lambda v: len(np.format_float_positional(v).partition(".")[2]))(values)
    years, ages = values.shape
    return PrintedTable(FIRST_YEAR + np.arange(years), 1 + np.arange(ages), values, decimals, plus_group)


def simulate(seed, equation="baranov", plus_group=False, years=14, ages=8, zeros=0.05):
    """Exact catch, F, N and M of a stock run forward from the equations."""
    rng = np.random.default_rng(seed)
    m = np.tile(np.linspace(rng.uniform(0.15, 0.5), 0.12, ages), (years, 1))
    f = rng.uniform(0.03, 0.6, (years, ages)) * (rng.random((years, ages)) >= zeros)
    n = np.zeros((years + 1, ages))
    n[0] = 2e6 * np.exp(-0.5 * np.arange(ages)) * rng.lognormal(0, 0.3, ages)
    n[1:, 0] = 2e6 * rng.lognormal(0, 0.5, years)
    z = f + m
    for year in range(years):
        survivors = n[year] * np.exp(-z[year])
        n[year + 1, 1:] = survivors[:-1]
        n[year + 1, -1] += plus_group * survivors[-1]
    caught = f / z * (1 - np.exp(-z)) if equation == "baranov" else np.exp(-m / 2) * (1 - np.exp(-f))
    return n[:-1] * caught, f, n, m


def stock(seed, equation="baranov", plus_group=False, f_places=4, unit=1, places=0, **options):
    catch, f, n, m = simulate(seed, equation, plus_group, **options)
    return {
        "catch": printed(catch / unit, places, plus_group),
        "f": printed(f, f_places, plus_group),
        "n": printed(n / unit, places, plus_group),
        "natural_mortality": m,
        "catch_equation": equation,
    }


def with_cell(tables, name, row, column, value):
    values = tables[name].values.copy()
    values[row, column] = value
    return tables | {name: replace(tables[name], values=values)}


def cells(audit):
    return {(s.table, s.year - FIRST_YEAR, s.age - 1) for s in audit.suspects}


def test_southern_bluefin_errata_are_found_with_their_values():
    audit = audit_tables(**bluefin("sbt-1990", 0.2))
    found = {(s.table, s.year, s.age): s.implied for s in audit.suspects}
    errata = list(csv.DictReader((DATASETS / "sbt-1990/errata.csv").read_text(encoding="utf-8").splitlines()))
    assert len(errata) == 40
    for entry in errata:
        # The errata's values come from a replay, and so carry the smaller slips elsewhere in the cohort.
        implied, slip = float(entry["implied"]), float(entry["implied"]) - float(entry["transcribed"])
        key = entry["table"], int(entry["year"]), int(entry["age"])
        assert found[key] == pytest.approx(implied, abs=abs(slip) / 10)
    assert audit.unexplained == ()
    assert audit.implied_natural_mortality == pytest.approx(0.2, abs=1e-5)
    assert audit.implied_catch_scale == pytest.approx(1, abs=1e-5)


def test_western_bluefin_has_one_slip():
    (suspect,) = audit_tables(**bluefin("wbft-1990", 0.14)).suspects
    assert (suspect.table, suspect.year, suspect.age, suspect.transcribed) == ("n", 1987, 7, 9873)
    assert abs(suspect.implied - 9673) <= suspect.tolerance < 3
    assert suspect.certain and suspect.alternative == ""


@pytest.mark.parametrize("equation", ["baranov", "pope"])
@pytest.mark.parametrize("plus_group", [False, True])
@pytest.mark.parametrize(("unit", "places"), [(1, 0), (1000, 0), (1000, 1), (1, -3)])
def test_clean_tables_raise_nothing(equation, plus_group, unit, places):
    for seed in range(5):
        audit = audit_tables(**stock(seed + unit + places + 3, equation, plus_group, 2 + seed, unit, places))
        assert (audit.suspects, audit.contradicted, audit.unexplained) == ((), 0, ())
        assert audit.equations > 250


@pytest.mark.parametrize("figures", [3, 4, 6, 17])
def test_clean_tables_in_significant_figures_raise_nothing(figures):
    for seed in range(4):
        *tables, m = simulate(seed)
        assert audit_tables(*(printed(t, figures=figures) for t in tables), m).contradicted == 0


def test_rounding_units_come_from_the_whole_table():
    assert rounding_units(printed(np.array([[0.1, 0.1234, 0, 0.0567]]), 4)) == pytest.approx(1e-4)
    assert rounding_units(printed(np.array([[123456.0, 70000, 8900]]), -3)) == pytest.approx(1000)
    units = rounding_units(printed(np.array([[1.234, 2.345, 45.67, 98765.0]]), figures=3))
    assert units[0] == pytest.approx([0.01, 0.01, 0.1, 100])


@given(
    seed=st.integers(0, 999),
    equation=st.sampled_from(["baranov", "pope"]),
    plus_group=st.booleans(),
    name=st.sampled_from(["catch", "f", "n"]),
    row=st.integers(0, 13),
    column=st.integers(0, 6),
    place=st.integers(2, 5),
    shift=st.integers(1, 9),
)
def test_a_wrong_digit_is_located(seed, equation, plus_group, name, row, column, place, shift):
    tables = stock(seed, equation, plus_group, f_places=6, zeros=0)
    true, step = tables[name].values[row, column], 10.0 ** (place - 6 * (name == "f"))
    assume(true >= step)
    digit = int(true / step + 1e-9) % 10
    wrong = round(true + ((digit + shift) % 10 - digit) * step, 6)
    audit = audit_tables(**with_cell(tables, name, row, column, wrong))
    assert cells(audit) == {(name, row, column)}
    assert abs(audit.suspects[0].implied - true) <= audit.suspects[0].tolerance < step / 2
    assert audit.unexplained == ()


@pytest.mark.parametrize(
    "slips",
    [
        [("n", 4, 2), ("n", 5, 3)],
        [("n", 4, 2), ("n", 5, 3), ("n", 6, 4)],
        [("f", 4, 2), ("n", 5, 3), ("catch", 6, 4)],
        [("n", 4, 7), ("n", 5, 7)],
    ],
)
def test_adjacent_slips_in_one_cohort(slips):
    tables = clean = stock(1, plus_group=True, f_places=5, zeros=0)
    for (name, row, column), error in zip(slips, (2000, -700, 3000), strict=False):
        wrong = clean[name].values[row, column] + error * (1e-5 if name == "f" else 1)
        tables = with_cell(tables, name, row, column, wrong)
    audit = audit_tables(**tables)
    assert cells(audit) == set(slips)
    for s in audit.suspects:
        assert abs(s.implied - clean[s.table].values[s.year - FIRST_YEAR, s.age - 1]) <= s.tolerance


@pytest.mark.parametrize("name", ["catch", "f", "n"])
@pytest.mark.parametrize("factor", [0, -1, 1e-3, 1e4, -1e4])
def test_gross_slips(name, factor):
    clean = stock(2, zeros=0)
    true = clean[name].values[5, 3]
    audit = audit_tables(**with_cell(clean, name, 5, 3, true * factor))
    assert cells(audit) == {(name, 5, 3)}
    assert abs(audit.suspects[0].implied - true) <= audit.suspects[0].tolerance


def test_a_slip_with_no_second_witness_is_uncertain():
    clean = stock(3, zeros=0)  # the oldest age has no survivors to tell catch from F
    audit = audit_tables(**with_cell(clean, "catch", 5, 7, clean["catch"].values[5, 7] + 1000))
    (suspect,) = audit.suspects
    assert not suspect.certain
    assert suspect.alternative in {"F in 1975 at age 8", "catch in 1975 at age 8"}


@pytest.mark.parametrize("error", ["relative", "in F", "rounded twice"])
def test_the_old_programs_error_is_not_blamed_on_cells(error):
    for seed in range(5):
        catch, f, n, m = simulate(seed, years=20, zeros=0)
        noise = np.random.default_rng(seed).uniform(-1, 1, catch.shape)
        catch += noise * {"relative": 1e-4 * catch, "in F": 1e-5 * n[:-1], "rounded twice": 1.2}[error]
        catch[5, 3] += 1000
        assert cells(audit_tables(printed(catch, 0), printed(f, 6), printed(n, 0), m)) == {("catch", 5, 3)}


def test_blanks_and_partial_overlap():
    tables = stock(4, plus_group=True, zeros=0)
    tables = with_cell(with_cell(tables, "f", 6, 2, np.nan), "n", 9, 1, np.nan)
    tables = with_cell(tables, "catch", 6, 2, tables["catch"].values[6, 2] + 500)
    f = tables["f"]
    tables["f"] = PrintedTable(f.years[2:], f.ages[:-1], f.values[2:, :-1], f.decimals[2:, :-1], False)
    assert cells(audit_tables(**tables)) == {("catch", 6, 2)}


def test_a_plus_group_taken_from_its_catch_is_not_blamed():
    catch, f, n, m = simulate(5, plus_group=True)
    factor = np.random.default_rng(5).uniform(0.5, 1.5, len(catch))
    catch[:, -1] *= factor
    n[:-1, -1] *= factor
    assert audit_tables(printed(catch, 0, True), printed(f, 4, True), printed(n, 0, True), m).suspects == ()


def test_wrong_settings_are_named():
    tables = bluefin("wbft-1990", 0.14)
    with pytest.raises(InputError, match=r"natural mortality of 0\.14, and 0\.2 was given"):
        audit_tables(**bluefin("wbft-1990", 0.2))
    with pytest.raises(InputError, match="at age 1: "):
        audit_tables(**tables | {"natural_mortality": tables["natural_mortality"] + 0.1 * np.eye(10)[0]})
    with pytest.raises(InputError, match="1000 times those printed"):
        audit_tables(**tables | {"catch": printed(tables["catch"].values / 1000, 3, True)})
    with pytest.raises(InputError, match="Set catch_equation=baranov"):
        audit_tables(**tables, catch_equation="pope")
    with pytest.raises(InputError, match="Set catch_equation=pope"):
        audit_tables(**stock(0, "pope") | {"catch_equation": "baranov"})


def test_unusable_tables_are_refused():
    tables = stock(0)
    with pytest.raises(InputError, match=r"share no year.*1970-1983.*2070-2083"):
        audit_tables(**tables | {"f": replace(tables["f"], years=tables["f"].years + 100)})
    with pytest.raises(InputError, match="too many blanks"):
        audit_tables(**with_cell(tables, "f", slice(None), slice(None), np.nan))
    with pytest.raises(InputError, match="Natural mortality must be"):
        audit_tables(**tables | {"natural_mortality": -tables["natural_mortality"]})
