"""Random tables in random combinations of habits give the clean numbers, or a message that names a planted doubt."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, note, settings
from hypothesis import strategies as st

from assess.io.records import read_records
from assess.io.tables import read_age_table, read_by_age, read_series
from tests.assess.io.typed.habits import YEARS, age_labels, catches, dress, habits
from tests.assess.io.typed.saving import DELIMITED, TEXTS, WORKBOOKS, aligned, any_format, save
from vpa.errors import InputError

SLIPS = st.sampled_from(["12O4", "l204", "12?4", "<50", "120 or 210"])


def saved(rows, kind, encoding="utf-8"):
    note(aligned(rows, gap=" | "))
    return save(rows, kind, encoding)


def refusal(read, file):
    with pytest.raises(InputError) as error:
        read(file)
    assert file.name in str(error.value)
    return str(error.value)


def assert_clean(file, table):
    found = read_age_table(file)
    assert found.years.tolist() == table.index.tolist()
    assert found.ages.tolist() == table.columns.tolist()
    assert found.values.tolist() == table.to_numpy().tolist()
    assert found.plus_group


@settings(max_examples=120)
@given(catches(), habits, st.sampled_from(list(TEXTS)), st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]))
def test_dressed_text_gives_the_clean_numbers(table, habits, kind, encoding):
    assert_clean(saved(dress(table, habits), kind, encoding), table)


@given(catches(), habits, st.sampled_from(WORKBOOKS))
def test_a_dressed_workbook_gives_the_clean_numbers(table, habits, kind):
    assert_clean(saved(dress(table, habits), kind), table)


@given(catches(), habits, st.sampled_from([*DELIMITED, *WORKBOOKS]))
def test_an_empty_cell_in_a_table_that_writes_its_zeros_is_named(table, habits, kind):
    table.iloc[2, 2] = 0
    habits = replace(habits, total_of_ages="", total_of_years="", mean="", zero=0)
    message = refusal(read_age_table, saved(dress(table, habits, planted=""), kind))
    assert any(f"year {year}" in message for year in (table.index[1], YEARS[habits.years](table.index[1])))
    assert any(f"age {age}" in message for age in (table.columns[1], age_labels(table.columns, habits)[1]))


@given(catches(), habits, any_format, SLIPS)
def test_a_cell_that_is_no_number_is_named(table, habits, kind, slip):
    assert slip in refusal(read_age_table, saved(dress(table, habits, planted=slip), kind))


@given(catches(), habits, st.sampled_from(WORKBOOKS), st.sampled_from(["15.340", "15,340"]))
def test_text_among_the_numbers_of_a_workbook_is_doubted(table, habits, kind, text):
    habits = replace(habits, total_of_ages="", total_of_years="", mean="")
    assert text in refusal(read_age_table, saved(dress(table, habits, planted=text), kind))


@given(catches(), habits, any_format, st.booleans())
def test_a_total_that_is_not_the_sum_is_named_with_both_figures(table, habits, kind, of_ages):
    if of_ages:
        habits = replace(habits, total_of_ages="Total", total_of_years="", mean="")
        total = table.iloc[1, :].sum()
    else:
        habits = replace(habits, total_of_ages="", total_of_years="Total", mean="")
        total = table.iloc[:, 1].sum()
    message = refusal(read_age_table, saved(dress(table, habits, planted=int(table.iloc[1, 1]) + 700), kind))
    figures = message.replace(",", "").replace("\u00a0", "").replace("\\xa0", "")
    assert str(total) in figures
    assert str(total + 700) in figures


def framed(rows, habits, turned=False):
    if turned:
        rows = [list(column) for column in zip(*rows, strict=True)]
    return [[line] for line in habits.title] + rows + [[line] for line in habits.notes]


@given(catches(), habits, any_format)
def test_dressed_values_by_age_give_the_clean_numbers(table, habits, kind):
    weights = table.iloc[0] + 0.25
    rows = [[habits.axes[1], "Weight (kg)"], *map(list, zip(age_labels(table.columns, habits), weights, strict=True))]
    rows[1][1] = f"{rows[1][1]}{habits.mark}"
    assert read_by_age(saved(framed(rows, habits, habits.years_down), kind)).to_dict() == weights.to_dict()


def series_rows(table, habits):
    """Two series, in which a dash is a missing value, and their clean values."""
    values = table.iloc[:, :2].replace(0, np.nan) + 0.25
    rows = [[habits.axes[0], "Longline", "Purse seine"]]
    for year, row in values.iterrows():
        rows.append([YEARS[habits.years](year), *("-" if np.isnan(value) else value for value in row)])
    rows[1][1] = f"{rows[1][1]}{habits.mark}"
    if habits.mean:
        rows.append([habits.mean, *values.mean().round(2)])
    return rows, values


@given(catches(), habits, any_format)
def test_dressed_series_give_the_clean_numbers(table, habits, kind):
    rows, values = series_rows(table, habits)
    found = read_series(saved(framed(rows, habits, not habits.years_down), kind))
    assert found.columns.tolist() == ["Longline", "Purse seine"]
    assert found.index.tolist() == values.index.tolist()
    np.testing.assert_array_equal(found, values)


@given(catches(), habits, any_format, SLIPS)
def test_a_slip_in_a_series_is_named(table, habits, kind, slip):
    rows, _ = series_rows(table, habits)
    rows[2][1] = slip
    assert slip in refusal(read_series, saved(framed(rows, habits, not habits.years_down), kind))


AREAS = ["4.1", "4.10", "04", "10E0", "37E1", "1234567890123"]


def record_rows(table, habits):
    rows = [["Year", "Area", "Catch"]]
    for year, catch in table.iloc[:, 0].items():
        rows += [[YEARS[habits.years](year), area, catch] for area in AREAS]
    rows[1][2] = f"{rows[1][2]}{habits.mark}"
    if habits.total_of_years == "Total":
        rows.append(["Total", "", int(table.iloc[:, 0].sum()) * len(AREAS)])
    return rows


def read_catches(file):
    return read_records(file, numbers=["year", "catch"], text=["area"])


@given(catches(), habits, st.sampled_from([*DELIMITED, *WORKBOOKS]))
def test_dressed_records_give_the_clean_numbers_and_their_labels_as_written(table, habits, kind):
    found = read_catches(saved(framed(record_rows(table, habits), habits), kind))
    clean = [[year, area, catch] for year, catch in table.iloc[:, 0].items() for area in AREAS]
    assert found[["year", "area", "catch"]].to_numpy().tolist() == clean


@given(catches(), habits, st.sampled_from([*DELIMITED, *WORKBOOKS]), SLIPS)
def test_a_slip_in_a_record_is_named(table, habits, kind, slip):
    rows = record_rows(table, habits)
    rows[3][2] = slip
    assert slip in refusal(read_catches, saved(framed(rows, habits), kind))
