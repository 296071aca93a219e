"""From every fleet's samples and catches to one catch-at-age matrix."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from assess.commands.slice.inputs.length_at_age import length_at_age
from assess.commands.slice.inputs.samples import read_catch, read_samples
from assess.studies.slicing import Slicing
from assess.studies.study import Study
from vpa.catch_at_age.ageing import AtAge, aged
from vpa.catch_at_age.raising import check_rules, raised
from vpa.errors import InputError


@dataclass(frozen=True, eq=False)
class CatchAtAge:
    fleets: dict[str, AtAge]  # by stratum
    years: range
    substitutions: pd.DataFrame
    notes: list[str]

    def by_year(self, fleet: str | None = None, quantity: str = "numbers") -> pd.DataFrame:
        """Numbers, or weight in kg, by year and age: of one fleet, or of all."""
        tables = [getattr(self.fleets[name], quantity) for name in ([fleet] if fleet else self.fleets)]
        yearly = [
            table.groupby("year").sum().mask(table.isna().groupby("year").any()).reindex(self.years, fill_value=0)
            for table in tables
        ]
        return sum(yearly[1:], yearly[0]).rename_axis("year")

    def mean_weight(self) -> pd.DataFrame:
        """In kg; NaN where no fish of an age was caught."""
        return self.by_year(quantity="weight") / self.by_year().replace(0, np.nan)


def catch_at_age(study: Study, settings: Slicing) -> CatchAtAge:
    if not settings.fleet:
        raise InputError("The study has no fleet. Add a [fleet.NAME] with its samples.")
    growth, samples, notes = length_at_age(study, settings), {}, []
    for name, fleet in settings.fleet.items():
        check_rules(name, fleet, list(settings.fleet))
        read = read_samples(study.open(fleet.samples), fleet)
        samples[name] = aged(replace(read, counts=_within(read.counts, settings)), name, growth, settings)
        if read.blanks:
            notes.append(f"{name}: {read.blanks:,} blank frequencies were read as no fish.")
    fleets: dict[str, AtAge] = {}
    substitutions: list[dict[str, Any]] = []
    for name, fleet in settings.fleet.items():
        fleets[name] = samples[name]
        if fleet.catch:
            catch = read_catch(study, fleet.catch, fleet, list(samples[name].numbers.index.names))
            fleets[name], made = raised(name, fleet, _within(catch, settings), samples)
            substitutions += made
        elif np.allclose(samples[name].numbers.sum(axis=1), 1, atol=0.01):
            raise InputError(f"The samples of {name} are proportions. Give the fleet a `catch` to raise them to.")
    recorded = {year for at_age in fleets.values() for year in at_age.numbers.index.unique("year")}
    first, last = settings.years or (min(recorded, default=0), max(recorded, default=0))
    for year in sorted(set(range(first, last + 1)) - recorded)[:1]:
        raise InputError(f"No fleet has a catch or a sample in {year}. Add it, even if 0, or set `years`.")
    columns = ["fleet", "stratum", "catch", "rule", "sample_year"]
    return CatchAtAge(fleets, range(first, last + 1), pd.DataFrame(substitutions, columns=columns), notes)


def _within(table: Any, settings: Slicing) -> Any:
    years = table.index.get_level_values("year")
    return table[(years >= settings.years[0]) & (years <= settings.years[1])] if settings.years else table
