"""A finished standardisation: the index of each group of fish, and what went into it."""

from dataclasses import dataclass, field

import pandas as pd

from tuning.cpue.options import Family
from tuning.cpue.standardise import Standardisation

UNGROUPED = "index"  # the name of the one group, where the catch is not divided


@dataclass(frozen=True, eq=False)
class Compared:
    """One of several models of the same records."""

    label: str
    family: Family
    formula: str
    group: str
    fit: Standardisation | None
    index: pd.DataFrame | None
    failure: str = ""  # why there is no fit


@dataclass(frozen=True, eq=False)
class Standardised:
    records: pd.DataFrame
    truth: pd.Series | None  # abundance by year, if the records are simulated
    fits: dict[str, Standardisation]  # by group
    indices: dict[str, pd.DataFrame]
    filters: pd.DataFrame
    filled: list[str]  # the empty cells
    unit: str
    stages: dict[str, pd.DataFrame] = field(default_factory=dict)  # of the CCSBT's chain
    notes: list[str] = field(default_factory=list)
    compared: list[Compared] = field(default_factory=list)  # in each group, the study's own model comes first
    effort_name: str = "hooks"

    @property
    def series(self) -> pd.DataFrame:
        """One column a group, by year."""
        return pd.DataFrame({name: index.set_index("year")["index"] for name, index in self.indices.items()})
