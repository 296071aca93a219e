"""Studies written on Windows."""

import pandas as pd
import pytest

import assess

CATCH = "year,1,2,3\n1990,50,40,30\n1991,55,42,28\n1992,52,41,33\n"
REST = 'stock.natural_mortality = 0.2\nmodel.method = "untuned"\nterminal."1-3" = { f = 0.4 }\n'


@pytest.fixture
def study(tmp_path):
    (tmp_path / "data" / "new").mkdir(parents=True)
    (tmp_path / "data" / "new" / "table.csv").write_text(CATCH)

    def write(lines, encoding="utf-8"):
        (tmp_path / "study.toml").write_text(f"{lines}\n{REST}", encoding=encoding)
        return tmp_path / "study.toml"

    return write


@pytest.mark.parametrize(
    "lines",
    [
        r"stock.catch = 'data\new\table.csv'",
        r'stock.catch = "data\\new\\table.csv"',
        r"stock.catch = '.\data/new\..\new\table.csv'",
        r"stock.catch = 'DATA\New\Table.CSV'",
        "folder = 'data\\new\\'\nstock.catch = 'table.csv'",
    ],
)
def test_a_windows_path_gives_the_same_numbers(study, lines):
    wanted = assess.vpa(study('stock.catch = "data/new/table.csv"'))
    found = assess.vpa(study(lines))
    pd.testing.assert_frame_equal(found.tables["numbers"], wanted.tables["numbers"])
    assert list(found.files) == ["inputs/table.csv"]


def test_a_path_given_by_set_and_a_nested_study(study, command, tmp_path):
    study("stock.catch = 'absent.csv'")
    assert command("vpa", "study.toml", "--set", r"stock.catch=data\new\table.csv", "--no-report")[0] == 0
    study(r"stock.catch = 'data\new\table.csv'")
    (tmp_path / "data" / "both.toml").write_text(r"results = ['..\study.toml', '..\Study.toml']" + "\nkind = 'compare'")
    assert len(assess.compare(tmp_path / "data" / "both.toml").parts) == 2


def test_a_sheet_of_a_workbook_in_other_capitals(study, tmp_path):
    table = pd.read_csv(tmp_path / "data" / "new" / "table.csv")
    table.to_excel(tmp_path / "data" / "book.xlsx", sheet_name="Catch", index=False)
    assert list(assess.vpa(study(r"stock.catch = 'data\BOOK.xlsx#Catch'")).files) == ["inputs/book.xlsx"]


def test_other_capitals_are_noted_and_two_candidates_refused(study, tmp_path):
    folder = tmp_path / "data" / "new"
    if (folder / "TABLE.csv").exists():
        pytest.skip("This file system ignores capitals.")
    source = study("stock.catch = 'data/new/TABLE.csv'")
    assert "table.csv: It was taken for TABLE.csv" in " ".join(assess.vpa(source).summary["notes"])
    (folder / "Table.csv").write_text(CATCH)
    with pytest.raises(assess.InputError, match="Table.csv and table.csv differ"):
        assess.vpa(source)


@pytest.mark.parametrize(
    ("lines", "named"),
    [
        (r'stock.catch = "data\catch.csv"', r'line 1: stock.catch = "data\catch.csv"'),
        (r'folder = "C:\Users\me"', "line 1"),
        ('folder = "data\\"', "line 1"),
        (r'stock.catch = "data\new\table.csv"', r'"data\new\table.csv"'),
        ('folder = "data\\new"\nstock.catch = "table.csv"', r'"data\new"'),
    ],
)
def test_backslashes_between_double_quotes_are_explained(study, lines, named):
    with pytest.raises(assess.InputError, match="Write / between folders.*single quotes") as refusal:
        assess.vpa(study(lines))
    assert named in str(refusal.value)


def test_a_drive_that_this_machine_lacks_is_named(study):
    with pytest.raises(assess.InputError, match="Windows drive Q:"):
        assess.vpa(study(r"stock.catch = 'Q:\data\table.csv'"))


@pytest.mark.parametrize(("key", "notes"), [("", 1), ('encoding = "big5"', 0)])
def test_a_study_in_a_code_page(study, key, notes):
    result = assess.vpa(study(f'title = "南方黑鮪"\nstock.catch = "data/new/table.csv"\n{key}', "big5"))
    assert result.summary["title"] == "南方黑鮪"
    assert len(result.summary.get("reading_notes", [])) == notes
