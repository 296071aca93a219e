"""Which procedures fail the study's robustness criteria: the third way of comparing in A5 of Hiramatsu (2004)."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from assess.commands.mse.inputs.criteria import statistic_of
from assess.commands.mse.schema import TARGET_PROBABILITY, Criterion
from assess.commands.mse.tables.runs import Tables, mean_catches


def criteria_tables(criteria: Mapping[str, Criterion], trials: list[str], tables: Tables) -> Tables:
    """A criterion applies in all of `trials` unless it names its own."""
    if not criteria:
        return {}
    chances = tables[TARGET_PROBABILITY].rename(columns={TARGET_PROBABILITY: "value"})
    chances = chances.assign(number=TARGET_PROBABILITY, statistic="Chance of the rebuilding target")
    values = pd.concat([tables["statistics"], chances])
    judged = pd.concat([_judged(name, each, trials, values) for name, each in criteria.items()], ignore_index=True)
    return {"criteria": judged, "robustness": _verdicts(judged, mean_catches(tables["statistics"]))}


def _judged(name: str, criterion: Criterion, trials: list[str], values: pd.DataFrame) -> pd.DataFrame:
    """A statistic that could not be computed does not pass."""
    applies_in = trials if criterion.trials == "all" else criterion.trials
    is_wanted = (values["number"] == statistic_of(criterion)) & values["trial"].isin(applies_in)
    rows = values.loc[is_wanted, ["trial", "procedure", "statistic", "value", "monte_carlo_error"]]
    rows.insert(0, "criterion", name)
    least, most = np.array([criterion.at_least, criterion.at_most], dtype=float)
    is_beyond = (rows["value"] < least) | (rows["value"] > most)
    return rows.assign(at_least=least, at_most=most, passed=rows["value"].notna() & ~is_beyond)


def _verdicts(judged: pd.DataFrame, catches: pd.Series) -> pd.DataFrame:
    rows = []
    for procedure, catch in catches.items():
        failed = judged[(judged["procedure"] == procedure) & ~judged["passed"]]
        failures = []
        for criterion, trials in failed.groupby("criterion", sort=False)["trial"]:
            failures.append(f"{criterion} ({', '.join(trials)})")
        rows.append((procedure, failed.empty, "; ".join(failures), catch))
    return pd.DataFrame(rows, columns=["procedure", "passed", "failures", "mean_catch"])
