"""Length at age at the time of a sample, from a growth curve or a table."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from assess.io.length_at_age import read_mean_lengths
from assess.io.tables import read_by_age
from assess.studies.growth import growth_curve
from assess.studies.slicing import Fleet, LengthTable, Slicing
from assess.studies.study import Study
from vpa.arrays import Floats, Integers
from vpa.errors import InputError
from vpa.growth import Growth

OLDEST_AGE = 30  # a curve's ages run this far, so that a plus group is a mixture of ages


class Lengths(NamedTuple):
    mean: Floats
    sd: Floats
    cuts: Floats


@dataclass(frozen=True, eq=False)
class LengthAtAge:
    ages: Integers
    source: Growth | pd.DataFrame
    sd: Floats | None
    cv: float

    def at(self, year: int, time: float, season: int | None = None) -> Lengths:
        """Birthdays are on 1 January. A curve is cut half a year either side of each age, a table midway."""
        if isinstance(self.source, Growth):
            ages = self.ages.astype(float) + time
            mean, cuts = self.source.length(ages), self.source.length(ages[1:] - 0.5)
        else:
            seasons = self.source.index.get_level_values("season").max()
            row = year, season or min(int(time * seasons) + 1, seasons)
            if row not in self.source.index:
                raise InputError(f"The table of mean lengths has no row for season {row[1]} of {year}. Add it.")
            mean = self.source.loc[row].to_numpy()
            cuts = (mean[1:] + mean[:-1]) / 2
        return Lengths(mean, np.maximum(self.cv * mean, 1e-6) if self.sd is None else self.sd, cuts)

    def of_sample(self, stratum: Mapping[str, int], fleet: Fleet, period: str) -> Lengths:
        """At the middle of the sample's month or quarter, or of the coarser `period` that the study asks for."""
        time = fleet.time
        if period == "month" and "month" in stratum:
            time = (stratum["month"] - 0.5) / 12
        elif period != "year" and "quarter" in stratum:
            time = (stratum["quarter"] - 0.5) / 4
        season = stratum.get("season", fleet.season)
        if "season" in stratum and "quarter" not in stratum and isinstance(self.source, Growth):
            raise InputError(
                "Samples by season need a table of mean lengths. For a growth curve, give month or quarter."
            )
        return self.at(stratum["year"], time, season)


def length_at_age(study: Study, settings: Slicing) -> LengthAtAge:
    first, last = settings.ages
    source: Growth | pd.DataFrame
    if isinstance(settings.growth, LengthTable):
        table = read_mean_lengths(study.open(settings.growth.mean_length))
        source, ages = table, table.columns.to_numpy()
    else:
        source, ages = growth_curve(settings.growth), np.arange(min(max(OLDEST_AGE, last), 200) + 1)
    if first < ages[0] or last > ages[-1] or first == last:
        raise InputError(
            f"ages is {settings.ages}. It needs two or more of the growth model's ages, {ages[0]} to {ages[-1]}."
        )
    sd = None
    if settings.length_sd:
        by_age = read_by_age(study.open(settings.length_sd))
        sd = by_age.reindex(ages).to_numpy()
        if not (sd > 0).all():
            raise InputError(
                f"{study.open(settings.length_sd).label} needs a positive sd at ages {ages[0]} to {ages[-1]}."
            )
    return LengthAtAge(ages, source, sd, settings.length_cv)
