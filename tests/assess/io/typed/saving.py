"""Rows of cells saved as people save them: as text of several kinds, and as new and old workbooks."""

import csv
import io
import re

import openpyxl
import xlwt
from hypothesis import strategies as st

from assess.io.files import InputFile


def delimited(rows, separator):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    return text.getvalue()


def exported(rows):
    """As a spreadsheet exports a table that starts in its second column: every row has all the commas."""
    width = max(map(len, rows))
    return delimited([["", *row, *("" for _ in range(width - len(row)))] for row in rows], ",")


def aligned(rows, gap="   ", rule=""):
    """Fixed columns, with a rule above and below the table if one is given. A row of one cell is prose."""
    table = [i for i, row in enumerate(rows) if len(row) > 1]
    width = max(len(str(cell)) for i in table for cell in rows[i])
    lines = [gap.join(str(cell).rjust(width) for cell in row) if len(row) > 1 else row[0] for row in rows]
    if rule:
        ruled = rule * len(lines[table[0]])
        lines.insert(table[-1] + 1, ruled)
        lines.insert(table[0], ruled)
    return "\n".join(lines) + "\n"


def grouped(rows, mark):
    """With a mark between the thousands, but for numbers small enough to be years."""

    def shown(cell):
        return f"{cell:,}".replace(",", mark) if isinstance(cell, int) and cell > 2500 else cell

    return [[shown(cell) for cell in row] for row in rows]


DELIMITED = {
    "commas": lambda rows: delimited(rows, ","),
    "semicolons": lambda rows: delimited(rows, ";"),
    "tabs": lambda rows: delimited(rows, "\t"),
    "exported": exported,
    "quoted thousands": lambda rows: delimited(grouped(rows, ","), ","),
    "spaced thousands": lambda rows: delimited(grouped(rows, "\u00a0"), ";"),
    "bars": lambda rows: aligned(rows, gap=" | ", rule="-"),
}
TEXTS = DELIMITED | {"aligned": aligned, "ruled": lambda rows: aligned(rows, rule="=")}
WORKBOOKS = ["xlsx", "xls"]
any_format = st.sampled_from([*TEXTS, *WORKBOOKS])


def save(rows, kind, encoding="utf-8"):
    if kind in TEXTS:
        return InputFile("typed.txt", TEXTS[kind](rows).encode(encoding))
    content = io.BytesIO()
    book = new_workbook(rows) if kind == "xlsx" else old_workbook(rows)
    book.save(content)
    return InputFile(f"typed.{kind}", content.getvalue())


def sheet_cells(rows):
    """Row, first and last column, value and format. Prose and spanning headers are merged cells."""
    width = max(map(len, rows))
    for i, row in enumerate(rows):
        filled = [j for j, cell in enumerate(row) if cell != ""]
        for j in filled:
            last = width - 1 if j == filled[-1] and j <= 1 else j
            if re.fullmatch(r"\d+\+", str(row[j])):
                yield i, j, last, int(row[j][:-1]), '0"+"'
            else:
                yield i, j, last, row[j], "General"


def new_workbook(rows):
    book = openpyxl.Workbook()
    for row, first, last, value, shown in sheet_cells(rows):
        book.active.cell(row + 1, first + 1, value).number_format = shown
        if last > first:
            book.active.merge_cells(start_row=row + 1, end_row=row + 1, start_column=first + 1, end_column=last + 1)
    return book


def old_workbook(rows):
    book = xlwt.Workbook(style_compression=2)
    sheet = book.add_sheet("Sheet1")
    for row, first, last, value, shown in sheet_cells(rows):
        style = xlwt.easyxf(num_format_str=shown)
        if last > first:
            sheet.write_merge(row, row, first, last, value, style)
        else:
            sheet.write(row, first, value, style)
    return book
