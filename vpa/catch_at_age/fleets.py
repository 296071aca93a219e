"""The fleets' catches at age, added up to one matrix."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from vpa.catch_at_age.ageing import AtAge
from vpa.catch_at_age.scale import SizeScale


@dataclass(frozen=True, eq=False)
class CatchAtAge:
    fleets: dict[str, AtAge]  # by stratum
    years: range
    substitutions: pd.DataFrame
    notes: list[str]
    sizes: dict[str, SizeScale]  # of each fleet that is aged from its sizes
    key_gaps: pd.DataFrame
    share_in_gaps: float  # the largest of any fleet's measured fish
    key_change: float  # the largest change of an inverse key in the last round of its search

    def by_year(self, fleet: str | None = None, quantity: str = "numbers") -> pd.DataFrame:
        """Numbers, or weight in kg, by year and age: of one fleet, or of all."""
        yearly = []
        for name in [fleet] if fleet else self.fleets:
            by_stratum = getattr(self.fleets[name], quantity)
            unknown = by_stratum.isna().groupby("year").any()
            yearly.append(by_stratum.groupby("year").sum().mask(unknown).reindex(self.years, fill_value=0))
        return sum(yearly[1:], yearly[0]).rename_axis("year")

    def mean_weight(self) -> pd.DataFrame:
        """In kg; NaN where no fish of an age was caught."""
        return self.by_year(quantity="weight") / self.by_year().replace(0, np.nan)
