from datetime import date

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from assess.io.files import InputFile
from assess.io.levels import level
from assess.io.positions import grid_square, written_degrees
from assess.io.record_table import RecordTable
from assess.io.selection import selected
from vpa.errors import InputError

seeded = settings(derandomize=True, max_examples=25, deadline=None, database=None)
DAYS = st.lists(st.dates(date(1960, 1, 1), date(2025, 12, 31)), min_size=1, max_size=6)


def table_of(header, cells, **options):
    text = f"n,{header}\n" + "".join(f'1,"{cell}"\n' for cell in cells)
    return RecordTable.open(InputFile("sets.csv", text.encode()), **options)


@pytest.mark.parametrize(
    ("style", "order"),
    [
        ("%Y-%m-%d", None),
        ("%Y-%m-%dT05:30:00Z", None),
        ("%Y/%m/%d 5:30", None),
        ("%Y%m%d", None),
        ("%Y-%m", None),
        ("%Y年%m月%d日", None),
        ("%d-%b-%y", None),
        ("%d%b%Y", None),
        ("%B %d, %Y", None),
        ("%d.%m.%Y", "day_first"),
        ("%m/%d/%y", "month_first"),
        ("%y/%m/%d", "year_first"),
    ],
)
@seeded
@given(days=DAYS)
def test_dates_give_back_their_year_month_and_quarter(style, order, days):
    table = table_of("Date", [day.strftime(style) for day in days], date_order=order)
    assert table.numbers("year").tolist() == [day.year for day in days]
    assert table.numbers("month").tolist() == [day.month for day in days]
    assert table.numbers("quarter").tolist() == [pd.Timestamp(day).quarter for day in days]


@seeded
@given(days=DAYS, style=st.sampled_from(["%d/%m/%Y", "%m/%d/%Y"]))
def test_the_order_of_day_and_month_is_never_guessed(days, style):
    table = table_of("date", [day.strftime(style) for day in days])
    assert table.numbers("year").tolist() == [day.year for day in days]
    if any(day.day > 12 for day in days) or all(day.day == day.month for day in days):
        assert table.numbers("month").tolist() == [day.month for day in days]
    else:
        with pytest.raises(InputError, match="date_order"):
            table.numbers("month")


def test_a_spreadsheets_day_counts():
    table = table_of("date", ["36891", "36892.75"])  # 1 January 2001 is day 36892
    assert table.numbers("year").tolist() == [2000, 2001]
    assert "spreadsheet" in table.notes[0]


@pytest.mark.parametrize(
    "cells", [["2001-02-30"], ["17/05/01"], ["13/05/2001", "05/13/2001"], ["11459"], ["spring"], ["2001"]]
)
def test_doubtful_dates_are_refused(cells):
    with pytest.raises(InputError, match="line 2, column 'date'"):
        table_of("date", cells).numbers("month")


@seeded
@given(degrees=st.integers(0, 89), minutes=st.integers(0, 59), side=st.sampled_from("NS"))
def test_every_spelling_of_a_latitude(degrees, minutes, side):
    value = (degrees + minutes / 60) * (1 if side == "N" else -1)
    for cell in (
        f"{degrees}°{minutes}'{side}",
        f"{side} {degrees} {minutes:02}",
        f"{degrees:02}{minutes:02}{side}",
        f"{abs(value):09.6f}{side.lower()}",
    ):
        assert written_degrees(cell, "lat") == pytest.approx(value, abs=1e-6)


@pytest.mark.parametrize("cell", ["35E", "-35S", "35°70'S", "S"])
def test_what_is_no_latitude_is_refused(cell):
    with pytest.raises(InputError, match="line 3"):
        table_of("lat", ["10N", cell]).numbers("lat")


def test_grid_codes():
    assert [grid_square("6335120", axis) for axis in ("lat", "lon")] == [(-35, 5), (-120, 5)]
    assert np.signbit(grid_square("5200067", "lat")[0])


def test_only_whole_numbers_are_respelled():
    assert {level(each) for each in (4, 4.0, "04", "4.0", "４")} == {"4"}
    labels = ["4.1", "4.10", "10E0", "01E1", "1234567890123456789", "1234567890123456788", "inf", "Infinity"]
    assert [level(each) for each in labels] == labels


@pytest.mark.parametrize(
    ("name", "cells", "wanted", "kept"),
    [
        ("area", ["04", "5", "NH", None], [4], [0]),
        ("area", ["04", "9", "10", "NH", None], "4-9", [0, 1]),
        ("area", ["4", "10", None], {"from": 5}, [1]),
        ("area", ["4", None], "", [1]),
        ("area", ["4.1", "4.10"], ["4.10"], [1]),
        ("band", ["0-50", "25"], "0-50", [0]),
        ("lat_short", ["10S", "05S", "00N", "10N"], "5S-5N", [1, 2]),
        ("lon", [160.0, 175.0, -175.0, 190.0, -160.0], {"from": "170E", "to": "170W"}, [1, 2, 3]),
        ("lon", [-180.0, 0.0, 179.0], {"from": -180, "to": 180}, [0, 1, 2]),
        ("lon", [-130.0, 230.0, 130.0], ["130W"], [0, 1]),
    ],
)
def test_selection(name, cells, wanted, kept):
    assert np.flatnonzero(selected(pd.Series(cells), name, wanted)[0]).tolist() == kept


def test_a_number_that_could_be_two_labels_is_refused():
    with pytest.raises(InputError, match="in quotes"):
        selected(pd.Series(["4.1", "4.10"]), "area", [4.1])


def test_a_unit_may_follow_the_name_of_the_catch_but_a_species_may_not():
    assert list(table_of("Catch (fish)", [3, 4]).numbers("catch")) == [3, 4]
    with pytest.raises(InputError, match="set columns.catch"):
        table_of("Catch (bigeye)", [3, 4]).numbers("catch")
