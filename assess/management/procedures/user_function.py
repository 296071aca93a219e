"""A procedure that the user writes as a Python function of one replicate's data."""

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

from assess.management.procedures.seen import Seen
from vpa.arrays import Floats

SERIES = ("cpue", "aerial", "catch", "gene_tagging", "matches")


def by_function(seen: Seen, function: Callable[[Any], float]) -> Floats:
    return np.array([float(function(one_replicate(seen, replicate))) for replicate in range(len(seen.tac))])


def one_replicate(seen: Seen, replicate: int) -> SimpleNamespace:
    """What a user's function is given."""
    cohorts = pd.RangeIndex(seen.first_cohort, seen.first_cohort + seen.kin.parent_pairs.shape[1], name="cohort")
    return SimpleNamespace(
        year=seen.year,
        tac=float(seen.tac[replicate]),
        **{name: getattr(seen, name)[replicate].copy() for name in SERIES},
        catch_at_age=pd.DataFrame(seen.catch_at_age[:, replicate].copy(), seen.catch.index),
        parent_offspring_pairs=pd.Series(seen.kin.parent_pairs[replicate], cohorts),
        half_sibling_pairs=pd.DataFrame(seen.kin.sibling_pairs[replicate], cohorts, cohorts),
        half_sibling_comparisons=pd.DataFrame(seen.kin.sibling_comparisons[replicate], cohorts, cohorts),
    )
