"""Surveys and tuning fleets given as tables by year and age: one index for each age."""

import numpy as np

from assess.commands.vpa.inputs.indices import timing_of
from assess.commands.vpa.schema import VpaStudy
from assess.io.tables import read_age_table
from assess.studies.by_age import as_frame
from assess.studies.keys import age_range
from assess.studies.study import Study
from tuning.index import Index
from tuning.legacy import true_ages
from vpa.errors import InputError
from vpa.stock import Stock


def build_surveys(study: Study, settings: VpaStudy, stock: Stock) -> tuple[list[Index], list[str]]:
    """The indices, and a note of the values that cannot be used, which these methods have always passed over."""
    indices, notes = [], []
    for name, section in settings.survey.items():
        if section.weight == 0:
            continue
        table = as_frame(read_age_table(study.open(section.file), complete=False))
        if section.ages is not None:
            first, last = age_range(section.ages, int(table.columns[-1]), f"survey.{name}.ages")
            table = table.loc[:, first:last]
        if section.years:
            table = table.loc[section.years[0] : section.years[1]]
        inside = table.reindex(index=stock.years, columns=stock.ages[: true_ages(stock)])
        outside, zeros = (table > 0).sum().sum() - (inside > 0).sum().sum(), (inside <= 0).sum().sum()
        if not (inside > 0).any(axis=None):
            raise InputError(
                f"The survey {name} has no positive value within the stock's years and true ages. Give it weight = 0."
            )
        if outside or zeros:
            notes.append(
                f"{name}: values left out are {outside} beyond the catch years or true ages, and {zeros} of zero."
            )
        for age, values in inside.where(inside > 0).dropna(axis=1, how="all").items():
            observed, tuning = values.to_numpy(dtype=np.float64), settings.tuning
            timing = timing_of(section.timing, f"survey.{name}")
            indices.append(
                Index(
                    f"{name}_{age}",
                    observed,
                    (age, age),
                    timing,
                    exponent=tuning.exponent,
                    residuals=tuning.residuals,
                    catchability=tuning.catchability,
                    weight=section.weight,
                    fleet=name,
                )
            )
    return indices, notes
