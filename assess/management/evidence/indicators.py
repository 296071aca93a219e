"""The indicators that are watched: as they were projected, and as the monitoring series show them."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from assess.management.closed_loop.real_series import JUVENILE_AGE
from assess.management.evidence.ranges import intervals
from assess.management.operating_model.close_kin import parent_output
from assess.management.procedures.cape_town.decision import Monitoring

POINT = ["indicator", "year"]
KIN = ("parent_offspring", "half_siblings")
ABSOLUTE = ("gene_tagging", "relative_tro", *KIN)


@dataclass(frozen=True, eq=False)
class Projections:
    bands: pd.DataFrame  # by indicator and year
    trials: dict[str, pd.DataFrame]  # replicates; empty if only quantiles are known
    history: pd.Series  # by indicator and year, on the projections' scale
    pair_chances: pd.DataFrame = field(default_factory=pd.DataFrame)  # of kin, in one comparison


def observed_indicators(real: Monitoring) -> pd.DataFrame:
    """Half-siblings count under the younger cohort; parents under their capture, with the cohorts sampled by then."""
    parents = real.parents.table
    gap = (parents["capture_year"] - parents["cohort"]).to_numpy()
    parents = parents[(gap >= JUVENILE_AGE) & (parent_output(gap, real.parents.age_shares, real.phi) > 0)]
    series = {
        "parent_offspring": _pairs_by(parents, "capture_year"),
        "half_siblings": _pairs_by(real.siblings.query("cohort1 < cohort2"), "cohort2"),
        "cpue": real.cpue.to_frame("value"),
        "gene_tagging": real.gene_tagging.set_index("year")["estimate"].dropna().to_frame("value"),
    }
    return pd.concat(series, names=POINT).reset_index()


def _pairs_by(rows: pd.DataFrame, year: str) -> pd.DataFrame:
    return rows.groupby(year)[["pairs", "comparisons"]].sum().rename(columns={"pairs": "value"})


def with_pair_counts(projections: Projections, comparisons: pd.Series, seed: int) -> Projections:
    """Draw the reference's counts of pairs for the comparisons that were actually made."""
    expected = projections.pair_chances[comparisons.index] * comparisons
    counts = pd.DataFrame(np.random.default_rng([seed, 5]).poisson(expected), expected.index, expected.columns)
    reference = projections.trials["reference"].join(counts).sort_index(axis=1)
    return Projections(intervals(reference), projections.trials | {"reference": reference}, projections.history)


def years_of(table: pd.DataFrame | pd.Series) -> pd.Index:
    """The year of each row of a table by indicator and year."""
    return table.index.get_level_values("year")
