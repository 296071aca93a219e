"""The monitoring series, in the CCSBT's layouts or in our plain ones."""

import numpy as np
import pandas as pd

from assess.io.files import InputFile
from assess.io.labels import normalise
from assess.io.records import read_records
from assess.io.rows import no_repeats, not_negative, refuse_rows, whole_numbers
from assess.io.tables import read_series
from vpa.errors import InputError

ALIASES = {
    "year": ["release_year", "RelYear"],
    "age": ["RelAge", "cohort age", "CaptureAge", "capture_age"],
    "released": ["Nrel", "N releases", "releases"],
    "scanned": ["Nsam", "N harvest", "scans"],
    "matches": ["Nmatch", "N matches"],
    "estimate": ["abundance"],
    "comparisons": ["Comps", "nC"],
    "pairs": ["NPOPs", "nK"],
}


def read_cpue(file: InputFile, column: str | None, last_year: int) -> pd.Series:
    """The named column; or the only one; or `cpue`, `index`, or the vintage that ends in `last_year`."""
    table = read_series(file)
    names = {normalise(name): name for name in table.columns}
    if column:
        wanted = [column]
    elif len(names) == 1:
        wanted = list(table.columns)
    else:
        wanted = ["cpue", "index", f"to{last_year}"]
    found = [names[normalise(name)] for name in wanted if normalise(name) in names]
    if not found:
        raise InputError(
            f"{file.label} has the series {', '.join(table.columns)}. Name the CPUE series with cpue_column."
        )
    series = table[found[0]].dropna()
    bad = series[series <= 0]
    if len(bad):
        year, value = bad.index[0], bad.iloc[0]
        raise InputError(f"{file.label}: CPUE is {value:g} in {year}. It must be positive; leave a missing year blank.")
    return series


def read_gene_tagging(file: InputFile) -> pd.DataFrame:
    """Year, matches, and either released and scanned or an estimate. A row of blanks is a missing year."""
    counts = ["released", "scanned", "matches", "estimate", "cv"]
    table = read_records(
        file, numbers=["year", "age", *counts], optional=["age", *counts], blank_ok=counts, aliases=ALIASES
    )
    table = whole_numbers(file, table.reindex(columns=["year", "age", *counts]), ["year"])
    no_repeats(file, table, ["year"])
    not_negative(file, table, counts)
    refuse_rows(file, table, table["age"].fillna(2) != 2, "the release age is {age:g}; the procedure uses age 2.")
    table = table.dropna(how="all", subset=counts)
    table["matches"] = table["matches"].fillna(table["cv"].where(table["cv"] > 0) ** -2)
    counted = table[["released", "scanned"]].notna().all(axis=1)
    unusable = table["matches"].isna() | ~(counted | table["estimate"].notna() | (table["matches"] == 0))
    refuse_rows(
        file, table, unusable, "{year} needs released, scanned and matches, or an estimate with matches or a cv."
    )
    too_many = table["matches"] > table[["released", "scanned"]].min(axis=1)
    refuse_rows(file, table, too_many, "{year} has {matches:g} matches, more than the fish released or scanned.")
    in_millions = ~counted & (table["estimate"] < np.maximum(table["matches"], 1000))
    refuse_rows(file, table, in_millions, "the estimate for {year} is {estimate:g}. Give it in fish, not in millions.")
    return table.drop(columns=["age", "cv"])


def _checked_pairs(file: InputFile, table: pd.DataFrame, years: list[str]) -> pd.DataFrame:
    table = whole_numbers(file, table, [*years, "pairs"])
    for column in years:
        refuse_rows(file, table, ~table[column].between(1900, 2200), f"{column} is {{{column}}}. Write years in full.")
    not_negative(file, table, ["comparisons"])
    problem = "there are {pairs} pairs but only {comparisons:g} comparisons. Check that the columns are not swapped."
    refuse_rows(file, table, table["pairs"] > table["comparisons"], problem)
    return table


def read_half_siblings(file: InputFile) -> pd.DataFrame:
    """cohort1 (the older), cohort2, comparisons, pairs."""
    cohorts = ["cohort1", "cohort2"]
    table = _checked_pairs(
        file, read_records(file, numbers=[*cohorts, "comparisons", "pairs"], aliases=ALIASES), cohorts
    )
    table[cohorts] = np.sort(table[cohorts].to_numpy(), axis=1)
    no_repeats(file, table, cohorts)
    return table


def read_parent_offspring(file: InputFile) -> pd.DataFrame:
    """cohort, capture_year, comparisons, pairs, and the adults' age or length_bin; both are NaN for pooled rows."""
    covariates = ["age", "length_bin", "CaptureCov", "CaptureSwitch"]
    numbers = ["cohort", "capture_year", "comparisons", "pairs", *covariates]
    table = read_records(file, numbers=numbers, optional=covariates, blank_ok=covariates[:2], aliases=ALIASES)
    if ("CaptureCov" in table) != ("CaptureSwitch" in table):
        raise InputError(f"{file.label} needs both CaptureCov and CaptureSwitch, to tell ages from lengths.")
    if "CaptureCov" in table:
        switch = table["CaptureSwitch"]
        refuse_rows(file, table, ~switch.isin([0, 1]), "CaptureSwitch is {CaptureSwitch:g}: use 0 (age) or 1 (length).")
        table["age"], table["length_bin"] = (table["CaptureCov"].where(switch == value) for value in (0, 1))
    table = _checked_pairs(file, table.reindex(columns=numbers[:6]), ["cohort", "capture_year"])
    bad_age = table["age"].notna() & ~table["age"].isin(range(101))
    refuse_rows(file, table, bad_age, "the adult's age is {age:g}. Give whole years, up to 100.")
    return table
