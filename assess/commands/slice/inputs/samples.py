"""A fleet's samples, added up by stratum and bin."""

import numpy as np
import pandas as pd

from assess.commands.slice.inputs.fleet_rows import FleetRows
from assess.commands.slice.inputs.layouts import read_sizes
from assess.commands.slice.inputs.other_columns import account_for_others
from assess.commands.slice.inputs.strata import read_strata
from assess.io.files import InputFile
from assess.io.rows import refuse_rows
from assess.studies.slicing import Fleet
from vpa.catch_at_age.ageing import Samples


def read_samples(file: InputFile, fleet: Fleet, years: list[int] | None) -> tuple[Samples, list[str]]:
    """The samples that hold any fish, and notes on how they were read."""
    rows = FleetRows.of_sizes(file, fleet, fleet.strata, years)
    size_column = rows.find(fleet.measure)
    a_row_a_fish = size_column is not None and rows.find("count") is None
    if size_column is not None and a_row_a_fish:
        rows.leave_out_blanks(size_column, fleet.measure)
    strata = read_strata(rows, fleet.strata)
    if strata.empty:
        nothing = pd.DataFrame(index=pd.MultiIndex.from_frame(strata))
        return Samples(fleet.measure, nothing, np.empty(0), np.empty(0)), rows.notes
    sizes = read_sizes(rows, fleet, fleet.measure)
    account_for_others(rows, fleet.measure, has_counts=not a_row_a_fish)
    if size_column is None:
        _note_repeats(rows, strata, sizes["count"])
    sizes = sizes[sizes["count"] > 0]
    groups = [strata[key].loc[sizes.index].to_numpy() for key in strata]
    counts = sizes.groupby([*groups, "lower", "upper"])["count"].sum()
    counts = counts.unstack(["lower", "upper"], fill_value=0).sort_index(axis=1).sort_index()
    counts.index = pd.MultiIndex.from_frame(counts.index.to_frame(), names=list(strata))
    lower, upper = (counts.columns.get_level_values(edge).to_numpy(float) for edge in ("lower", "upper"))
    return Samples(fleet.measure, counts, lower, upper), rows.notes


def _note_repeats(rows: FleetRows, strata: pd.DataFrame, counts: pd.Series) -> None:
    """Samples of one stratum are added, which proportions cannot be."""
    repeated = strata.duplicated()
    if not repeated.any():
        return
    totals = counts.groupby("line").sum()
    if (counts % 1).any() and np.allclose(totals, 1, atol=0.01):
        problem = "a sample of {year} appears twice, as proportions. Give numbers of fish, which can be added."
        refuse_rows(rows.file, strata, repeated, problem)
    rows.notes.append(f"Rows of {rows.file.label} added to an earlier sample of their stratum: {repeated.sum():,}.")
