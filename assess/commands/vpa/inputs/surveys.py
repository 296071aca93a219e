"""Surveys and tuning fleets given as tables by year and age: one index for each age."""

import numpy as np
import pandas as pd

from assess.commands.vpa.inputs.indices import timing_of
from assess.commands.vpa.schema import VpaStudy
from assess.commands.vpa.schema.indices import SurveySection, TuningSection
from assess.io.tables import read_age_table
from assess.studies.by_age import as_frame
from assess.studies.keys import age_range
from assess.studies.study import Study
from tuning.index import Index
from tuning.true_ages import true_ages
from vpa.errors import InputError
from vpa.stock import Stock


def build_surveys(study: Study, settings: VpaStudy, stock: Stock) -> tuple[list[Index], list[str]]:
    """The indices, and a note of the values that cannot be used, which these methods have always passed over."""
    indices = []
    notes = []
    for name, section in settings.survey.items():
        if section.weight == 0:
            continue
        table = _chosen_cells(study, name, section)
        inside = table.reindex(index=stock.years, columns=stock.ages[: true_ages(stock)])
        usable = (inside > 0).sum().sum()
        if not usable:
            raise InputError(
                f"The survey {name} has no positive value within the stock's years and true ages. Give it weight = 0."
            )
        outside = (table > 0).sum().sum() - usable
        zeros = (inside <= 0).sum().sum()
        if outside or zeros:
            notes.append(
                f"{name}: values left out are {outside} beyond the catch years or true ages, and {zeros} of zero."
            )
        positive = inside.where(inside > 0).dropna(axis=1, how="all")
        for age, values in positive.items():
            indices.append(_index_of_age(name, age, values, section, settings.tuning))
    return indices, notes


def _chosen_cells(study: Study, name: str, section: SurveySection) -> pd.DataFrame:
    table = as_frame(read_age_table(study.open(section.file), complete=False))
    if section.ages is not None:
        first, last = age_range(section.ages, int(table.columns[-1]), f"survey.{name}.ages")
        table = table.loc[:, first:last]
    if section.years:
        table = table.loc[section.years[0] : section.years[1]]
    return table


def _index_of_age(name: str, age: int, values: pd.Series, section: SurveySection, tuning: TuningSection) -> Index:
    return Index(
        name=f"{name}_{age}",
        observed=values.to_numpy(dtype=np.float64),
        ages=(age, age),
        timing=timing_of(section.timing, f"survey.{name}"),
        exponent=tuning.exponent,
        residuals=tuning.residuals,
        catchability=tuning.catchability,
        weight=section.weight,
        fleet=name,
    )
