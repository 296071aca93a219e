"""A sheet's cells, from .xlsx and .xls alike."""

import io
from datetime import datetime

import pytest
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

from assess.io.files import InputFile
from assess.io.levels import level
from assess.io.numbers import WORKBOOK, NumberReader
from assess.io.workbook import is_workbook, sheet_names, sheet_rows
from vpa.errors import InputError


def xlsx(rows, number_format="General", merged=(), hide=False):
    """A pair in a cell is text and its superscript. Merges are (top, bottom, left, right), from 0."""
    book, saved = Workbook(), io.BytesIO()
    sheet = book.active
    sheet.title = "catch"
    for i, row in enumerate(rows, start=1):
        for j, value in enumerate(row, start=1):
            if isinstance(value, tuple):
                value = CellRichText(value[0], TextBlock(InlineFont(vertAlign="superscript"), value[1]))
            sheet.cell(i, j, value).number_format = number_format
    for top, bottom, left, right in merged:
        sheet.merge_cells(start_row=top + 1, end_row=bottom + 1, start_column=left + 1, end_column=right + 1)
    sheet.row_dimensions[2].hidden = sheet.column_dimensions["B"].hidden = hide
    book.save(saved)
    return InputFile("t.xlsx", saved.getvalue())


def xls(rows, number_format="General", merged=(), hide=False):
    book, saved = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("catch", cell_overwrite_ok=True)
    for span in merged:
        sheet.merge(*span)
    for i, row in enumerate(rows):
        for j, value in enumerate(row):
            if isinstance(value, tuple):
                sheet.write_rich_text(i, j, [value[0], (value[1], xlwt.easyfont("escapement superscript"))])
            elif value == "#DIV/0!":
                sheet.row(i).set_cell_error(j, value)
            elif value is not None:
                sheet.write(i, j, value, xlwt.easyxf(num_format_str=number_format))
    sheet.row(1).hidden = sheet.col(1).hidden = hide
    book.save(saved)
    return InputFile("t.xls", saved.getvalue())


both = pytest.mark.parametrize("write", [xlsx, xls])


def cells(file):
    return [row for _, row in sheet_rows(file)]


def numbers(file):
    row = cells(file)[0]
    return NumberReader(WORKBOOK, lambda: [row], file.note).read(row, lambda j: f"t, cell {j}").tolist()


@both
def test_rows_keep_their_lines_and_their_values(write):
    file = write([["年", 1, 2.5], [], [True, "#DIV/0!"]])
    assert is_workbook(file)
    assert sheet_names(file) == ["catch"]
    assert sheet_rows(file) == [(1, ["年", "1", "2.5"]), (3, ["True", "#DIV/0!", ""])]
    assert not file.notes


@both
@pytest.mark.parametrize(
    ("value", "number_format", "text"),
    [
        (5, '0"+"', "5+"),
        (5, "0\\+", "5+"),
        (5, "0+", "5+"),
        (5, 'General"+"', "5+"),
        (5, '"Age "0" and over"', "Age 5 and over"),
        (5, '0"歳以上"', "5歳以上"),
        (5, '"≥"0', "≥5"),
        (5, '"5+"', "5+"),
        (5, '[>=5]0"+";0', "5+"),
        (4, '[>=5]0"+";0', "4"),
        (5, "+0;-0", "5"),
        (59, '"S"0', "S59"),
        (59, '"昭和"0"年"', "昭和59年"),
        (1, "00", "01"),
        (0.2, '[<1]"<1";0', "<1"),
        (12, '0" t"', "12"),
        (15340, "#,##0,", "15340"),
        (0.5, "0.000", "0.500"),
        (0.12345, "0.0", "0.12345"),
        (-2, "0.0;(0.0)", "-2.0"),
        (datetime(1984, 1, 1), "yyyy", "1984-01-01 00:00:00"),
    ],
)
def test_a_format_counts_only_where_it_changes_the_meaning(write, value, number_format, text):
    assert cells(write([[value]], number_format)) == [[text]]


@both
@pytest.mark.parametrize("number_format", ['0;-0;"-"', '_(* #,##0_);_(* (#,##0);_(* "-"??_);_(@_)', "0;-0;"])
def test_a_zero_shown_as_a_dash_is_zero(write, number_format):
    file = write([[0, 7]], number_format)
    assert numbers(file) == [0, 7]
    assert "were read as 0" in file.notes[0]


@both
def test_a_superscript_is_a_mark_and_not_a_digit(write):
    file = write([[("1675", "1"), ("7760", "a)"), ("12", "1,2")]])
    assert numbers(file) == [1675, 7760, 12]
    assert "'1675¹'" in file.notes[0]


@both
def test_labels_merged_down_are_repeated_but_values_are_not(write):
    rows = [["Year", "Age", None], [None, 1, 2], [84, 10, 20], [None, None, 30]]
    file = write(rows, merged=[(0, 1, 0, 0), (0, 0, 1, 2), (2, 3, 0, 0), (2, 3, 1, 1)])
    assert cells(file) == [["Year", "Age", ""], ["Year", "1", "2"], ["84", "10", "20"], ["84", "", "30"]]


@both
def test_what_is_hidden_is_read_and_noted(write):
    file = write([[1, 2], [3, 4]], hide=True)
    assert cells(file) == [["1", "2"], ["3", "4"]]
    assert [note.rpartition(": ")[2] for note in file.notes] == ["2.", "B."]


@both
@pytest.mark.parametrize("row", [["15.340", "935"], ["15.340", 12875], ["15.340*", 935.5], ["15,340", 1]])
def test_text_that_may_have_thousands_is_refused(write, row):
    with pytest.raises(InputError, match="cell 0: '15.340.?' could have a decimal mark or a thousands"):
        numbers(write([row]))


@both
@pytest.mark.parametrize(
    ("row", "values"),
    [
        ([15.345, 935], [15.345, 935]),
        (["15.340", "0.512"], [15.34, 0.512]),
        (["15.340", "1.234.567", 2.125], [15340, 1234567, 2.125]),
        (["15.340", "2,5", 2.125], [15340, 2.5, 2.125]),
        (["15,340", "1,234.5"], [15340, 1234.5]),
    ],
)
def test_other_text_settles_the_separator_and_true_numbers_need_none(write, row, values):
    assert numbers(write([row])) == values


def test_a_label_that_looks_like_thousands_stays_as_written():
    assert level(cells(xlsx([["4.100"]]))[0][0]) == "4.100"


@both
def test_an_error_is_named(write):
    with pytest.raises(InputError, match="cell 1: '#DIV/0!' is a spreadsheet's error"):
        numbers(write([[1, "#DIV/0!"]]))


def test_a_damaged_xls_is_refused():
    with pytest.raises(InputError, match="t.xls is not a readable .xls"):
        sheet_rows(InputFile("t.xls", xls([[1]]).content[:600]))


def test_a_formula_without_a_value_blocks_only_its_own_sheet():
    book, saved = Workbook(), io.BytesIO()
    book.active.append(["=1+1"])
    book.create_sheet("catch").append([7])
    book.save(saved)
    assert sheet_names(InputFile("t.xlsx", saved.getvalue())) == ["Sheet", "catch"]
    assert cells(InputFile("t.xlsx", saved.getvalue(), "catch")) == [["7"]]


@both
@settings(derandomize=True, max_examples=25, deadline=None)
@given(
    thousandths=st.lists(st.integers(-(10**9), 10**9), min_size=1, max_size=8),
    number_format=st.sampled_from(["General", "0", "00", "0.000", "#,##0", "0.00E+00", "0%", '0.0" kg"', "# ?/?"]),
)
def test_no_format_changes_a_true_number(write, thousandths, number_format):
    values = [each / 1000 for each in thousandths]
    assert numbers(write([values], number_format)) == values
