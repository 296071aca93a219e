"""Series side by side, put on one axis only where their units allow."""

import numpy as np
import pandas as pd

from assess.commands.compare.inputs.series import BANDS, Series, shown_unit
from vpa.errors import InputError


def series_table(groups: list[list[Series]]) -> pd.DataFrame:
    return pd.concat(_on_one_axis(group) for group in groups)


def _on_one_axis(group: list[Series]) -> pd.DataFrame:
    """Over the common years: as they are if all share a unit, and otherwise each over its own mean."""
    shared = _shared_unit(group)
    absolute = shared is not None
    tables = [series.main_form if shared is None else series.forms[shared] for series in group]
    years = _common_years(group, tables)
    unit = f"relative to each one's mean of {years[0]}-{years[-1]}" if shared is None else shown_unit(shared)
    frames = []
    for series, table in zip(group, tables, strict=True):
        scale = 1 if absolute else table.loc[years, "median"].mean()
        frame = (table.loc[years] / scale).rename_axis("year").reset_index()
        frames.append(frame.assign(result=series.name, quantity=series.quantity, measure=series.measure))
    table = pd.concat(frames).assign(unit=unit, absolute=absolute)
    return table[["quantity", "result", "measure", "unit", "absolute", "year", *BANDS]]


def _shared_unit(group: list[Series]) -> str | None:
    for unit in group[0].forms:
        if all(unit in series.forms for series in group):
            return unit
    return None


def _common_years(group: list[Series], tables: list[pd.DataFrame]) -> list[int]:
    years = set(tables[0].index)
    for table in tables[1:]:
        years &= set(table.index)
    if len(years) < 2:
        spans = "; ".join(
            f"{series.name} {table.index.min()}-{table.index.max()}"
            for series, table in zip(group, tables, strict=True)
        )
        raise InputError(f"The results have under two years in common ({spans}). Compare them in groups that overlap.")
    return sorted(years)


def agreement_table(series: pd.DataFrame) -> pd.DataFrame:
    """Each series' trend, and its distance from the first."""
    rows = []
    for quantity, group in series.groupby("quantity", sort=False):
        medians = group.pivot(index="year", columns="result", values="median")[group["result"].unique()]
        first = medians.iloc[:, 0]
        for name, values in medians.items():
            with np.errstate(divide="ignore", invalid="ignore"):
                distance = (values / first - 1).abs()
                rows.append(
                    {
                        "quantity": quantity,
                        "result": name,
                        "last": values.iloc[-1],
                        "last_over_first": values.iloc[-1] / values.iloc[0],
                        "mean_relative_distance": distance.mean(),
                        "largest_relative_distance": distance.max(),
                    }
                )
    return pd.DataFrame(rows)
