"""The experiment as a table."""

import pandas as pd

from assess.commands.compare.inputs.experiment import CaseName
from tuning.experiment.fits import Outcome


def experiment_table(cases: list[CaseName], outcomes: list[list[Outcome]]) -> pd.DataFrame:
    """One row a case, with the medians over its replicates and the spread of the exponent."""
    rows = []
    for case, replicates in zip(cases, outcomes, strict=True):
        table = pd.DataFrame(replicates)
        rows.append(
            {
                **case._asdict(),
                **table.median(),
                "b_p10": table["b"].quantile(0.1),
                "b_p90": table["b"].quantile(0.9),
                "failed": int(table["b"].isna().sum()),
            }
        )
    return pd.DataFrame(rows)
