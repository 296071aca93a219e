"""The chance of reaching the rebuilding target, from replicates of relative TRO."""

import numpy as np
import pandas as pd

from vpa.arrays import Floats


def chance_of_target(relative_tro: Floats, target: float) -> tuple[float, float]:
    """The share of replicates at or above the target, and its Monte Carlo standard error."""
    chance = (relative_tro >= target).mean()
    return chance, np.sqrt(chance * (1 - chance) / len(relative_tro))


def nearest_fifth(replicates: pd.Series, assessed: float) -> pd.Index:
    """The fifth of the replicates that came nearest to what an assessment found."""
    return (replicates - assessed).abs().nsmallest(len(replicates) // 5).index
