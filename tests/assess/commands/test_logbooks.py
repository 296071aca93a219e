"""Records as they are published. Every table here is made up; the layouts are the commissions'."""

import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import assess
from assess.commands.cpue.inputs.effort import hooks_in_header
from assess.commands.cpue.inputs.logbooks import read_logbooks
from assess.io.files import InputFile
from assess.studies.cpue import Cpue
from assess.studies.study import Study
from tests.cases import ROOT
from tuning.cpue.ccsbt_records import Tally

seeded = settings(derandomize=True, max_examples=20, deadline=None, database=None)


def read(content, labels=(), **keys):
    """The records of a text, a table or a workbook's bytes, and the rows that each filter removed."""
    if isinstance(content, pd.DataFrame):
        content = content.to_csv(index=False)
    file = InputFile("sets", content.encode() if isinstance(content, str) else content)
    tally = Tally()
    study = Study("test", {}, files={"sets": file})
    books = read_logbooks(study, Cpue(records="sets", formula="year", **keys), ["catch"], list(labels), tally)
    return books, {step: removed for step, removed, _ in tally.rows}


def two_years():
    """Catch rates of 20 and 10 per 1000 hooks, in two areas."""
    catch = [18, 22, 18, 22, 9, 11, 9, 11]
    return pd.DataFrame({"year": np.repeat([2001, 2002], 4), "area": list("AABBAABB"), "hooks": 1000, "catch": catch})


@pytest.fixture
def run(tmp_path):
    def result(table, terms="year,area", **keys):
        table.to_csv(tmp_path / "sets.csv", index=False)
        return assess.cpue(tmp_path / "sets.csv", terms=terms, settings=keys)

    return result


def index(result):
    return result.tables["index"]["index"].to_numpy()


def test_effort_moving_across_the_equator_is_no_trend(run):
    rows = [(2001, 2.5, 20)] * 6 + [(2001, -2.5, 4)] * 2 + [(2002, 2.5, 20)] * 2 + [(2002, -2.5, 4)] * 6
    table = pd.DataFrame(rows, columns=["year", "lat", "catch"]).assign(hooks=[900, 1100] * 8)
    first, last = index(run(table, "year,lat5"))
    assert last / first == pytest.approx(1)


def test_hundreds_of_hooks(run):
    table = two_years().drop(columns="hooks").assign(hhooks=20)
    result = run(table, columns={"effort": "hhooks"})
    assert_allclose(index(result), [10.02, 5.02], atol=0.005)
    assert result.summary["unit"] == "per 1000 hooks"
    by_hand = run(table, per_effort=10)
    assert_allclose(index(by_hand), index(result))
    assert by_hand.summary["unit"] == "per 10 × 100 hooks"
    stated = run(table.rename(columns={"hhooks": "effort"}), effort_unit="hundreds of hooks")
    assert_allclose(index(stated), index(result))


@pytest.mark.parametrize(
    ("header", "hooks"),
    [
        ("NUMBER\nOF\nHOOKS", 1),
        ("N_HOOKS", 1),
        ("HHOOKS", 100),
        ("hooks_100", 100),
        ("Hooks ('000)", 1000),
        ("Effort (x1000 hooks)", 1000),
        ("thousands of hooks", 1000),
        ("hooks_per_basket", None),
        ("hook_hours", None),
        ("mhooks", None),
    ],
)
def test_what_a_header_says_of_hooks(header, hooks):
    assert hooks_in_header(header) == hooks


def test_rows_that_are_not_selected_are_counted_and_never_judged(run):
    others = pd.DataFrame(
        [(2001, "YY", 0, 0), ("?", "YY", None, "lost"), (2002, None, 0, 0), (1990, "XX", 0, -1)],
        columns=["year", "flag", "hooks", "catch"],
    )
    table = pd.concat([two_years().assign(flag="XX"), others]).assign(lat="unknown", lon=999)
    result = run(table, select={"year": "1900-2100", "flag": ["XX"]}, years=[2001, 2002])
    assert_allclose(index(result), [20.05, 10.03], atol=0.005)
    assert result.tables["filters"]["removed"].sum() == 4


def test_one_refusal_names_the_key_for_each_kind_of_gap():
    text = "year,area,hooks,catch\n2001,A,1000,5\n2001,A,1000,\n2001,A,,3\n2001,A,0,\n2001,,1000,2\n"
    with pytest.raises(assess.InputError, match=r"line 4.*no_effort.*line 3.*blank_catch.*line 6.*blank_terms"):
        read(text, ["area"])
    books, removed = read(text, ["area"], blank_catch="zero", no_effort="drop", blank_terms="drop")
    assert books.records["catch"].tolist() == [5, 0]
    assert (removed["No effort"], removed["Blank area"]) == (2, 1)
    books, removed = read(text, blank_catch="drop", no_effort="drop")
    assert (books.records["catch"].tolist(), removed["Blank catch"]) == ([5, 2], 1)


def test_blank_catches_give_the_index_of_written_zeros(run):
    clean = two_years().assign(catch=[18, 22, 18, 22, 9, 0, 0, 11])
    blanks = clean.assign(catch=clean["catch"].replace(0, np.nan))
    assert_allclose(index(run(blanks, blank_catch="zero")), index(run(clean)))


def test_dates_and_hemispheres_equal_their_plain_forms(run):
    clean = two_years().assign(month=[5, 8] * 4, lat=[-35, -35, -40, -40] * 2, lon=-170)
    written = clean.assign(date=[f"{day.year}-{day.month:02}-17" for day in clean.itertuples()], lon="170W")
    written = written.assign(lat=[f"{-lat}S" for lat in clean["lat"]]).drop(columns=["year", "month"])
    assert_allclose(index(run(written, "year,quarter,lat5")), index(run(clean, "year,quarter,lat5")))


@pytest.mark.parametrize("labels", [["4.1", "4.10"], ["10E0", "01E1"], ["1234567890123", "1234567890124"], ["04", "5"]])
def test_labels_stay_as_written(labels):
    table = two_years().assign(area=labels * 4)
    assert read(table, ["area"])[0].records["area"].tolist() == labels * 4
    assert read(table, ["area"], select={"area": labels[0]})[0].records["area"].tolist() == [labels[0]] * 4


SQUARES = st.lists(st.tuples(st.integers(-11, 10), st.integers(-12, 11)), min_size=2, max_size=12)


@pytest.mark.parametrize(
    "position", ["centre", "south_west", "north_west", "south_east", "north_east", "nearest_origin"]
)
@seeded
@given(squares=SQUARES, size=st.sampled_from([1, 5]), meridian=st.sampled_from([0, 180]))
def test_any_naming_of_squares_gives_the_same_5_degree_squares(position, squares, size, meridian):
    south, west = (size * np.array(squares) + [0, meridian]).T
    centre_lat, centre_lon = south + size / 2, (west + size / 2 + 180) % 360 - 180
    if position == "nearest_origin":
        lat = [f"{abs(each) - size / 2:g}{'N' if each > 0 else 'S'}" for each in centre_lat]
        lon = [f"{abs(each) - size / 2:g}{'E' if each > 0 else 'W'}" for each in centre_lon]
    else:
        lat = centre_lat + size / 2 * (("north" in position) - ("south" in position))
        lon = centre_lon + size / 2 * (("east" in position) - ("west" in position))
    table = pd.DataFrame({"year": 2001, "lat": lat, "lon": lon, "hooks": 1, "catch": 1})
    records = read(table, ["lat5", "lon5"], position=position, square_size=size)[0].records
    assert_allclose(records["lat"], centre_lat)
    assert_allclose(records["lon"] % 360, centre_lon % 360)
    assert records["lon5"].tolist() == (west % 360 // 5 * 5).tolist()
    assert pd.factorize(records["lat5"])[0].tolist() == pd.factorize(south // 5)[0].tolist()


def test_southern_squares_keep_the_ccsbts_names_and_the_date_line_is_no_break():
    records = read("year,lat,lon,hooks,catch\n2001,-35,175,1,1\n2001,-39.9,-175,1,1\n2001,-40,180,1,1", ["lat5"])[
        0
    ].records
    assert records["lat5"].tolist() == [-35, -35, -40]
    assert records["lon"].tolist() == [175, 185, 180]


def test_zero_north_and_zero_south_are_different_squares():
    records = read("year,lat,lon,hooks,catch\n2001,00N,000E,1,1\n2001,00S,000W,1,1\n2001,05S,005W,1,1", ["lon5"])[
        0
    ].records
    assert records["lat"].tolist() == [2.5, -2.5, -7.5]
    assert records["lon5"].tolist() == [0, 355, 350]


def test_a_workbook_with_broken_headers_and_a_sheet_of_codes():
    def book(second):
        content = io.BytesIO()
        with pd.ExcelWriter(content) as writer:
            second.to_excel(writer, sheet_name="other", index=False)
            sets.to_excel(writer, sheet_name="sets", index=False)
        return content.getvalue()

    sets = pd.DataFrame({"Date": pd.to_datetime(["2001-02-03"]), "NUMBER\nOF\nHOOKS": 5, "FISH\nKEPT": 2})
    books, _ = read(
        book(pd.DataFrame({"Code": ["XX"], "Name": ["Somewhere"]})), ["month"], columns={"catch": "fish kept"}
    )
    assert books.records.to_dict("records") == [{"year": 2001, "effort": 5, "catch": 2, "month": 2}]
    assert "Not read: other" in books.notes[0]
    with pytest.raises(assess.InputError, match="several sheets"):
        read(book(sets), columns={"catch": "fish kept"})


ICCAT = """YearC,TimePeriodID,SquareTypeCode,QuadID,Lat,Lon,Eff1,Eff1Type,CatchUnit,BET
2001,1,5x5,1,0,0,1000,NO.HOOKS,nr,1
2001,4,5x5,3,0,0,1000,NO.HOOKS,nr,2
2001,15,1x1,4,10,35,1000,NO.HOOKS,nr,3
2001,17,5x5,2,10,5,1000,NO.HOOKS,nr,4
2001,1,10x10,2,10,0,1000,NO.HOOKS,nr,5
2001,1,5x5,1,0,0,1000,NO.HOOKS,kg,60
2001,1,5x5,1,0,0,9,D.FISH,nr,7
"""


def test_the_iccats_layout_by_following_each_refusal():
    select = {}
    for name, wanted in [
        ("eff1type", "NO.HOOKS"),
        ("catchunit", "nr"),
        ("TimePeriodID", "1-16"),
        ("SquareTypeCode", ["1x1", "5x5"]),
    ]:
        with pytest.raises(assess.InputError, match=f"select.{name}"):
            read(ICCAT, ["quarter", "lat5"], columns={"catch": "BET"}, select=select)
        select[name] = wanted
    records = read(ICCAT, ["quarter", "lat5"], columns={"catch": "BET"}, select=select)[0].records
    assert records[["quarter", "lat", "lon"]].to_numpy().tolist() == [[1, 2.5, 2.5], [2, -2.5, -2.5], [3, 10.5, -35.5]]


IOTC = """Fleet,Year,MonthStart,MonthEnd,Grid,Effort,EffortUnits,BET-NO,BET-MT
AAA  ,2001,1,1,6100060,3000,HOOKS,4,
AAA  ,2001,2,2,5200067,3000,HOOKS,,
AAA  ,2001,1,12,6205060,3000,HOOKS,4,
AAA  ,2001,3,3,F51,3000,HOOKS,4,
BBB  ,2001,1,1,6100060,3000,HOOKS,,0.5
"""


def test_the_iotcs_layout_by_following_each_refusal():
    keys = {"columns": {"catch": "BET-NO"}, "blank_catch": "zero", "select": {}}
    for name, wanted, message in [
        ("fleet", "AAA", "BET-MT has a catch"),
        ("months_covered", 1, "select.months_covered"),
        ("grid", "5000000-6999999", "select.grid"),
    ]:
        with pytest.raises(assess.InputError, match=message):
            read(IOTC, ["month", "lat5"], **keys)
        keys["select"][name] = wanted
    books, _ = read(IOTC, ["month", "lat5"], **keys)
    assert books.records[["catch", "lat", "lon"]].to_numpy().tolist() == [[4, 2.5, 62.5], [0, -0.5, 67.5]]
    assert books.effort_name == "HOOKS"


def test_the_wcpfcs_purse_seine_sets_and_catches_are_summed():
    text = "YY,MM,LAT5,LON5,SETS_UNA,SETS_LOG,SKJ_C_UNA,SKJ_C_LOG\n2001,2,05S,175W,1,2,10,\n2001,2,00N,175E,0,0,0,0\n"
    columns = {"effort": ["sets_una", "sets_log"], "catch": ["skj_c_una", "skj_c_log"]}
    with pytest.raises(assess.InputError, match="blank_catch"):
        read(text, columns=columns, no_effort="drop")
    books, _ = read(text, ["lat5"], columns=columns, no_effort="drop", blank_catch="zero", position="south_west")
    assert books.records[["effort", "catch", "lat5", "lat"]].to_numpy().tolist() == [[3, 10, "05S", -2.5]]


def test_the_iattcs_zeros_beside_a_weight_are_noted():
    text = "Year,LatC5,LonC5,Hooks,BETn,BETmt\n2001,2.5,-122.5,900,0,1.5\n2001,-2.5,-122.5,900,3,0\n"
    books, _ = read(text, ["lat5"], columns={"catch": "BETn"})
    assert books.records["lat5"].tolist() == [0, -2.5]
    assert any("BETn is 0 where BETmt has a catch (1 row)" in note for note in books.notes)


def test_a_row_for_each_species_is_noted():
    text = "year,species,hooks,catch\n2001,BET,900,1\n2001,YFT,900,3\n"
    assert "several species" in read(text)[0].notes[0]
    assert "too high" in read(text, select={"species": "BET"})[0].notes[0]


def test_a_selection_of_nothing_lists_what_there_is():
    with pytest.raises(assess.InputError, match="area is A, B"):
        read(two_years(), select={"area": "C"})


def test_a_saved_result_repeats_its_selection(run, tmp_path):
    result = run(two_years(), "year", select={"catch": {"from": 10}}, exclude={"catch": [22]})
    again = assess.cpue(result.save(tmp_path / "out", report=False))
    assert again.summary["records"] == result.summary["records"] == 4


@pytest.mark.parametrize("name", ["ccsbt-longline", "wcpfc-bigeye", "dogfish-survey"])
def test_the_manual_shows_each_study_as_it_is(name):
    _, study = (ROOT / f"docs/studies/{name}.toml").read_text(encoding="utf-8").split("\n", 1)
    assert study in (ROOT / "docs/logbooks.md").read_text(encoding="utf-8")


def test_a_filter_that_names_na_means_the_flag():
    text = "year,flag,hooks,catch\n2001,NA,900,1\n2001,,900,2\n2001,ZA,900,3\n"
    assert read(text, ["flag"], select={"flag": ["NA", "ZA"]})[0].records["flag"].tolist() == ["NA", "ZA"]


def test_a_first_row_without_numbers_is_not_the_header():
    text = 'Set date,flag,"NUMBER\nOF HOOKS",catch\n2001-01-05,YY,,\n' + "2001-01-06,XX,900,1\n" * 4
    books, removed = read(text, no_effort="drop")
    assert (len(books.records), removed["No effort"]) == (4, 1)


def test_dates_under_the_header_year_by_following_the_refusal():
    text = "year,hooks,catch\n2001-01-05,900,1\n"
    with pytest.raises(assess.InputError, match=r'columns\.date = "year"'):
        read(text)
    assert read(text, columns={"date": "year"})[0].records["year"].tolist() == [2001]


def test_a_misspelt_name_in_columns_is_noted():
    assert "columns.efort" in read(two_years().assign(days=2), columns={"efort": "days"})[0].notes[0]


def test_a_long_line_is_no_longitude():
    books, _ = read(two_years().assign(long_line=[10, 370] * 4), select={"long_line": "0-50"})
    assert len(books.records) == 4


def test_the_wcpfcs_one_degree_squares_are_named_by_their_south_west_corner():
    text = "yy,lat_short,lon_short,hhooks,catch\n2001,05S,175W,9,1\n2001,01S,171W,9,1\n2001,06S,176W,9,1\n"
    records = read(text, ["lat5", "lon5"])[0].records
    assert records[["lat5", "lon5"]].to_numpy().tolist() == [[-5, 185], [-5, 185], [-10, 180]]
