"""A setting given as a number, a list, a file or a growth curve, spread over a stock's years and ages."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from assess.io.tables import AgeTable, read_age_values
from assess.studies.growth import Curve, growth_curve, refuse_no_length
from assess.studies.keys import File, Fraction, NotNegative, Positive, Section
from assess.studies.study import Study
from vpa.arrays import Flags, Floats, Integers
from vpa.errors import InputError
from vpa.growth import LengthWeight

ByAge = NotNegative | list[NotNegative] | File


class WeightFromGrowth(Section):
    """Weight is a × length^b, at the length that the curve gives `time` into each year of age."""

    growth: str | Curve
    a: Positive
    b: Positive
    time: Fraction = 0.0
    plus_group_age: Positive | None = None


def as_frame(table: AgeTable) -> pd.DataFrame:
    return pd.DataFrame(table.values, table.years, table.ages)


@dataclass(frozen=True)
class Grid:
    """The years and ages of a stock, on which other tables are laid."""

    study: Study
    years: Integers
    ages: Integers
    plus_group: bool

    def spread(self, setting: ByAge | WeightFromGrowth | None, key: str, needed: Flags | bool = True) -> Floats:
        """A table of years by ages, NaN for no setting. A file must have every `needed` cell."""
        if setting is None:
            values: Floats | float = np.nan
        elif isinstance(setting, WeightFromGrowth):
            values = self._weights(setting, key)
        elif isinstance(setting, str):
            values = self._from_file(setting, key, needed)
        elif isinstance(setting, list) and len(setting) != len(self.ages):
            raise InputError(
                f"{key} has {len(setting)} values, but ages {self.ages[0]} to {self.ages[-1]} need "
                f"{len(self.ages)}. Give one for each age."
            )
        else:
            values = np.array(setting, dtype=float)
        return np.full((len(self.years), len(self.ages)), values)

    def _weights(self, setting: WeightFromGrowth, key: str) -> Floats:
        ages = self.ages.astype(float)
        if setting.plus_group_age is not None and self.plus_group:
            ages[-1] = setting.plus_group_age
        curve = growth_curve(setting.growth)
        refuse_no_length(curve, ages, setting.time, f"The growth curve of {key}")
        lengths = curve.length(ages + setting.time)
        return LengthWeight(setting.a, setting.b).weight(lengths)

    def _from_file(self, name: str, key: str, needed: Flags | bool) -> Floats:
        file = self.study.open(name)
        table = read_age_values(file, complete=False)
        if isinstance(table, AgeTable):
            values = as_frame(table).reindex(index=self.years, columns=self.ages).to_numpy()
        else:
            values = np.tile(table.reindex(self.ages).to_numpy(), (len(self.years), 1))
        gaps = np.argwhere(np.isnan(values) & needed)
        if len(gaps):
            y, a = gaps[0]
            raise InputError(
                f"{file.label} ({key}) has no value for age {self.ages[a]} in {self.years[y]}. "
                "Add it: nothing is filled in."
            )
        return values


def by_year(
    setting: float | list[float] | Mapping[str, float], years: Integers, key: str, elsewhere: float = 1.0
) -> Floats:
    """One value a year, from a number, a list, or periods such as { "1970-1979" = 0.7 }."""
    if isinstance(setting, list) and len(setting) != len(years):
        raise InputError(f"{key} has {len(setting)} values, but {years[0]} to {years[-1]} needs {len(years)}.")
    if not isinstance(setting, Mapping):
        return np.full(len(years), setting, dtype=float)
    values = np.full(len(years), np.nan)
    for period, value in setting.items():
        within = _within(period, years)
        if not within.any() or not np.isnan(values[within]).all():
            raise InputError(
                f'{key} has the period {period!r}. Write periods such as "{years[0]}-{years[-1]}" that lie '
                "within the catch years and do not overlap."
            )
        values[within] = value
    return np.nan_to_num(values, nan=elsewhere)


def _within(period: str, years: Integers) -> Flags:
    """The years of "1970" or "1970-1979"; none if the period is written in any other way."""
    found = re.fullmatch(r"(\d+)(?:-(\d+))?", period)
    if not found:
        return np.zeros(len(years), dtype=bool)
    first = int(found[1])
    last = int(found[2] or first)
    return (years >= first) & (years <= last)
