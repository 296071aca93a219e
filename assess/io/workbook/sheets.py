"""Choosing a sheet, and its rows as a reader of the sheet would take them."""

import re
import warnings
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from assess.io.files import InputFile
from assess.io.labels import normalise, quote
from assess.io.numbers import doubtful_texts, is_value
from assess.io.workbook.formats import Sheet, UnsavedFormulaError, xls_sheets, xlsx_sheets
from assess.io.workbook.shown import hides_zero, number_shown
from assess.io.years import is_full_year
from vpa.errors import InputError

MAX_SHEET_CELLS = 10_000_000
MAX_SHEET_ROWS = 1_048_576  # Excel's own limit

_XLSX = b"PK\x03\x04"
_XLS = (b"\xd0\xcf\x11\xe0", b"\x09\x00\x04\x00", b"\x09\x02\x06\x00", b"\x09\x04\x06\x00")  # Excel 5 on; 2, 3 and 4

Rows = dict[int, list[str]]


def is_workbook(file: InputFile) -> bool:
    return file.content.startswith((_XLSX, *_XLS))


def sheet_names(file: InputFile) -> list[str]:
    """The sheets that hold anything."""
    with _readable(file):
        return [sheet.title for sheet in _sheets(file) if _is_filled(sheet)]


def sheet_rows(file: InputFile, most: int | None = None) -> list[tuple[int, list[str]]]:
    """The rows that hold anything, or the first `most` of them, with their numbers, all of one length."""
    with _readable(file):
        sheet = _choose_sheet(file)
        rows = _read(file, sheet, most)
    width = max(map(len, rows.values()), default=0)
    _check_cells(file, width * len(rows))
    for cells in rows.values():
        cells.extend([""] * (width - len(cells)))
    _repeat_merged_labels(rows, sheet)
    _note_hidden(file, rows, sheet)
    return list(rows.items())


@contextmanager
def _readable(file: InputFile) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl warns about styles and features that it drops
            yield
    except InputError:
        raise
    except Exception as error:  # a damaged workbook can fail anywhere in the libraries that unpack and parse it
        if file.content.startswith(_XLSX):
            found = "a zip archive but not a readable .xlsx workbook"
        else:
            found = "not a readable .xls workbook: it is damaged, has a password or is another kind of document"
        raise InputError(f"{file.label} is {found}. Open it in a spreadsheet and save it as .xlsx or CSV.") from error


def _sheets(file: InputFile) -> list[Sheet]:
    return xlsx_sheets(file) if file.content.startswith(_XLSX) else xls_sheets(file)


def _is_filled(sheet: Sheet) -> bool:
    try:
        return any(value is not None and str(value).strip() for _, cells in sheet.rows for _, value, _ in cells)
    except UnsavedFormulaError:  # which is a fault only in the sheet that is read
        return True


def _choose_sheet(file: InputFile) -> Sheet:
    sheets = {sheet.title: sheet for sheet in _sheets(file)}
    if file.sheet is not None:
        titles = [file.sheet] if file.sheet in sheets else [t for t in sheets if normalise(t) == normalise(file.sheet)]
        if len(titles) != 1:
            names = ", ".join(map(quote, sheets))
            raise InputError(f"{file.label}: there is no sheet {quote(file.sheet)}. Name one of {names}.")
        return sheets[titles[0]]
    titles = sheet_names(file) if len(sheets) > 1 else []
    if len(titles) > 1:
        names = ", ".join(map(quote, titles))
        raise InputError(f"{file.label} has several sheets: {names}. Name one, as in {file.name}#{titles[0]}.")
    return sheets[(titles or list(sheets))[0]]


def _check_cells(file: InputFile, cells: int, rows: int = 0) -> None:
    if cells > MAX_SHEET_CELLS or rows > MAX_SHEET_ROWS:
        raise InputError(
            f"{file.label} spans more than the limit of {MAX_SHEET_CELLS:,} cells or "
            f"{MAX_SHEET_ROWS:,} rows. Delete unused rows and columns, or save the sheet as CSV."
        )


def _read(file: InputFile, sheet: Sheet, most: int | None) -> Rows:
    rows: Rows = {}
    typed: list[tuple[list[str], int]] = []  # where there is text that could be a number with a separator
    zero_formats = set()
    count = 0
    for line, cells in sheet.rows:
        texts = [""] * max((column for column, _, _ in cells), default=0)
        count += len(texts)
        _check_cells(file, count, line)
        for column, value, number_format in cells:
            if type(value) in (int, float):
                texts[column - 1] = number_shown(value, number_format)
                if value == 0:
                    zero_formats.add(number_format)
            elif value is not None:
                texts[column - 1] = str(value).replace("\0", " ").strip()
                if re.search("[.,．，]", texts[column - 1]):
                    typed.append((texts, column - 1))
        if any(texts):
            rows[line] = texts
        if len(rows) == most:
            break
    doubtful = doubtful_texts({texts[j] for texts, j in typed})
    for texts, j in typed:
        texts[j] = doubtful.get(texts[j], texts[j])
    if any(map(hides_zero, zero_formats)):
        file.note(f"Zeros that the sheet {quote(sheet.title)} shows as dashes or blanks were read as 0.")
    return rows


def _repeat_merged_labels(rows: Rows, sheet: Sheet) -> None:
    """A label merged down stands for each of its rows. A value does not: it would be counted twice."""
    lines = sorted(rows)
    for column, first, last in sheet.merged:
        if first not in rows or column > len(rows[first]):
            continue
        label = rows[first][column - 1]
        if is_value(label) and not is_full_year(label) and any(rows[first][: column - 1]):
            continue
        for line in lines[bisect_right(lines, first) : bisect_right(lines, last)]:
            rows[line][column - 1] = label


def _note_hidden(file: InputFile, rows: Rows, sheet: Sheet) -> None:
    from openpyxl.utils import get_column_letter

    lines = sorted(sheet.hidden_rows & rows.keys())
    width = max(map(len, rows.values()), default=0)
    columns = [j for j in sorted(sheet.hidden_columns) if j <= width and any(row[j - 1] for row in rows.values())]
    for what, names in (("rows", map(str, lines)), ("columns", map(get_column_letter, columns))):
        if listed := _listed(names):
            file.note(f"Hidden {what} of the sheet {quote(sheet.title)} were read like the others: {listed}.")


def _listed(names: Iterable[str]) -> str:
    every = list(names)
    return ", ".join(every[:10]) + (", …" if len(every) > 10 else "")
