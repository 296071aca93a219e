"""Years with two digits, in eras and as seasons."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from assess.io.years import is_full_year, parse_years, written_year
from vpa.errors import InputError

seeded = settings(derandomize=True, deadline=None)


def parse(cells, context="", future=False):
    notes = []
    cells = cells.split() if isinstance(cells, str) else cells
    return parse_years(cells, lambda i: f"cell {i}", notes.append, context=context, future=future).tolist(), notes


@pytest.mark.parametrize(
    "cell",
    (  # noqa: SIM905
        "1984|1984.0|X1984|１９８４年|1984년|FY1984|FY 1984|1984年度|1984*|1984¹|1984 (a)|1984p|(1984)|1984 (prov.)|"
        "1984 (Jan-Jun)|1984/85|1984-85|1984–1985|1984/5|X1984.85|1984/85*|1984/85 season|1984/85年漁期|"
        "1984 :|S59|S.59|Ｓ５９|昭和59|昭和59年度|"
        "昭59|昭和五十九年|Showa 59|Shōwa 59|S59/60|昭和59(1984)|1984 (S59)|59 (1984)|民國73年|"
        "Minguo 73|1984-01-01 00:00:00|31/12/1984|1984 1)|1984†"
    ).split("|"),
)
def test_spellings_of_one_year(cell):
    assert parse([cell])[0] == [1984]
    assert is_full_year(cell)


@pytest.mark.parametrize(
    "cell",
    ["1984-91", "1984/86", "1984.5", "19841", "l984", "198O", "S65", "H0", "1984 (S60)", "1905-06-06", "1-2", "19 84"],
)
def test_what_is_not_a_year(cell):
    assert written_year(cell) is None
    with pytest.raises(InputError, match="cell 1: found .* where a year should be"):
        parse(["1983", cell])


@pytest.mark.parametrize(
    ("cells", "context", "years"),
    [
        ("38 39 45", "", [1938, 1939, 1945]),
        ("49 50", "", [1949, 1950]),
        ("98 99 00 01", "", [1998, 1999, 2000, 2001]),
        ("99 0 1", "", [1999, 2000, 2001]),
        ("'98 '99", "", [1998, 1999]),
        ("98/99 99/00 00/01", "", [1998, 1999, 2000]),
        ("1999/00 2000/01 Feb-01 2002-03-01", "", [1999, 2000, 2001, 2002]),
        ("1898 99 00 1", "", [1898, 1899, 1900, 1901]),
        ("19 20 1921", "", [1919, 1920, 1921]),
        ("10 11", "Catches, 1910-11", [1910, 1911]),
        ("11 10", "Catches, 1910-11", [1911, 1910]),
        ("56 57", "昭和", [1981, 1982]),
        ("56 57", "年齢別漁獲尾数（昭和56～63年） 年", [1981, 1982]),
        ("56 57", "Catch, S56-57", [1981, 1982]),
        ("56 57", "Year (Showa)", [1981, 1982]),
        ("56 57", "Showa 56-57 (1981-82)", [1981, 1982]),
        ("56 57", "西暦", [1956, 1957]),
        ("56 57", "Table S10-12, processed", [1956, 1957]),
        ("56 57", "漁獲量 1956-57 (昭和60年刊)", [1956, 1957]),
        ("82 83", "Revised in 1993", [1982, 1983]),
        ("84 85", "出典: 平成5年度報告", [1984, 1985]),
        ("98 99 00 01", "平成20年度資源評価", [1998, 1999, 2000, 2001]),
        ("8 9", "平成8～9年 (出典 2008)", [1996, 1997]),
        ("1 2", "平成元年～2年", [1989, 1990]),
        ("73 74", "Catch of Taiwan (ROC)", [1973, 1974]),
        ("56 57", "Showa Maru", [1956, 1957]),
        ("73 74", "民國80年出版", None),
        ("01 02", "平成20年度資源評価", None),
        ("62 63 1 2", "昭和", [1987, 1988, 1989, 1990]),
        ("62 63 元 2", "昭和62年～平成2年", [1987, 1988, 1989, 1990]),
        ("2 3", "平成", [1990, 1991]),
        ("S62 63 H1 2", "", [1987, 1988, 1989, 1990]),
        ("62 63 平成元 2", "", [1987, 1988, 1989, 1990]),
        ("H2 1 63", "", [1990, 1989, 1988]),
        ("H30 令和元年 2", "", [2018, 2019, 2020]),
        ("明治44 大正元 2", "", [1911, 1912, 1913]),
        ("T14 15 S2", "", [1925, 1926, 1927]),
        ("S40 55", "", [1965, 1980]),
        ("63 63 H1 H1 2 63 H1 2", "昭和", [1988, 1988, 1989, 1989, 1990, 1988, 1989, 1990]),
        ("99 100 101", "民國", [2010, 2011, 2012]),
        ("73 74", "Year (ROC)", [1984, 1985]),
        ("56 57", "漁獲尾数 年", None),
        ("56年 57年", "", None),
        ("56 57", "Catch, 1981-82", None),
        ("56 57", "平成", None),
        ("2 3", "昭和 平成", None),
        ("1 2 3", "", None),
        ("99 100", "", None),
    ],
)
def test_runs_of_short_years_are_read_with_a_note_or_refused(cells, context, years):
    if years is None:
        with pytest.raises(InputError, match="is unclear. Write years with four digits"):
            parse(cells, context)
    else:
        found, notes = parse(cells, context)
        assert found == years
        assert notes


def test_only_projections_run_into_the_future():
    cells = [str(year) for year in range(20, 46)]
    assert parse(cells, future=True)[0] == list(range(2020, 2046))
    with pytest.raises(InputError, match="century"):
        parse(cells)
    assert parse("44 45", future=True)[0] == [1944, 1945]
    assert parse("2060 2061") == ([2060, 2061], [])


def test_notes_say_what_was_assumed():
    assert parse("S59/60 60/61*")[1] == [
        "Years were taken to be written by era, starting in Shōwa: 'S59/60' is 1984 and '60/61*' is 1985.",
        "Each season was given its first year: 'S59/60' is 1984.",
        "Marks and remarks on years were passed over: '60/61*'.",
    ]


@pytest.mark.parametrize("cell", ["S1", "M10", "R2", "84"])
def test_what_may_be_a_name_is_no_sure_year(cell):
    assert not is_full_year(cell)


@seeded
@given(
    first=st.integers(1927, 2022),
    count=st.integers(1, 29),
    names=st.sampled_from([("S", "H", "R"), ("昭和", "平成", "令和"), ("Showa ", "Heisei ", "Reiwa ")]),
    every=st.booleans(),
    backwards=st.booleans(),
)
def test_eras_named_on_every_year_or_only_where_they_change(first, count, names, every, backwards):
    years = sorted(range(first, min(first + count, 2025)), reverse=backwards)
    cells = []
    previous = None
    for year in years:
        era = (year >= 1989) + (year >= 2019)
        number = year - (1925, 1988, 2018)[era]
        cells.append(f"{names[era]}{number}" if every or era != previous else str(number))
        previous = era
    assert parse(cells)[0] == years


@seeded
@given(first=st.integers(1940, 2020), count=st.integers(1, 50), style=st.sampled_from(["{0:02}", "{0:02}/{1:02}"]))
def test_two_digits_give_back_past_years(first, count, style):
    years = list(range(first, min(first + count, 2025)))
    assert parse([style.format(year % 100, (year + 1) % 100) for year in years])[0] == years
