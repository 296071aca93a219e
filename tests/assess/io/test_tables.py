import io
from contextlib import suppress

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

from assess.io import workbook
from assess.io.files import InputFile
from assess.io.records import column_names, read_records
from assess.io.tables import AgeTable, read_age_table, read_age_values, read_by_age, read_series
from tests.cases import case
from vpa.errors import InputError

CLEAN = "year,1,2,3+\n1999,1200,30.5,0\n2000,4,5,6\n"
VALUES = [[1200, 30.5, 0], [4, 5, 6]]
ROWS = [["year", 1, 2, "3+"], [1999, 1200, 30.5, 0], [2000, 4, 5, 6]]


def text(content):
    return InputFile("t.csv", content.encode())


def book(sheets, sheet=None, number_format="General"):
    made, saved = Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        page = made.create_sheet(title)
        for row in rows:
            page.append(row)
        page["C2"].number_format = number_format
    made.save(saved)
    return InputFile("t.xlsx", saved.getvalue(), sheet)


FORMS = {
    "clean": CLEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", "   "),
    "padded": CLEAN.replace(",", " , "),
    "decimal commas": "Year;1;2;3+\n1999;1.200;30,5;0\n2000;4;5;6",
    "decimal commas and spaces": "year 1 2 3+\n1999 1200 30,5 0\n2000 4 5 6",
    "declared separator": "sep=;\n" + CLEAN.replace(",", ";"),
    "comma thousands": CLEAN.replace("1200", '"1,200"'),
    "space thousands": CLEAN.replace("1200", "1 200"),
    "no-break thousands": CLEAN.replace(",", " ").replace("1200", "1\xa0200"),
    "apostrophe thousands": CLEAN.replace("1200", "1'200"),
    "Fortran exponent": CLEAN.replace("1200", "1.2D+03"),
    "full width": "年,１歳,２歳,３歳以上\n１９９９年,１２００,３０．５,０\n２０００年,4,5,6",
    "title": "Table 3. Catch at age, west, 1999-2000\n# in numbers\n\n" + CLEAN,
    "title with spaces": "Table 3 1999 2000\n" + CLEAN.replace(",", " "),
    "spreadsheet margins": ",Catch,,,,\n,,,,,\n" + "".join(f",{line},\n" for line in CLEAN.split()),
    "notes": CLEAN + "\n# checked\nSource: ICCAT 1990\nThe last year is provisional\n",
    "mean and date": CLEAN + "Mean,602,18,3\nprinted 12 March",
    "notes column": "year,1,2,3+,Notes\n1999,1200,30.5,0,checked\n2000,4,5,6,",
    "header as comment": "# " + CLEAN.replace(",", " "),
    "age names": CLEAN.replace("1,2,3+", "Age 1,age_2,AGE3+"),
    "year last": "1,2,3+,year\n1200,30.5,0,1999\n4,5,6,2000",
    "descending": "year,3+,2,1\n2000,6,5,4\n1999,0,30.5,1200",
    "two-digit years": CLEAN.replace("1999", "99").replace("2000", "00"),
    "lost leading zero": CLEAN.replace("1999", "99").replace("2000", "0"),
    "years across": ",1999,2000\n1,1200,4\n2,30.5,5\n3+,0,6",
    "year names the header": "year,1999,2000\n1,1200,4\n2,30.5,5\n3+,0,6",
    "two-digit years across": "age,99,00\n1,1200,4\n2,30.5,5\n3+,0,6",
    "write.csv": '"","year","X1","X2","X3."\n"1",1999,1200,30.5,0\n"2",2000,4,5,6',
    "write.table": '"year" "X1" "X2" "X3."\n"1" 1999 1200 30.5 0\n"2" 2000 4 5 6',
    "write.table of a matrix": "1 2 3+\n1999 1200 30.5 0\n2000 4 5 6",
    "long": "n,Age,Year\n1200,1,1999\n30.5,2,1999\n0,3+,1999\n4,1,2000\n5,2,2000\n6,3+,2000",
    "totals": "year,1,2,3+,Total\n1999,1200,30.5,0,1231\n2000,4,5,6,15\nTotal,1204,35.5,6,1246",
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_clean_table(form):
    table = read_age_table(text(FORMS[form]))
    assert (table.years.tolist(), table.ages.tolist(), table.plus_group) == ([1999, 2000], [1, 2, 3], True)
    assert table.values.tolist() == VALUES


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("year,1,2\n", "no rows"),
        ("1999,1,2\n2000,3,4", "Add a header"),
        (CLEAN.replace("2000", "2002"), "years 2000, 2001 are missing"),
        (CLEAN.replace("2000", "1999"), r"line 3 \(year 1999, age 1\): a duplicate of t.csv, line 2"),
        (CLEAN.replace("1,2,3+", "1,1,2"), "duplicate"),
        (CLEAN.replace("3+", "4"), "age 3 is missing"),
        (CLEAN.replace("2,3+", "2+,3"), "'2\\+' is a plus group"),
        (CLEAN.replace("30.5", "--"), r"line 2 \(year 1999, age 2\): found '--'"),
        (CLEAN.replace("30.5", "−3"), "'−3' is negative"),
        (CLEAN.replace("30.5", "1e999"), "infinite"),
        (CLEAN.replace("30.5", "30 t"), "found '30 t' where a number"),
        (CLEAN.replace("30.5", "10²"), "found '10²' where a number"),
        (CLEAN.replace("30.5", "3_0"), "found '3_0' where a number"),
        (CLEAN.replace("30.5", '"30.5'), "line 2: a quotation mark"),
        (CLEAN.replace("5,6", "5"), "line 3: .* has 3 cells"),
        (CLEAN.replace("5,6", "5,6,7"), "line 3: .* has 5 cells"),
        ("year,1\n1999,1,5\n2000,2,5", "line 2: .* has 3 cells"),
        (CLEAN + "2OO1,602,18,3", "line 4: found '2OO1'"),
        (CLEAN + "2001 602 18 3", "line 4"),
        (CLEAN + "Total,1300,35.5,6", "the total is '1300', but the cells add up to 1204"),
        ("year;1;2\n1999;1.200;30", "'1.200' could have a decimal mark or a thousands separator"),
        ("year\t1\t2\n1999\t1.200\t30", "'1.200' could have"),
        ("year\t1\t2\n1999\t1,200\t3,500", "'1,200' could have"),
        ("year;1;2\n1999;1.5;2,5", "'2,5' does not fit the decimal mark"),
        (",10,11\n12,1,2\n13,3,4", "Label the corner `year` or `age`"),
        ("year,1,2\n1,1,2\n2,3,4", "century"),
        ("year,age,n\n1999,1,5\n1999,2,5\n2000,1,5", "no row for year 2000, age 2"),
        ("year,age,n,fleet\n1999,1,5,a", "exactly three"),
        pytest.param("year" + ",1" * 2001 + "\n1999" + ",1" * 2001, "limit is 2,000", id="wide"),
        pytest.param("1" * 200_000, "limit is 100,000", id="long line"),
        pytest.param("\n" * 5_000_001, "limit is 5,000,000", id="many lines"),
        pytest.param("year,1,2,3\n" + "1999,1,2,3\n" * 260_000, "limit of 1,000,000", id="many cells"),
    ],
)
def test_refusals_name_the_file_and_the_cause(content, message):
    with pytest.raises(InputError, match=f"^t.csv.*{message}"):
        read_age_table(text(content))


def test_incomplete_tables_keep_blanks_and_printed_precision():
    table = read_age_table(text("year,0,1,2\n1990,0.50,--,1.5e-3\n1992,NA,7,1.2e3"), complete=False)
    assert table.years.tolist() == [1990, 1992]
    assert not table.plus_group
    np.testing.assert_array_equal(table.values, [[0.5, np.nan, 0.0015], [np.nan, 7, 1200]])
    assert table.decimals.tolist() == [[2, 0, 4], [0, 0, -2]]


def test_workbooks():
    assert read_age_table(book({"catch": [["Catch"], [], *ROWS]})).values.tolist() == VALUES
    assert read_age_table(book({"a": [["x"]], "b": ROWS}, "B")).values.tolist() == VALUES
    assert read_age_table(book({"a": ROWS}, number_format="0.000")).decimals[0].tolist() == [0, 3, 0]


@pytest.mark.parametrize(
    ("sheets", "sheet", "message"),
    [
        ({"a": ROWS, "b": ROWS}, None, "several sheets: 'a', 'b'"),
        ({"a": ROWS}, "c", "no sheet 'c'"),
        ({"a": [*ROWS, [2001, "=B2", 1, 1]]}, None, "line 4: the formula in B4 has no saved value"),
        ({"a": [*ROWS, [2001, "1,234", 1, 1]]}, None, "'1,234' could have"),
    ],
)
def test_workbook_refusals(sheets, sheet, message):
    with pytest.raises(InputError, match=message):
        read_age_table(book(sheets, sheet))


def test_damaged_and_oversized_workbooks(monkeypatch):
    file = book({"a": ROWS})
    with pytest.raises(InputError, match="not a readable"):
        read_age_table(InputFile("t.xlsx", file.content[:-100]))
    monkeypatch.setattr(workbook.formats, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks to"):
        read_age_table(file)


@pytest.mark.parametrize(
    "content",
    [
        "age,M\n1,0.4\n2+,0.3",
        "M;Age\n0,3;2\n0,4;1",
        "1,2\n0.4,0.3",
        "age 1 2\nM 0.4 0.3",
        "Natural mortality\nage1,age2\n0.4,0.3",
        '"","X1","X2"\n"1",0.4,0.3',
        '"age" "M"\n"1" 1 0.4\n"2" 2 0.3',
    ],
)
def test_values_by_age(content):
    assert read_by_age(text(content)).to_dict() == {1: 0.4, 2: 0.3}
    assert read_age_values(text(content)).index.tolist() == [1, 2]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN, "not one value for each age"),
        ("1,0.4\n2,0.3\n3,0.2", "Add a header"),
        ("age,M\n1,0.4\n3,0.3", "age 2 is missing"),
        ("age,M\n1,0.4\n2,", r"line 3 \(age 2\): found a blank"),
        ('"","x"\n"1",0.4\n"2",0.3', "row numbers"),
    ],
)
def test_values_by_age_refusals(content, message):
    with pytest.raises(InputError, match=message):
        read_by_age(text(content))


def test_one_year_is_still_a_table():
    assert isinstance(read_age_values(text("year,1,2\n1999,0.4,0.3")), AgeTable)


@pytest.mark.parametrize(
    "content",
    [
        "year, Long line ,larval\n1999,1.5,\n2001,−2,3",
        "Long line,larval,YEAR\n-2,3,01\n1.5,--,99",
        ",1999,2001\nLong line,1.5,-2\nlarval,NA,3",
        "series;99;01\nLong line;1,5;-2\nlarval;;3",
        "value,index,year\n1.5,Long line,1999\n-2,Long line,2001\n3,larval,2001",
        '"Long line" "larval"\n"1999" 1.5 NA\n"2001" -2 3',
    ],
)
def test_series(content):
    expected = pd.DataFrame({"Long line": [1.5, -2], "larval": [np.nan, 3]}, pd.Index([1999, 2001], name="year"))
    pd.testing.assert_frame_equal(read_series(text(content)), expected)


def test_sparse_first_years_are_not_taken_for_a_title():
    series = read_series(text("a,b,c,d,e,year\n,,,,,1990\n,,,,1,1991\n1,2,3,4,5,1992\n1,2,3,4,5,1993"))
    assert series.index.tolist() == [1990, 1991, 1992, 1993]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("year,a\n1999,1\n1999,2", "duplicate"),
        ("year,a,a\n1999,1,2", "duplicate"),
        ("year,a,A\n1999,1,2", "'A' repeats 'a'"),
        ("year,a,,b\n1999,1,2,3", "no name"),
        ("year,a,flag\n1999,1,ok\n2000,2,low", "found 'ok' where a number"),
        ("1999,1.5\n2000,2.5", "Add a header"),
    ],
)
def test_series_refusals(content, message):
    with pytest.raises(InputError, match=message):
        read_series(text(content))


@pytest.mark.parametrize(("name", "read"), [("caa.csv", read_age_table), ("index.csv", read_series)])
def test_frasyr_tables(name, read):
    path = case("frasyr_estb") / name
    np.testing.assert_allclose(read(InputFile.open(path)).values, pd.read_csv(path, index_col=0).T, rtol=1e-14)


@settings(max_examples=150)
@given(st.data())
def test_any_table_in_any_dialect_reads_back(data):
    def pick(*options):
        return data.draw(st.sampled_from(options))

    years = np.arange(pick(1, 2, 7)) + pick(1952, 1997, 2020)
    ages = np.arange(pick(1, 2, 6)) + pick(0, 1, 3)
    values = np.random.default_rng(data.draw(st.integers(0, 99))).integers(0, 10**8, (len(years), len(ages))) / 100
    separator, mark, group = pick(",", ";", "\t", " "), pick(".", ","), pick("", "'", "\xa0", "other")
    marks = str.maketrans({".": mark, ",": {".": ",", ",": "."}[mark] if group == "other" else group})
    frame = pd.DataFrame(values, years, ages).map(lambda value: f"{value:,.2f}".translate(marks))
    frame = frame.rename_axis(index="Year", columns="Age")
    frame = pick(frame, frame.T, frame[::-1], frame.stack().rename("value"))
    content = pick("", "Catch at age\n", "# a, b; c\n\n") + frame.to_csv(
        sep=separator, quoting=pick(0, 1), lineterminator=pick("\n", "\r\n", "\r")
    )
    table = read_age_table(InputFile("t.csv", content.encode(pick("utf-8", "utf-8-sig", "utf-16", "cp1252"))))
    assert (table.years.tolist(), table.ages.tolist()) == (years.tolist(), ages.tolist())
    assert table.values.tolist() == values.tolist()
    assert (table.decimals == 2).all()


PIECES = [
    *',,,;\t \n\n\n"#.-+0125²',
    "year",
    "age",
    "Total",
    "1999",
    "2000",
    "NA",
    "1e308",
    "sep=",
    "年",
    "notes",
]


@st.composite
def damaged_tables(draw):
    content = draw(st.sampled_from(list(FORMS.values())))
    start = draw(st.integers(0, len(content)))
    return content[:start] + draw(st.sampled_from(["", *PIECES])) + content[start + draw(st.integers(0, 12)) :]


@settings(max_examples=300)
@given(st.binary() | (st.lists(st.sampled_from(PIECES)).map("".join) | damaged_tables()).map(str.encode))
def test_any_bytes_give_a_table_or_an_input_error(content):
    def records(file):
        return read_records(file, numbers=["year"], optional=["year"], others="numbers")

    for read in (read_age_table, read_age_values, read_by_age, read_series, column_names, records):
        with suppress(InputError):
            read(InputFile("t.csv", content))
