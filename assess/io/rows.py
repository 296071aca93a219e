"""Checks on the rows of a table of records, whose index is the line number."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from assess.io.files import InputFile
from vpa.errors import InputError


def refuse_rows(file: InputFile, table: pd.DataFrame, bad: pd.Series, problem: str) -> None:
    """Refuse the first bad row. `problem` may name the row's values, as in "{pairs:g} pairs"."""
    if bad.any():
        row = table[bad].head(1)
        raise InputError(f"{file.label}, line {row.index[0]}: {_filled(problem, row.to_dict('records')[0])}")


def _filled(problem: str, values: Mapping[Any, Any]) -> str:
    """Unlike `str.format`, this allows any name for a column, and leaves other braces as they are."""
    by_name = {str(name): value for name, value in values.items()}
    field = r"\{(" + "|".join(map(re.escape, by_name)) + r")(?::([,.0-9]*[dfg%]))?\}"
    return re.sub(field, lambda found: format(by_name[found[1]], found[2] or ""), problem)


def whole_numbers(file: InputFile, table: pd.DataFrame, columns: Sequence[str]) -> pd.DataFrame:
    """The table with these columns as integers, which they must already be in value."""
    for column in columns:
        bad = (table[column] % 1 != 0) | ~table[column].between(0, 1e15)
        refuse_rows(file, table, bad, f"{column} is {{{column}:g}}, and must be a whole number from 0 up.")
    return table.astype(dict.fromkeys(columns, "int64"))


def not_negative(file: InputFile, table: pd.DataFrame, columns: Sequence[str]) -> None:
    for column in columns:
        refuse_rows(file, table, table[column] < 0, f"{column} is {{{column}:g}}, and cannot be negative.")


def no_repeats(file: InputFile, table: pd.DataFrame, keys: Sequence[str]) -> None:
    described = ", ".join(f"{key} {{{key}}}" for key in keys)
    remedy = "Correct a mistyped label, or delete a copy. Add rows up only if they are parts of one catch or count."
    refuse_rows(file, table, table.duplicated(list(keys)), f"{described} appears twice. {remedy}")


def row_count(marked: pd.Series) -> str:
    return "1 row" if marked.sum() == 1 else f"{marked.sum():,} rows"
