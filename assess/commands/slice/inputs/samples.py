"""A fleet's samples and catches, as read from its files."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from assess.io.files import InputFile
from assess.io.labels import normalise
from assess.io.levels import level, levels
from assess.io.records import column_names, read_records
from assess.io.rows import no_repeats, not_negative, refuse_rows, whole_numbers
from assess.io.yearly import read_yearly
from assess.studies.slicing import Fleet, Series
from assess.studies.study import Study
from vpa.arrays import Floats
from vpa.errors import InputError

PERIODS = {"month": 12, "quarter": 4, "season": 12}
COUNT_NAMES = ["number", "numbers", "frequency", "proportion", "n"]


@dataclass(frozen=True, eq=False)
class Samples:
    """One row of `counts` for each year, period and stratum, and one column for each bin or age."""

    counts: pd.DataFrame
    lower: Floats
    upper: Floats
    blanks: int


def read_samples(file: InputFile, fleet: Fleet) -> Samples:
    long = normalise(fleet.measure) in map(normalise, column_names(file))
    table = _read(file, fleet, [fleet.measure, "count"] * long, optional_strata=False)
    keys = [key for key in ("year", *PERIODS, *fleet.strata) if key in table]
    others = [name for name in table.columns if name not in (*keys, fleet.measure, "count")]
    labels = {name: _bin_label(name) for name in others}
    for name in [name for name in others if long or labels[name] is None][:1]:
        raise InputError(
            f"{file.label} has a column {name} that the study does not account for. Name it under the fleet's "
            "strata, select or ignore."
        )
    if long:
        not_negative(file, table, [fleet.measure, "count"])
        counts, blanks = table.pivot_table("count", keys, fleet.measure, "sum", fill_value=0, observed=True), 0
    else:
        refuse_rows(file, table, (table[others] < 0).any(axis=1), "a frequency in {year} is negative.")
        no_repeats(file, table, keys)
        counts = table.set_index(keys).rename(columns=labels).sort_index(axis=1).sort_index()
        counts, blanks = counts.fillna(0), int(counts.isna().sum().sum())
    bins = counts.columns.to_numpy(dtype=float)
    if not len(bins) or counts.columns.has_duplicates:
        raise InputError(f"{file.label} needs one column for each bin, or the columns {fleet.measure} and count.")
    counts.index = pd.MultiIndex.from_frame(counts.index.to_frame())
    return Samples(counts[counts.sum(axis=1) > 0], *_edges(file, fleet, bins), blanks)


def read_catch(study: Study, name: str, fleet: Fleet, sample_keys: list[str]) -> pd.Series:
    """Catch by the year, period and strata that it shares with the samples."""
    file = study.open(name)
    table = _read(file, fleet, [fleet.catch_column], optional_strata=True)
    table = table.rename(columns={fleet.catch_column: "catch"})
    not_negative(file, table, ["catch"])
    no_repeats(file, table, [key for key in ("year", *PERIODS, *fleet.strata) if key in table])
    catch = table.groupby([key for key in sample_keys if key in table], observed=True)["catch"].sum()
    catch.index = pd.MultiIndex.from_frame(catch.index.to_frame())
    years = catch.index.get_level_values("year")
    if fleet.multiplier:
        catch *= yearly(study, fleet.multiplier).reindex(years, fill_value=1).to_numpy()
    if fleet.unaccounted:
        extra, totals = yearly(study, fleet.unaccounted).reindex(years, fill_value=0).to_numpy(), catch.groupby("year")
        catch += extra * (catch / totals.transform("sum")).fillna(1 / totals.transform("size"))
    return catch


def yearly(study: Study, series: Series) -> pd.Series:
    return read_yearly(study.open(series.file), series.column)


def _read(file: InputFile, fleet: Fleet, values: list[str], optional_strata: bool) -> pd.DataFrame:
    """The selected rows. A catch file may lack the samples' strata, and its other columns are other fleets'."""
    ignored = [name for name in column_names(file) if normalise(name) in map(normalise, fleet.ignore)]
    labels = [*(name for name in fleet.strata if name not in PERIODS), *fleet.select]
    table = read_records(
        file,
        numbers=["year", *PERIODS, *values],
        text=[*labels, *ignored],
        optional=[*PERIODS, *labels * optional_strata],
        blank_ok=ignored,
        aliases={"count": [name for name in COUNT_NAMES if name not in map(normalise, ignored)]},
        others="drop" if optional_strata else "text" if values else "numbers",
    ).drop(columns=ignored)
    for name in [name for name in labels if name in table]:
        table[name] = levels(table[name]).astype(str)
        if name in fleet.select:
            table = table[table.pop(name) == level(fleet.select[name])]
    if table.empty:
        raise InputError(f"{file.label} has no rows for this fleet. Check its `select`.")
    periods = [name for name in PERIODS if name in table]
    table = whole_numbers(file, table, ["year", *periods])
    for name in periods:
        refuse_rows(
            file,
            table,
            ~table[name].between(1, PERIODS[name]),
            f"{name} is {{{name}}}; it counts from 1 to {PERIODS[name]}.",
        )
    return table.assign(quarter=(table["month"] + 2) // 3) if "month" in table else table


def _bin_label(header: str) -> float | None:
    found = re.fullmatch(r"(?:x|l|len|length|w|weight|age)?(\d+(?:[.,]\d+)?)(?:\+|cm|kg)?", normalise(header))
    return float(found[1].replace(",", ".")) if found else None


def _edges(file: InputFile, fleet: Fleet, labels: Floats) -> tuple[Floats, Floats]:
    if fleet.measure == "age":
        if (labels % 1).any() or labels.max() > 200:
            raise InputError(f"{file.label}: ages must be whole years, up to 200. Check the fleet's measure.")
        return labels, labels + 1
    gaps = np.diff(labels)
    if isinstance(fleet.bin_width, float | int):
        if (gaps < fleet.bin_width * (1 - 1e-9)).any():
            raise InputError(
                f"{file.label} has bins {gaps.min():g} apart, closer than bin_width = {fleet.bin_width:g}."
            )
        widths = np.full(len(labels), fleet.bin_width)
    elif len(gaps) and (np.allclose(gaps, gaps[0]) or (fleet.bin_width == "gaps" and fleet.bin_label != "middle")):
        widths = np.r_[gaps[0], gaps] if fleet.bin_label == "upper" else np.r_[gaps, gaps[-1]]
    else:
        raise InputError(
            f"The bins of {file.label} are not evenly spaced, so their width is unknown. Set bin_width to a number "
            'if empty bins are left out, or to "gaps" if each runs from one labelled edge to the next.'
        )
    lower = labels - widths * {"lower": 0, "middle": 0.5, "upper": 1}[fleet.bin_label]
    if (lower + widths <= 0).any():
        raise InputError(f"{file.label} has a bin that ends at 0. Check bin_label.")
    return np.maximum(lower, 0), lower + widths
