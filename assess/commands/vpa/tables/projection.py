"""Projections as tables: the paths, and the chance of each outcome."""

import numpy as np
import pandas as pd

from vpa.arrays import Integers
from vpa.projection.scenarios import OUTCOMES, QUANTITIES, Futures


def paths_table(
    scenarios: list[str], years: Integers, deterministic: Futures, futures: Futures, level: float
) -> pd.DataFrame:
    rows = pd.MultiIndex.from_product([scenarios, QUANTITIES, years], names=["scenario", "quantity", "year"])
    lower, median, upper = np.quantile(futures.quantities, [(1 - level) / 2, 0.5, (1 + level) / 2], axis=0)
    columns = {
        "deterministic": deterministic.quantities.ravel(),
        "lower": lower.ravel(),
        "median": median.ravel(),
        "upper": upper.ravel(),
    }
    return pd.DataFrame(columns, rows).reset_index()


def probabilities_table(scenarios: list[str], years: Integers, futures: Futures) -> pd.DataFrame:
    rows = pd.MultiIndex.from_product([scenarios, years], names=["scenario", "year"])
    chances = futures.outcomes.mean(axis=0)
    columns = {outcome: chances[:, k].ravel() for k, outcome in enumerate(OUTCOMES)}
    return pd.DataFrame(columns, rows).reset_index()
