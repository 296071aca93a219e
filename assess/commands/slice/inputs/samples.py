"""A fleet's samples: a column for each bin (wide), or a row for each (long)."""

import re

import numpy as np
import pandas as pd

from assess.commands.slice.inputs.fleet_rows import read_fleet_rows, stratum_columns
from assess.io.files import InputFile
from assess.io.labels import normalise
from assess.io.records import column_names
from assess.io.rows import no_repeats, not_negative, refuse_rows
from assess.studies.slicing import Fleet
from vpa.arrays import Floats
from vpa.catch_at_age.ageing import Samples
from vpa.errors import InputError


def read_samples(file: InputFile, fleet: Fleet) -> tuple[Samples, int]:
    """The samples that hold any fish, and how many blank frequencies were read as none."""
    is_long = normalise(fleet.measure) in map(normalise, column_names(file))
    values = [fleet.measure, "count"] if is_long else []
    table = read_fleet_rows(file, fleet, values, is_catch=False)
    keys = stratum_columns(table, fleet)
    others = [name for name in table.columns if name not in (*keys, fleet.measure, "count")]
    labels = {name: _bin_label(name) for name in others}
    unexplained = [name for name in others if is_long or labels[name] is None]
    if unexplained:
        raise InputError(
            f"{file.label} has a column {unexplained[0]} that the study does not account for. "
            "Name it under the fleet's strata, select or ignore."
        )
    if is_long:
        not_negative(file, table, values)
        counts = table.pivot_table("count", keys, fleet.measure, "sum", fill_value=0, observed=True)
        blanks = 0
    else:
        refuse_rows(file, table, (table[others] < 0).any(axis=1), "a frequency in {year} is negative.")
        no_repeats(file, table, keys)
        counts = table.set_index(keys).rename(columns=labels).sort_index(axis=1).sort_index()
        blanks = int(counts.isna().sum().sum())
        counts = counts.fillna(0)
    bins = counts.columns.to_numpy(dtype=float)
    if not len(bins) or counts.columns.has_duplicates:
        raise InputError(f"{file.label} needs one column for each bin, or the columns {fleet.measure} and count.")
    counts.index = pd.MultiIndex.from_frame(counts.index.to_frame())
    lower, upper = _edges(file, fleet, bins)
    return Samples(fleet.measure, counts[counts.sum(axis=1) > 0], lower, upper), blanks


def _bin_label(header: str) -> float | None:
    """The number in a header such as 110, L110, 110cm or 20+."""
    found = re.fullmatch(r"(?:x|l|len|length|w|weight|age)?(\d+(?:[.,]\d+)?)(?:\+|cm|kg)?", normalise(header))
    return float(found[1].replace(",", ".")) if found else None


def _edges(file: InputFile, fleet: Fleet, labels: Floats) -> tuple[Floats, Floats]:
    if fleet.measure == "age":
        if (labels % 1).any() or labels.max() > 200:
            raise InputError(f"{file.label}: ages must be whole years, up to 200. Check the fleet's measure.")
        return labels, labels + 1
    widths = _widths(file, fleet, labels)
    lower = labels - widths * {"lower": 0, "middle": 0.5, "upper": 1}[fleet.bin_label]
    if (lower + widths <= 0).any():
        raise InputError(f"{file.label} has a bin that ends at 0. Check bin_label.")
    return np.maximum(lower, 0), lower + widths


def _widths(file: InputFile, fleet: Fleet, labels: Floats) -> Floats:
    gaps = np.diff(labels)
    if isinstance(fleet.bin_width, float | int):
        if (gaps < fleet.bin_width * (1 - 1e-9)).any():
            raise InputError(
                f"{file.label} has bins {gaps.min():g} apart, closer than bin_width = {fleet.bin_width:g}."
            )
        return np.full(len(labels), fleet.bin_width)
    edge_to_edge = fleet.bin_width == "gaps" and fleet.bin_label != "middle"
    if len(gaps) and (edge_to_edge or np.allclose(gaps, gaps[0])):
        return np.r_[gaps[0], gaps] if fleet.bin_label == "upper" else np.r_[gaps, gaps[-1]]
    raise InputError(
        f"The bins of {file.label} are not evenly spaced, so their width is unknown. Set bin_width to a number "
        'if empty bins are left out, or to "gaps" if each runs from one labelled edge to the next.'
    )
