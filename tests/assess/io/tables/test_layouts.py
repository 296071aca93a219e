"""Layouts that give the numbers of one clean table, and near misses that must not."""

import numpy as np
import pytest

from assess.io.files import InputFile
from assess.io.records import read_records
from assess.io.tables import read_age_table, read_by_age, read_series
from vpa.errors import InputError

VALUES = [[1210, 340, 25], [2, 3, 4], [845, 0, 760]]
BODY = "1984,1210,340,25\n1985,2,3,4\n1986,845,0,760\n"
CLEAN = "year,1,2,3+\n" + BODY
SPACED = BODY.replace(",", " ")
ACROSS = "Age,1984,1985\n1,1210,2\n2,340,3\n3+,25,4\n{}\nAge,1986\n1,845\n2,0\n3+,760"

LAYOUTS = {
    "markdown": "| Year | 1 | 2 | 3+ |\n|:--|--:|--:|--:|\n| **1984** | 1210 | 340 | 25 |\n|1985|2|3|4|\n"
    "|1986|845|0|760|",
    "box": "┌────┬─┐\n│Year│1│2│3+│\n├────┼─┤\n│1984│1210│340│25│\n│1985│2│3│4│\n│1986│845│0│760│\n└────┴─┘",
    "bar after labels": "Year | 1 2 3+\n-----+------\n1984 | 1210 340 25\n1985 | 2 3 4\n1986 | 845 0 760",
    "pasted": "Table 3. Catch at age, 1984 to 1986.\nYear Age 1 Age 2 Age 3 and over\n"
    + SPACED
    + "1 Revised in 1992.\n12",
    "pasted two rows": "Age\nYear 1 2 3+\n" + SPACED.replace("340", "340 (a)") + "All years 2057 343 789\nPage 2 of 3",
    "pasted, year above": "Year Age Total\n1 2 3+\n1984 1210 340 25 1575\n1985 2 3 4 9\n1986 845 0 760 1605",
    "pasted ages down": "Age 1984 1985 1986\nAge 1 1210 2 845\nAge 2 340 3 0\nAge 3 + 25 4 760\nAll ages 1575 9 1605",
    "pasted, no corner": "1984 1985\n1 1210 2\n2 340 3\n3+ 25 4\n\n1986\n1 845\n2 0\n3+ 760",
    "listing": "YEAR :  84  85\nAGE :\n1 :  1210.  2.\n2 :  340.  3.\n3+:  25.  4.\nYEAR :  86\nAGE :\n"
    "1 : 845.\n2 : 0.\n3+: 760.",
    "spaced thousands": "Year       1     2    3+\n1984   1 210   340    25\n1985       2     3     4\n"
    "1986     845     0   760",
    "blank by position": "Year     1     2    3+  Total\n1984  1210   340    25   1575\n1985     2     3     4      9\n"
    "1986   845         760   1605",
    "total above": "Year,Age,,,Total\n,1,2,3+,\n1984,1210,340,25,1575\n1985,2,3,4,9\n1986,845,0,760,1605",
    "plus below": "Year,1,2,3\n,,,and over\n" + BODY,
    "units below": "Year,1,2,3+\n,(fish),(fish),(fish)\n" + BODY,
    "words above": ",Age,Age,Age\nYear,1,2,3+\n" + BODY,
    "preamble": "Species,BFT\nArea,27\nYear:,1993\n\n" + CLEAN,
    "year at right": "Year,1,2,3+,Year\n1984,1210,340,25,84\n1985,2,3,4,85\n1986,845,0,760,86",
    "side by side": "Year,1,2,3+,,Year,1,2,3+\n1984,1210,340,25,,1986,845,0,760\n1985,2,3,4",
    "split by ages": "Year,1,2\n1984,1210,340\n1985,2,3\n1986,845,0\nYear,3+,Total\n1984,25,1575\n1985,4,9\n"
    "1986,760,1605",
    "page header": "Table 1. Catch\n" + ACROSS.format("SCRS/90/75 page 2\nTable 1 (continued)"),
    "subtotals": CLEAN.replace("1986", "Subtotal,1212,343,29\n1986") + "Subtotal,845,0,760\nTotal,2057,343,789",
    "span": CLEAN + "Total 1985-86,847,3,764\nMean,686,114,263\n%,64,11,25",
    "sums and effort": "year,1,2,3+,2+,Effort\n1984,1210,340,25,365,7\n1985,2,3,4,7,8\n1986,845,0,760,760,9",
    "name of the stock": "stock,year,1,2,3+\n" + "".join(f"BFT,{row}\n" for row in BODY.split()),
    "comma thousands": "year 1 2 3+\n" + SPACED.replace("1210", "1,210") + "1986: provisional",
    "total first": "year,Total,1,2,3+\n1984,1575,1210,340,25\n1985,9,2,3,4\n1986,1605,845,0,760",
    "remark beside": CLEAN.replace("760", "760,provisional"),
    "margins": "Catch,,,,,\n,,,Age,,\n,,Year,1,2,3+\n" + "".join(f",,{row}\n" for row in BODY.split()),
    "long, year once": "year,age,n\n1984,1,1210\n,2,340\n,3+,25\n,Total,1575\n1985,1,2\n,2,3\n,3+,4\n"
    "1986,1,845\n,2,0\n,3+,760",
}


def text(content):
    return InputFile("t.csv", content.encode())


@pytest.mark.parametrize("name", LAYOUTS)
def test_each_layout_gives_the_clean_table(name):
    table = read_age_table(text(LAYOUTS[name]))
    assert (table.years.tolist(), table.ages.tolist(), table.plus_group) == ([1984, 1985, 1986], [1, 2, 3], True)
    assert table.values.tolist() == VALUES


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Table 1\n" + ACROSS.format("Table 2"), "'Table 2' starts another table"),
        ("Catch at age\n" + ACROSS.format("Mean weight of the catch"), "starts another table"),
        ("Catch\n" + ACROSS.format("Catch (thousands)"), "another unit"),
        ("year,1 (fish),2 (thousands),3+ (fish)\n" + BODY, "different units"),
        (CLEAN.replace("year", "Year class"), "not by year and age"),
        (",Quarter,,\nYear,1,2,3\n" + BODY, "not by year and age"),
        (CLEAN.replace("year,1", "year,#DIV/0!"), "found '#DIV/0!' where an age"),
        (CLEAN.replace("1986", "#REF!"), "found '#REF!' where a year"),
        ("Albacore\n" + ACROSS.format("Bigeye"), "'Bigeye' starts another table"),
        ("Year 1 2 3+\n" + SPACED + "1987 no data", "line 5"),
        (CLEAN + "Females\n" + CLEAN, "duplicate"),
        (CLEAN.replace("1986", "Subtotal,1212,353,29\n1986"), "the total is '353'"),
        (LAYOUTS["year at right"].replace(",85", ",86"), "'1985' on the left but '86' on the right"),
        (CLEAN.replace("340", "-"), r"year 1984, age 2\): found '-'"),
        (CLEAN.replace(",0,", ",-,") + "Note: - = no data", r"year 1986, age 2\): found '-'"),
        ("Year 1 2 3+\n" + SPACED.replace(" 340", ""), "line 2: .* has 3 cells"),
        ("Year 1 2 3+\n" + SPACED.replace("845 0", "B45 O"), "line 4"),
        ("1983,5,6,7\n" + CLEAN, "line 1: .* Add a header"),
    ],
)
def test_what_may_change_a_number_is_refused(content, message):
    with pytest.raises(InputError, match=message):
        read_age_table(text(content))


def test_a_scale_is_noted_and_not_applied():
    file = text("Catch at age of the western stock, all gears together, in thousands of fish\n" + CLEAN)
    assert read_age_table(file).values.tolist() == VALUES
    assert any("thousands" in note and "not multiplied" in note for note in file.notes)


def test_dashes_where_the_plus_group_became_younger_are_not_zeros():
    table = read_age_table(text("year,1,2,3+\n1984,5,0,7\n1985,5,6,-\n1986,5,6,-"), complete=False, catch=True)
    np.testing.assert_array_equal(table.values, [[5, 0, 7], [5, 6, np.nan], [5, 6, np.nan]])


@pytest.mark.parametrize(
    "content",
    [
        "Table 2. Indices\nYear,Japan LL,US RR\n,(per 1000 hooks),(per trip)\n1984,1.5,-\n1985*,2.5,3\n"
        "Mean,2,3\n* 9 months",
        "Year   Japan LL   US RR\n----   --------   -----\n1984        1.5\n1985        2.5       3",
        "Year,Japan LL\n1984,1.5\n1985,2.5\n\nYear,US RR\n1985,3",
        "Year,Japan LL,,Year,US RR\n1984,1.5,,1985,3\n1985,2.5,,,",
        "Index 1984 1985\nJapan LL 1.5 2.5\nUS RR - 3",
    ],
)
def test_series(content):
    series = read_series(text(content))
    assert (list(series), series.index.tolist()) == (["Japan LL", "US RR"], [1984, 1985])
    np.testing.assert_array_equal(series, [[1.5, np.nan], [2.5, 3]])


def test_series_under_merged_names():
    series = read_series(text("Year,Japan,,US\n,LL,PS,LL\n1984,1,2,3\n1985,4,5,6"))
    assert list(series) == ["Japan LL", "Japan PS", "US LL"]


@pytest.mark.parametrize(
    "content",
    [
        "Table 4. Maturity\nAge,Mature\n---,---\nAge 1,0\nAge 2,1*\n3 and over,1\n* Assumed in 1990",
        "age,1,2,3+\nmature,0,1,1",
        "Age,1,2\nmature,0,1\nAge,3+\nmature,1",
        "age n\n1 0\n2 1\n3 1\nTotal 2",
    ],
)
def test_values_by_age(content):
    assert read_by_age(text(content)).to_dict() == {1: 0, 2: 1, 3: 1}


@pytest.mark.parametrize(
    "content",
    [
        "Logbook 1999\narea,hooks,n\n----,-----,-\na,10,1\nb,20,2\n====\nTotal,30,3\nCompiled 12 March 1993,,",
        "| area | hooks | n |\n|---|---|---|\n| a | 10 | 1 |\n| b | 20 | 2* |\n\n* Revised",
        "year,area,n\n1987,a,1\n1987,Total,1\n1988,b,2\n1988 Total,,2\nGrand Total,,3",
        "area hooks n\na 10 1\nPage 2\narea hooks n\nb 20 2\nSource: logbooks of 1999",
    ],
)
def test_records(content):
    file = text(content)
    assert read_records(file, numbers=["n"], text=["area"]).values.tolist() == [[1, "a"], [2, "b"]]
    assert file.notes
