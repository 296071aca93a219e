"""The rows of one sheet of an .xlsx or .xls workbook, as text."""

from assess.io.workbook.sheets import is_workbook, sheet_names, sheet_rows

__all__ = ["is_workbook", "sheet_names", "sheet_rows"]
