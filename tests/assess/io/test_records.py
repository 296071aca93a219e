import numpy as np
import pandas as pd
import pytest

from assess.io.files import InputFile
from assess.io.labels import normalise
from assess.io.lines import Lines
from assess.io.records import column_names, read_records
from tests.cases import case
from vpa.errors import InputError

LOGBOOK = 'Logbook, 1999\n\nYear,Vessel Name,N_HOOKS,catch,32\n99,"Maru, 1",1200,3,\n\n00,007,900,NA,0.5\n'


def text(content):
    return InputFile("t.csv", content.encode())


def test_columns_come_back_under_the_names_asked_for():
    frame = read_records(
        text(LOGBOOK),
        numbers=["year", "hooks", "catch", "depth"],
        text=["vessel_name"],
        optional=["depth"],
        blank_ok=["catch"],
        aliases={"hooks": ["n hooks"]},
        others="numbers",
    )
    expected = {
        "year": [1999.0, 2000.0],
        "hooks": [1200.0, 900.0],
        "catch": [3, np.nan],
        "vessel_name": ["Maru, 1", "007"],
        "32": [np.nan, 0.5],
    }
    pd.testing.assert_frame_equal(frame, pd.DataFrame(expected, pd.Index([4, 6], name="line")))


def test_other_columns_are_dropped_or_kept_as_text():
    assert list(read_records(text(LOGBOOK), numbers=["year"])) == ["year"]
    assert read_records(text(LOGBOOK), others="text")["Year"].tolist() == ["99", "00"]


def test_header_names():
    assert column_names(text(LOGBOOK)) == ["Year", "Vessel Name", "N_HOOKS", "catch", "32"]
    assert normalise(" Ｒelease_Year ") == normalise("release year")


@pytest.mark.parametrize(
    "content",
    [
        '"","area","n"\n"1","a",1\n"2","b",2',
        '"area","n"\n"4","a",1\n"9","b",2',
        "area n\n1 a 1\n2 b 2",
        'area,n,notes\na,1,"two\nlines"\nb,2,a 5" hook',
    ],
)
def test_row_names_and_quotes(content):
    assert read_records(text(content), numbers=["n"], text=["area"]).values.tolist() == [[1, "a"], [2, "b"]]


def test_another_column_can_show_the_decimal_mark():
    assert read_records(text("n;x\n1.234;0,5"), numbers=["n"])["n"].tolist() == [1234]
    assert read_records(text('n,x\n1.234,"1,2"\n2.345,all'), numbers=["n"])["n"].tolist() == [1.234, 2.345]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("area,x\na,1", "no column 'n' among 'area', 'x'"),
        ("area,n,N\na,1,2", "both 'n' and 'N'"),
        ("area,n\na,1\nb,", "line 3, column 'n': found a blank"),
        ("area,n\na,1\n,2", "line 3, column 'area': found a blank"),
        ("area,n\na,1\nb,two", "line 3, column 'n': found 'two'"),
        ("area,n\na,1\nTotal,2", "line 3, column 'n': the total is '2', but the records add up to 1"),
        ("area,n\n1,0,5\n2,1,5", "line 2: .* has 3 cells"),
        ("area,x,n\na,b,1\nfar north,b\na,b,1", "line 3: .* has 2 cells"),
    ],
)
def test_refusals(content, message):
    with pytest.raises(InputError, match=f"^t.csv.*{message}"):
        read_records(text(content), numbers=["n"], text=["area"])


@pytest.mark.parametrize(
    "odd",
    [
        *("", ",,", " , , ", "# note,,", "Source: x,,", "1999,a", "1999,a,1,2", "1999,a\n1999,a,1,2"),
        *('1999,"a,b",1', '1999,"a""b",1', '1999,"a\nb",1', '1999,a"b",1', '1999,"a,1', '"",a,1', "1999,a,x"),
    ],
)
def test_the_short_cut_for_large_files_changes_nothing(odd, monkeypatch):
    rows = [f'1999,"v{i}",{i / 8}\n' for i in range(4000)]
    file = text("".join(["year,vessel,n\n", *rows[:3600], odd + "\n", *rows[3600:]]))

    def outcome():
        try:
            return read_records(file, numbers=["year", "n"], text=["vessel"]).to_csv()
        except InputError as error:
            return str(error)

    quick = outcome()
    monkeypatch.setattr(Lines, "plain_blocks", lambda self, width, header: iter(()))
    assert quick == outcome()


@pytest.mark.parametrize("name", ["POPs.csv", "lf_assessment.csv", "GTs.csv"])
def test_ccsbt_tables(name):
    path = case("ccsbt_2026") / name
    frame, expected = read_records(InputFile.open(path), others="numbers"), pd.read_csv(path)
    assert list(frame) == list(expected)
    np.testing.assert_allclose(frame, expected, rtol=1e-14)


def test_a_long_column_of_repeated_values_keeps_its_order_and_lines():
    content = "area,n\n" + "a,1.5\nb,2\n" * 6000
    assert read_records(text(content), numbers=["n"])["n"].tolist() == [1.5, 2] * 6000
    with pytest.raises(InputError, match="line 12002, column 'n': found 'x'"):
        read_records(text(content + "c,x\n"), numbers=["n"])
