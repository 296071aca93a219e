"""The program's stored results: the .OUT report, and the .RDAT list, which is searched as text and never run."""

import math
import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from assess.io.archives.free_format import as_number
from assess.io.files import InputFile
from assess.io.text import decode
from vpa.errors import InputError

R_VECTOR = r"c\(([^()]*)\)"
RDAT_RULES = {"Heinke": "heincke", "Heincke": "heincke", "Average": "mean_f"}


@dataclass(frozen=True, eq=False)
class Stored:
    numbers: pd.DataFrame  # to the year after the last catch
    fishing_mortality: pd.DataFrame
    sum_of_squares: float | None
    oldest_rule: str | None
    survivors: dict[int, float] = field(default_factory=dict)  # the estimates, by age
    index_values: pd.DataFrame | None = None  # by year and the index's number


def read_rdat(file: InputFile) -> Stored:
    text = decode(file)
    numbers = _r_matrix(text, "stocknumbers")
    f = _r_matrix(text, "fcalc")
    if numbers is None or f is None:
        raise InputError("it holds no readable stocknumbers and fcalc")
    residuals = _r_matrix(text, "surveyresids")  # already multiplied by the survey factors
    squares = None if residuals is None else float(np.nansum(residuals**2))
    method = re.search(r"\bfoldmethod\s*=\s*['\"](\w+)", text)
    rule = RDAT_RULES.get(method[1]) if method else None
    return Stored(numbers, f, squares, rule, numbers.iloc[-1].dropna().to_dict(), _r_matrix(text, "surveyobs"))


def _r_matrix(text: str, name: str) -> pd.DataFrame | None:
    """A matrix stored by column, whose rows and columns are labelled with whole numbers."""
    labels = rf"\.Dimnames\s*=\s*list\(\s*{R_VECTOR},\s*{R_VECTOR}"
    match = re.search(rf"\b{name}\s*=\s*structure\({R_VECTOR},\s*\.Dim\s*=\s*{R_VECTOR},\s*{labels}", text)
    if match is None:
        return None
    values = [_number_or_nan(word.strip()) for word in match[1].split(",")]
    rows, columns = (list(map(int, re.findall(r"\d{1,4}", labelled))) for labelled in (match[3], match[4]))
    if len(values) != len(rows) * len(columns):
        return None
    return pd.DataFrame(np.reshape(values, (len(columns), len(rows))).T, rows, columns)


def _number_or_nan(word: str) -> float:
    value = as_number(word)
    return math.nan if value is None else value


def read_report(file: InputFile) -> Stored:
    text = decode(file)
    numbers = _printed_table(text, "JAN-1 Population Numbers")
    f = _printed_table(text, "Fishing Mortality Calculated")
    if numbers.empty or f.empty:
        raise InputError("it holds no readable tables of N and F")
    squares = re.search(r"Residual Sum of Squares\s*=\s*(\S+)", text)
    method = re.search(r"- (.*) Used in F-Oldest Calculation", text)
    rule = None
    if method and "Hein" in method[1]:
        rule = "heincke"
    elif method and "Arithmetic" in method[1]:
        rule = "mean_f"
    survivors = numbers.iloc[-1].dropna().to_dict() | _printed_estimates(text)
    return Stored(numbers, f, as_number(squares[1]) if squares else None, rule, survivors)


def _printed_estimates(text: str) -> dict[int, float]:
    """These have more digits than the table of N."""
    table = re.search(r"Age +Stock Predicted.*\n([\d\s.E+-]*)", text)
    if table is None:
        return {}
    return {int(age): float(n) for age, n in re.findall(r"^ *(\d{1,3}) +(\d+\.\d*) ", table[1], re.MULTILINE)}


def _printed_table(text: str, title: str) -> pd.DataFrame:
    """Printed a few years at a time, with ages down the page. It ends at the next title."""
    cells: dict[int, dict[int, float]] = {}
    years: list[int] = []
    for line in text.partition(title)[2].split("\n")[1:]:
        first, *rest = line.split() or ["_"]
        if first == "AGE" and all(word.isdecimal() for word in rest):
            years = [int(word) for word in rest]
        elif first.isdecimal() and len(rest) == len(years):
            for year, word in zip(years, rest, strict=True):
                cells.setdefault(year, {})[int(first)] = _number_or_nan(word)
        elif first[0].isalpha() and first != "Total" and title not in line:
            break
    return pd.DataFrame(cells).T.sort_index()
