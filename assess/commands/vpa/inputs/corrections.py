"""Corrections to transcribed tables, kept in a file of their own so that they stay visible."""

import numpy as np
import pandas as pd

from assess.io.files import InputFile
from assess.io.records import read_records
from vpa.errors import InputError

COLUMNS = ["table", "year", "age", "transcribed", "implied"]


def read_corrections(file: InputFile | None) -> pd.DataFrame:
    """The layout is that of `assess audit`'s suspects.csv."""
    if file is None:
        return pd.DataFrame(columns=COLUMNS)
    rows = read_records(file, text=["table"], numbers=["year", "age", "transcribed", "implied"])[COLUMNS]
    rows["table"] = rows["table"].str.lower()
    repeated = rows.duplicated(["table", "year", "age"])
    unusable = ~rows["table"].isin(["catch", "f", "n"]) | (rows["implied"] < 0) | repeated
    if unusable.any():
        line = rows.index[unusable][0]
        raise InputError(
            f"{file.label}, line {line}: a correction needs a table (catch, f or n), a cell that is not "
            "listed twice, and an implied value that is not negative."
        )
    return rows.astype({"year": int, "age": int})


def corrected(table: pd.DataFrame, corrections: pd.DataFrame, which: str, label: str) -> pd.DataFrame:
    """Apply the corrections to one table, each only if the cell holds what it says was transcribed."""
    table = table.copy()
    for row in corrections[corrections["table"] == which].itertuples():
        present = row.year in table.index and row.age in table.columns
        if not present or not np.isclose(table.loc[row.year, row.age], row.transcribed, rtol=1e-9, atol=0):
            found = f"{table.loc[row.year, row.age]:.10g}" if present else "no such cell"
            raise InputError(
                f"The corrections expect {row.transcribed:.10g} at age {row.age} in {row.year}, but {label} has "
                f"{found}. Check its year, age and value against the page. Remove it if the table is already "
                "corrected, or remove stock.corrections if these are other data."
            )
        table.loc[row.year, row.age] = row.implied
    return table
