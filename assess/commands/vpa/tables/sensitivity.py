"""A sensitivity study as tables."""

import pandas as pd

from assess.commands.vpa.inputs.sensitivity import FACTORS, Run
from assess.commands.vpa.tables.refits import Gauge, members_table
from tuning.refits.members import FitSet


def sensitivity_table(fits: FitSet, gauge: Gauge) -> pd.DataFrame:
    """The objective is left out, because runs on different data cannot be compared by it."""
    described = [_factor_and_setting(member.label) for member in fits.members]
    table = members_table(fits, gauge).drop(columns="objective")
    table.insert(0, "factor", [factor for factor, _ in described])
    table.insert(1, "setting", [setting for _, setting in described])
    return table


def skipped_table(skipped: dict[str, str]) -> pd.DataFrame:
    rows = [(FACTORS[name], reason) for name, reason in skipped.items()]
    return pd.DataFrame(rows, columns=["factor", "reason"])


def _factor_and_setting(run: Run) -> tuple[str, str]:
    if len(run) == 1:
        name, level = run[0]
        return FACTORS.get(name, name), str(level)
    return "Several", "; ".join(f"{name} {level}" for name, level in run)
