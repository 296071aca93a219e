"""The runs test, jittered starts, leave-one-out fits and profiles as tables."""

import numpy as np
import pandas as pd

from assess.commands.vpa.tables.refits import Gauge, members_table, trajectories_table
from tuning.model import Fit
from tuning.refits import robustness
from tuning.refits.members import FitSet


def runs_test_table(fit: Fit) -> pd.DataFrame:
    rows = []
    for i, index in enumerate(fit.model.indices):
        used = fit.precision[i] > 0
        if used.any():
            runs, p = robustness.runs_test(fit.residuals[i, used])
            rows.append((index.name, int(used.sum()), runs, p))
    return pd.DataFrame(rows, columns=["index", "values", "runs", "p"])


def jitter_table(fits: FitSet, gauge: Gauge) -> pd.DataFrame:
    table = members_table(fits, gauge)
    table.insert(0, "start", np.arange(1, len(table) + 1))
    return table


def without_index_table(fits: FitSet, gauge: Gauge) -> pd.DataFrame:
    table = members_table(fits, gauge)
    table.insert(0, "left_out", pd.Series([member.label for member in fits.members], dtype=str))
    return table


def without_point_table(fits: FitSet, gauge: Gauge) -> pd.DataFrame:
    model = gauge.base.model
    points = [member.label for member in fits.members]
    table = members_table(fits, gauge)
    table.insert(0, "index", [model.indices[i].name for i, _ in points])
    table.insert(1, "year", [model.index_years[y] for _, y in points])
    return table


def without_index_stock_table(fits: FitSet, gauge: Gauge) -> pd.DataFrame:
    runs = {"All indices": gauge.base}
    for name, fit in fits.successes.items():
        runs[f"Without {name}"] = fit
    return trajectories_table(runs, gauge)


def profile_table(parameter: str, values: list[float], fits: FitSet, gauge: Gauge) -> pd.DataFrame:
    table = members_table(fits, gauge)
    table.insert(0, "parameter", parameter)
    table.insert(1, "value", values)
    return table
