"""The rows of one sheet of an .xlsx workbook, as text."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from assess.io.files import InputFile
from assess.io.labels import normalise, quote
from vpa.errors import InputError

MAX_UNPACKED_BYTES = 200_000_000
MAX_SHEET_CELLS = 10_000_000
MAX_SHEET_ROWS = 1_048_576  # Excel's own limit

_FIXED_PLACES = re.compile(r"[#,]*0\.(0+)")


def is_workbook(file: InputFile) -> bool:
    return file.content.startswith(b"PK\x03\x04")


def sheet_names(file: InputFile) -> list[str]:
    """The sheets that hold anything."""
    from openpyxl import load_workbook

    with _readable(file):
        return [sheet.title for sheet in _filled_sheets(file, load_workbook(io.BytesIO(file.content), read_only=True))]


def sheet_rows(file: InputFile, most: int | None = None) -> list[tuple[int, list[str]]]:
    """The rows that hold anything, or the first `most` of them, with their numbers, all of one length."""
    with _readable(file):
        rows = _read(file, most)
    width = max((len(cells) for _, cells in rows), default=0)
    _check_cells(file, width * len(rows))
    return [(line, cells + [""] * (width - len(cells))) for line, cells in rows]


@contextmanager
def _readable(file: InputFile) -> Iterator[None]:
    try:
        _check_size(file)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl warns about styles and features that it drops
            yield
    except InputError:
        raise
    except Exception as error:  # a damaged workbook can fail anywhere in zipfile, zlib or the XML parser
        raise InputError(
            f"{file.label} is a zip archive but not a readable .xlsx workbook. "
            "Open it in a spreadsheet and save it as .xlsx or CSV."
        ) from error


def _check_size(file: InputFile) -> None:
    with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
        size = sum(member.file_size for member in archive.infolist())
    if size > MAX_UNPACKED_BYTES:
        raise InputError(
            f"{file.label} unpacks to {size / 1e6:,.0f} MB; the limit is {MAX_UNPACKED_BYTES / 1e6:,.0f} MB. "
            "Save the sheet as CSV."
        )


def _check_cells(file: InputFile, cells: int, rows: int = 0) -> None:
    if cells > MAX_SHEET_CELLS or rows > MAX_SHEET_ROWS:
        raise InputError(
            f"{file.label} spans more than the limit of {MAX_SHEET_CELLS:,} cells or "
            f"{MAX_SHEET_ROWS:,} rows. Delete unused rows and columns, or save the sheet as CSV."
        )


def _read(file: InputFile, most: int | None) -> list[tuple[int, list[str]]]:
    from openpyxl import load_workbook

    book = load_workbook(io.BytesIO(file.content), read_only=True)
    sheet = _choose_sheet(file, book)
    rows: dict[int, list[str]] = {}
    formulas: set[tuple[int, int]] = set()
    for line, cells in _rows(file, sheet):
        formulas.update((line, j) for j, cell in enumerate(cells) if cell.data_type == "f")
        if any(texts := [_text(cell) for cell in cells]):
            rows[line] = texts
        if len(rows) == most:
            break
    if formulas:  # openpyxl gives either formulas or their saved results, so these take a second pass
        book = load_workbook(io.BytesIO(file.content), read_only=True, data_only=True)
        for line, cells in _rows(file, book[sheet.title]):
            for j, cell in enumerate(cells):
                if (line, j) in formulas:
                    rows[line][j] = _result(file, cell)
    return list(rows.items())


def _choose_sheet(file: InputFile, book: Any) -> Any:
    if file.sheet is not None:
        sheets = [s for s in book.worksheets if s.title == file.sheet]
        sheets = sheets or [s for s in book.worksheets if normalise(s.title) == normalise(file.sheet)]
        if len(sheets) != 1:
            names = ", ".join(quote(s.title) for s in book.worksheets)
            raise InputError(f"{file.label}: there is no sheet {quote(file.sheet)}. Name one of {names}.")
        return sheets[0]
    sheets = _filled_sheets(file, book)
    if len(sheets) > 1:
        names = ", ".join(quote(s.title) for s in sheets)
        raise InputError(f"{file.label} has several sheets: {names}. Name one, as in {file.name}#{sheets[0].title}.")
    return (sheets or book.worksheets)[0]


def _filled_sheets(file: InputFile, book: Any) -> list[Any]:
    return [s for s in book.worksheets if any(_text(c) for _, cells in _rows(file, s) for c in cells)]


def _rows(file: InputFile, sheet: Any) -> Iterator[tuple[int, Any]]:
    sheet.reset_dimensions()  # some programs record too small a range, which would cut the table short
    count = 0
    for line, cells in enumerate(sheet.iter_rows(), start=1):
        count += len(cells)
        _check_cells(file, count, line)
        yield line, cells


def _result(file: InputFile, cell: Any) -> str:
    if cell.value is None and cell.data_type != "str":  # "str" marks a formula that gave empty text
        raise InputError(
            f"{file.label}, line {cell.row}: the formula in {cell.coordinate} has no saved value. "
            "Open the workbook in a spreadsheet, recalculate it and save it."
        )
    return _text(cell)


def _text(cell: Any) -> str:
    """A cell's full value, with the trailing zeros that its format shows."""
    if cell.value is None:
        return ""
    text = str(cell.value).replace("\0", " ").strip()
    if cell.data_type == "n" and "e" not in text and (fixed := _FIXED_PLACES.match(cell.number_format or "")):
        whole, _, places = text.partition(".")
        return f"{whole}.{places.ljust(len(fixed[1]), '0')}"
    return text
