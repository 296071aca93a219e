"""A result's tables as CSV files and as a workbook, in which text stays text."""

import io
import math
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

# A spreadsheet runs a CSV cell that starts like this as a formula; a leading apostrophe prevents it.
FORMULA_START = ("=", "+", "-", "@", "\t", "\r", "'")
MOST_SHEET_ROWS = 50_000
TYPES = {"b": "bool", "i": "int64", "u": "int64", "f": "float64"}


def column_types(table: pd.DataFrame) -> list[str]:
    return [TYPES.get(dtype.kind, "str") for dtype in table.dtypes]


def _guarded(text: str) -> str:
    return "'" + text if text.startswith(FORMULA_START) else text


def write_csv(table: pd.DataFrame, path: Path) -> None:
    guarded = table.copy()
    for position, kind in enumerate(column_types(table)):
        if kind == "str":
            guarded.isetitem(position, table.iloc[:, position].fillna("").astype(str).map(_guarded))
    header = [_guarded(str(name)) for name in table.columns]
    guarded.to_csv(path, header=header, index=False, encoding="utf-8", lineterminator="\r\n")


def read_csv(content: bytes, types: list[str]) -> pd.DataFrame:
    """Read back what `write_csv` wrote, to the last bit."""
    cells = pd.read_csv(io.BytesIO(content), header=None, dtype=str, keep_default_na=False, skip_blank_lines=False)
    columns = []
    for position, kind in zip(cells.columns, types, strict=True):
        text = cells[position].iloc[1:]
        if kind == "str":
            columns.append(text.str.removeprefix("'"))
        elif kind == "bool":
            columns.append(text == "True")
        else:
            columns.append(text.mask(text == "", "nan").astype(object).astype(kind))
    table = pd.concat(columns, axis=1).reset_index(drop=True)
    return table.set_axis([name.removeprefix("'") for name in cells.iloc[0]], axis=1)


def write_workbook(tables: Mapping[str, pd.DataFrame], path: Path) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    def cell(sheet: Any, value: Any) -> Any:
        if isinstance(value, float) and not math.isfinite(value):
            return None if math.isnan(value) else str(value)
        if not isinstance(value, str):
            return value
        text = WriteOnlyCell(sheet, re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", "\ufffd", value))
        text.data_type = "s"  # never a formula
        return text

    book = Workbook(write_only=True)
    for name, table in tables.items():
        sheet = book.create_sheet(name[:31])
        if len(table) > MOST_SHEET_ROWS:
            sheet.append([f"This table has {len(table):,} rows: see tables/{name}.csv."])
            continue
        sheet.freeze_panes = "A2"
        for row in (map(str, table.columns), *table.itertuples(index=False)):
            sheet.append([cell(sheet, value) for value in row])
    book.save(path)
