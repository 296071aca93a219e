"""VPA-2BOX's report: its objective, and its tables of F and N."""

import math
import re
from dataclasses import dataclass

import pandas as pd

from assess.io.archives.free_format import as_number
from assess.io.files import InputFile
from assess.io.text import decode
from vpa.errors import InputError


@dataclass(frozen=True, eq=False)
class Report:
    objective: float
    fishing_mortality: pd.DataFrame
    numbers: pd.DataFrame


def read_report(file: InputFile) -> Report:
    text = decode(file)
    printed = re.search(r"Total objective function *= *(\S+)", text)
    objective = as_number(printed[1]) if printed else None
    f = _table(text, "TABLE 1. FISHING MORTALITY")
    if objective is None or f.empty:
        raise InputError("it holds no readable objective and table of F")
    return Report(objective, f, _table(text, "TABLE 2. ABUNDANCE"))


def _table(text: str, title: str) -> pd.DataFrame:
    """A row of ages, then a row for each year.

    Rows that are not whole are left out. The survivors' row is one: it has no recruits, and is no part of the fit.
    """
    ages: list[int] = []
    rows = {}
    for line in text.partition(title)[2].partition("TABLE")[0].split("\n")[1:]:
        words = line.split()
        if not words or not words[0].isdecimal():
            continue
        if not ages and all(word.isdecimal() for word in words):
            ages = [int(word) for word in words]
        elif len(words) == len(ages) + 1:
            values = [as_number(word) for word in words[1:]]  # a value too wide for its column is asterisks
            rows[int(words[0])] = [math.nan if value is None else value for value in values]
    return pd.DataFrame(list(rows.values()), list(rows), ages)
