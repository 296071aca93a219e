"""The tables of a CPUE result."""

import numpy as np
import pandas as pd

from assess.commands.cpue.schema import CpueStudy
from tuning.cpue import diagnostics
from tuning.cpue.series import Standardised


def tables_of(settings: CpueStudy, found: Standardised) -> dict[str, pd.DataFrame]:
    tables = {
        **_fit_tables(found, name_groups=bool(settings.groups)),
        "series": found.series.reset_index(),
        "filters": found.filters,
        **found.stages,
        "filled_cells": pd.DataFrame({"cell": pd.Series(found.filled, dtype=str)}),
    }
    if "lat" in found.records and "lon" in found.records:
        tables["map"] = _map(settings, found.records)
    if found.truth is not None:
        series = found.series.iloc[:, 0]
        scale = series.mean() / found.truth.reindex(series.index).mean()
        tables["truth"] = (found.truth * scale).rename("abundance").reset_index()
        tables["simulated_logbooks"] = found.records.rename(columns={"effort": "hooks"})
    return tables


def _fit_tables(found: Standardised, name_groups: bool) -> dict[str, pd.DataFrame]:
    """The index and its diagnostics, with one group under another."""
    parts: dict[str, list[pd.DataFrame]] = {}
    for group, fit in found.fits.items():
        tables = {
            "index": found.indices[group],
            **diagnostics.step_tables(fit),
            "influence": diagnostics.influence(fit.log_cpue),
            **diagnostics.residual_summaries(fit.log_cpue),
        }
        for name, table in tables.items():
            parts.setdefault(name, []).append(table.assign(group=group) if name_groups else table)
    return {name: pd.concat(frames) for name, frames in parts.items()}


def _map(settings: CpueStudy, records: pd.DataFrame) -> pd.DataFrame:
    """Effort and catch per 1000 of effort by square, in the first and second half of the years."""
    records = records.dropna(subset=["lat", "lon"])
    size = _square_size(np.ptp(records["lon"]))
    first, middle, last = (int(year) for year in np.quantile(records["year"].unique(), [0, 0.5, 1]))
    placed = pd.DataFrame(
        {
            "period": np.where(records["year"] <= middle, f"{first}-{middle}", f"{middle + 1}-{last}"),
            "lat": (records["lat"] // size + 0.5) * size,
            "lon": (records["lon"] // size + 0.5) * size,
            "effort": records["effort"],
            "catch": _whole_catch(settings, records),
        }
    )
    totals = placed.groupby(["period", "lat", "lon"]).sum()
    return totals.assign(cpue=1000 * totals["catch"] / totals["effort"]).reset_index()


def _square_size(degrees_covered: float) -> float:
    if degrees_covered > 20:
        return 5
    return 1 if degrees_covered > 4 else 0.2


def _whole_catch(settings: CpueStudy, records: pd.DataFrame) -> pd.Series:
    """The column `catch`, or else the sum of the groups' columns, each counted once."""
    if "catch" in records:
        return records["catch"]
    columns: set[str] = set()
    for group in settings.groups.values():
        if isinstance(group, list):
            columns.update(group)
    return records[sorted(columns)].sum(axis=1)
