"""The layouts peculiar to frasyr: rows without labels, one long table, and the report that out.vpa writes."""

import re
from pathlib import Path

import pandas as pd

from assess.io.ages import parse_ages, written_age
from assess.io.archives.frasyr.names import role_and_tag
from assess.io.cells import Grid, read_grid
from assess.io.files import InputFile
from assess.io.labels import normalise
from assess.io.numbers import is_blank
from assess.io.tables import read_age_table
from assess.io.text import decode
from assess.io.years import is_full_year, parse_years
from vpa.errors import InputError

HEAD_BYTES = 4000
HEAD_LINES = 10  # a title may stand above the header
SECTIONS = {
    "catch at age": "catch",
    "maturity at age": "maturity",
    "weight at age": "weight",
    "weight at age for biomass calculation": "weight",
    "weight at age for catch calculation": "catch_weight",
    "m at age": "natural_mortality",
    "fishing mortality at age": "fishing_mortality",
    "numbers at age": "numbers",
}


def _head(path: Path) -> str:
    """Enough to see ASCII words in any encoding."""
    try:
        with path.open("rb") as stream:
            return stream.read(HEAD_BYTES).replace(b"\0", b"").decode("ascii", "ignore").lower()
    except OSError:
        return ""


def is_long_table(path: Path) -> bool:
    lines = _head(path).splitlines()[:HEAD_LINES]
    return any({"year", "label", "age", "value"} <= set(re.findall(r"[a-z]+", line)) for line in lines)


def is_report(path: Path) -> bool:
    return bool(re.search(r'^"?# *catch at age', _head(path), re.MULTILINE)) and "vpa" in _head(path)


def age_frame(file: InputFile) -> pd.DataFrame:
    table = read_age_table(file, complete=False)
    return pd.DataFrame(table.values, table.years, table.ages)


def unlabelled_rows(file: InputFile) -> pd.DataFrame | None:
    """A table with only years across its top and no label on its rows, which are numbered from 0; else None."""
    grid = read_grid(file)
    if len(grid.header) < 2 or not all(map(is_full_year, grid.header)):
        return None
    years = parse_years(grid.header, grid.at_header)
    if len(set(years)) < len(years):
        raise InputError(f"{grid.at_header()}: a year is repeated. Give each year once.")
    return pd.DataFrame([_numbers(grid, position) for position in range(len(years))], years).sort_index()


def report_tables(file: InputFile) -> dict[str, pd.DataFrame]:
    """By role. Each table stands under a comment that names it."""
    lines = decode(file).split("\n")
    starts = [number for number, line in enumerate(lines) if line.lstrip('" ').startswith("#")]
    tables = {}
    for start, end in zip(starts, [*starts[1:], len(lines)], strict=True):
        role = SECTIONS.get(lines[start].strip('#",; \t').lower())
        if role in tables:
            raise InputError(f"{file.label}, line {start + 1}: a second run begins. Keep one run to a file.")
        if role:
            text = "\n" * (start + 1) + "\n".join(lines[start + 1 : end])  # so that an error has the file's line
            tables[role] = age_frame(InputFile(file.name, text.encode()))
    return tables


def long_tables(file: InputFile) -> tuple[dict[str, pd.DataFrame], list[str]]:
    """By role, from the columns year, label, fishery, age_0... and value; and the labels that have no role."""
    grid = read_grid(file)
    columns = {normalise(name): position for position, name in enumerate(grid.header)}
    at_age = [position for position, name in enumerate(grid.header) if written_age(name)]
    if not at_age or not {"year", "label", "value"} <= set(columns):
        raise InputError(f"{grid.at_header()}: a long table needs the columns year, label, age_0, age_1... and value.")
    ages, _ = parse_ages([grid.header[position] for position in at_age], grid.at_header)
    years = parse_years(grid.column(columns["year"]), grid.at_row)
    labels = pd.Series([label.strip().lower() for label in grid.column(columns["label"])])
    fisheries = grid.column(columns["fishery"]) if "fishery" in columns else [""] * len(years)
    series = pd.Series(["1" if is_blank(name) else name.strip() for name in fisheries])
    by_age = pd.DataFrame({age: _numbers(grid, position) for age, position in zip(ages, at_age, strict=True)})
    values = _numbers(grid, columns["value"])

    tables = {}
    roles = labels.map(_role_of_label)
    for role in roles.dropna().unique():
        rows = roles.index[roles == role]
        keys = pd.DataFrame({"year": years[rows], "series": series[rows] if role == "indices" else ""}, rows)
        if keys.duplicated().any():
            row = keys.duplicated().idxmax()
            raise InputError(
                f"{grid.at_row(row)}: a second row of {labels[row]} for {years[row]}. Give each year once."
            )
        if role == "indices":
            table = keys.assign(value=values[rows]).pivot(index="year", columns="series", values="value")
            tables[role] = table[keys["series"].unique()]
        else:
            tables[role] = by_age.loc[rows].set_axis(years[rows]).sort_index().sort_index(axis=1)
    return tables, list(labels[roles.isna()].unique())


def _role_of_label(label: str) -> str | None:
    role, tag = role_and_tag(f"{label}.csv")
    return None if tag else role


def _numbers(grid: Grid, position: int) -> pd.Series:
    return pd.Series(grid.numbers.read(grid.column(position), grid.at_row))
