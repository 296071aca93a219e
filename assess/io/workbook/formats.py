"""The sheets of .xlsx and .xls files, in one form."""

import io
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from assess.io.files import InputFile
from assess.io.workbook.shown import with_superscripts
from vpa.errors import InputError

MAX_UNPACKED_BYTES = 200_000_000

Cell = tuple[int, Any, str]
"""A cell's column, its value and its number format. Rows and columns count from 1."""


@dataclass
class Sheet:
    """Rows are read on demand. What is merged or hidden is known once they all have been."""

    title: str
    rows: Iterator[tuple[int, list[Cell]]] = field(init=False)
    merged: list[tuple[int, int, int]] = field(default_factory=list)  # column, first row, last row
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)


def xlsx_sheets(file: InputFile) -> list[Sheet]:
    from openpyxl import load_workbook

    with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
        size = sum(member.file_size for member in archive.infolist())
    if size > MAX_UNPACKED_BYTES:
        raise InputError(
            f"{file.label} unpacks to {size / 1e6:,.0f} MB; the limit is {MAX_UNPACKED_BYTES / 1e6:,.0f} MB. "
            "Save the sheet as CSV."
        )
    sheets = []
    for source in load_workbook(io.BytesIO(file.content), read_only=True, rich_text=True).worksheets:
        sheet = Sheet(source.title)
        sheet.rows = _xlsx_rows(file, source, sheet)
        sheets.append(sheet)
    return sheets


def _xlsx_rows(file: InputFile, source: Any, sheet: Sheet) -> Iterator[tuple[int, list[Cell]]]:
    # Of openpyxl's public readers, one holds every cell in memory and the other drops merges and superscripts.
    from openpyxl.cell.read_only import ReadOnlyCell
    from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

    class Parser(WorkSheetParser):
        def parse_cell(self, element: Any) -> Any:
            cell = super().parse_cell(element)
            # "str" marks a formula that gave empty text.
            if cell["value"] is None and cell["data_type"] != "str" and element.find(FORMULA_TAG) is not None:
                raise UnsavedFormulaError(
                    f"{file.label}, line {cell['row']}: the formula in {element.get('r')} has no saved value. "
                    "Open the workbook in a spreadsheet, recalculate it and save it."
                )
            return cell

    book = source.parent
    formats: dict[int, str] = {}
    with source._get_source() as xml:
        parser = Parser(
            xml, source._shared_strings, True, book.epoch, book._date_formats, book._timedelta_formats, rich_text=True
        )
        for line, cells in parser.parse():
            row = []
            for cell in cells:
                value, style = cell["value"], cell["style_id"]
                if style not in formats:
                    formats[style] = ReadOnlyCell(source, **cell).number_format or "General"
                row.append((cell["column"], _xlsx_text(value) if isinstance(value, list) else value, formats[style]))
            yield line, row
    if parser.merged_cells:
        sheet.merged = [(span.min_col, span.min_row, span.max_row) for span in parser.merged_cells.mergeCell]
    sheet.hidden_rows = {int(line) for line, row in parser.row_dimensions.items() if _is_hidden(row)}
    for column in filter(_is_hidden, parser.column_dimensions.values()):
        sheet.hidden_columns.update(range(int(column["min"]), min(int(column["max"]), 16_384) + 1))


class UnsavedFormulaError(InputError):
    """A formula that no spreadsheet has yet calculated."""


def _is_hidden(attributes: dict[str, str]) -> bool:
    return attributes.get("hidden") in ("1", "true")


def _xlsx_text(runs: list[Any]) -> str:
    return with_superscripts(
        (str(run), not isinstance(run, str) and run.font.vertAlign == "superscript") for run in runs
    )


def xls_sheets(file: InputFile) -> list[Sheet]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=file.content,
        formatting_info=True,
        ragged_rows=True,
        encoding_override=file.encoding,  # files from before Excel 97 are not in Unicode
        logfile=io.StringIO(),
    )
    sheets = []
    for source in book.sheets():
        sheet = Sheet(
            source.name,
            merged=[(left + 1, top + 1, bottom) for top, bottom, left, _ in source.merged_cells],
            hidden_rows={i + 1 for i, row in source.rowinfo_map.items() if row.hidden},
            hidden_columns={j + 1 for j, column in source.colinfo_map.items() if column.hidden},
        )
        sheet.rows = _xls_rows(book, source)
        sheets.append(sheet)
    return sheets


def _xls_rows(book: Any, source: Any) -> Iterator[tuple[int, list[Cell]]]:
    for i in range(source.nrows):
        row = []
        for j, cell in enumerate(source.row(i)):
            style = book.xf_list[cell.xf_index]
            number_format = book.format_map.get(style.format_key)
            if runs := source.rich_text_runlist_map.get((i, j)):
                value = _xls_text(book, cell.value, [(0, style.font_index), *runs])
            else:
                value = _xls_value(book, cell)
            row.append((j + 1, value, getattr(number_format, "format_str", None) or "General"))
        yield i + 1, row


def _xls_value(book: Any, cell: Any) -> Any:
    import xlrd

    if cell.ctype == xlrd.XL_CELL_DATE:
        return xlrd.xldate_as_datetime(cell.value, book.datemode)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code[cell.value]
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_NUMBER and cell.value.is_integer():
        return int(cell.value)
    return cell.value


def _xls_text(book: Any, text: str, runs: list[tuple[int, int]]) -> str:
    """`runs` has the position at which each run starts, and its font."""
    ends = [start for start, _ in runs[1:]] + [len(text)]
    return with_superscripts(
        (text[start:end], book.font_list[font].escapement == 1) for (start, font), end in zip(runs, ends, strict=True)
    )
