"""Length at age at the time of a sample, from a growth curve or a table."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from vpa.arrays import Floats, Integers
from vpa.errors import InputError
from vpa.growth import Growth


class Lengths(NamedTuple):
    mean: Floats
    sd: Floats
    cuts: Floats  # between successive ages


class Timing(NamedTuple):
    """When a fleet's samples were taken, where they do not say so themselves."""

    period: str  # the finest to heed: "month", "quarter" or "year"
    time: float  # as a fraction of the year
    season: int | None


@dataclass(frozen=True, eq=False)
class LengthAtAge:
    ages: Integers
    source: Growth | pd.DataFrame  # a table has a row for each year and season
    sd: Floats | None
    cv: float  # used if there is no sd

    def at(self, year: int, time: float, season: int | None = None) -> Lengths:
        """Birthdays are on 1 January. A curve is cut half a year either side of each age, a table midway."""
        if isinstance(self.source, Growth):
            ages = self.ages.astype(float) + time
            mean = self.source.length(ages)
            cuts = self.source.length(ages[1:] - 0.5)
        else:
            seasons = self.source.index.get_level_values("season").max()
            season = season or min(int(time * seasons) + 1, seasons)
            if (year, season) not in self.source.index:
                raise InputError(f"The table of mean lengths has no row for season {season} of {year}. Add it.")
            mean = self.source.loc[(year, season), :].to_numpy()
            cuts = (mean[1:] + mean[:-1]) / 2
        sd = np.maximum(self.cv * mean, 1e-6) if self.sd is None else self.sd
        return Lengths(mean, sd, cuts)

    @property
    def longest(self) -> float:
        """L∞, or a table's largest mean."""
        return self.source.l_infinity if isinstance(self.source, Growth) else float(self.source.to_numpy().max())

    def shortest(self, age: int) -> float:
        """The length below which a fish is clearly younger than `age`."""
        if isinstance(self.source, Growth):
            return float(self.source.length(np.array(float(age))))
        return float(self.source[age - 1].min()) if age > self.ages[0] else 0.0

    def of_sample(self, stratum: Mapping[str, int], timing: Timing) -> Lengths:
        """At the middle of the sample's month or quarter, or of the coarser period that `timing` asks for."""
        if "season" in stratum and "quarter" not in stratum and isinstance(self.source, Growth):
            raise InputError(
                "Samples by season need a table of mean lengths. For a growth curve, give month or quarter."
            )
        by_months = timing.period == "month" and "first_month" in stratum
        if timing.period == "month" and "month" in stratum:
            time = (stratum["month"] - 0.5) / 12
        elif timing.period != "year" and "quarter" in stratum and not by_months:
            time = (stratum["quarter"] - 0.5) / 4
        elif timing.period != "year" and "first_month" in stratum:
            time = (stratum["first_month"] - 1 + stratum["last_month"]) / 24
        else:
            time = timing.time
        return self.at(stratum["year"], time, stratum.get("season", timing.season))
