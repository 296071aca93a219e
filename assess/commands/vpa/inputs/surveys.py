"""Surveys and tuning fleets given as tables by year and age: one index for each age."""

import numpy as np
import pandas as pd

from assess.commands.vpa.inputs.index_span import IndexSpan, index_span, note_adapt_options, runs_adapt
from assess.commands.vpa.inputs.indices import timing_of
from assess.commands.vpa.schema import VpaStudy
from assess.commands.vpa.schema.indices import SurveySection
from assess.io.tables import read_age_table
from assess.studies.by_age import as_frame
from assess.studies.keys import age_range
from assess.studies.study import Study
from tuning.index import Index
from tuning.true_ages import true_ages
from vpa.arrays import Floats
from vpa.errors import InputError
from vpa.stock import Stock


def build_surveys(study: Study, settings: VpaStudy, stock: Stock) -> tuple[list[Index], list[str]]:
    """The indices, and notes of the values that cannot be used, which these methods have always passed over."""
    span = index_span(settings, stock, notes=[])
    indices = []
    for name, section in settings.survey.items():
        if section.weight > 0:
            indices += _indices_of_survey(study, name, settings, span)
    return indices, span.notes


def _indices_of_survey(study: Study, name: str, settings: VpaStudy, span: IndexSpan) -> list[Index]:
    section = settings.survey[name]
    usable = _usable_cells(_chosen_cells(study, name, section), name, settings, span)
    timing = timing_of(section.timing, f"survey.{name}")
    if span.year_after and usable.iloc[-1].notna().any():
        span.note_late_timing(name, timing)
    catchability = section.catchability or settings.tuning.catchability
    note_adapt_options(name, catchability, section.value_weights is not None, settings, span)
    value_weights = _value_weights(study, name, section, usable)
    return [
        Index(
            name=f"{name}_{age}",
            observed=usable[age].to_numpy(dtype=np.float64),
            ages=(int(age), int(age)),
            timing=timing,
            exponent=settings.tuning.exponent,
            residuals=settings.tuning.residuals,
            catchability=catchability,
            catchability_sd=section.catchability_sd or settings.tuning.catchability_sd,
            weight=section.weight,
            value_weights=value_weights.get(int(age)),
            fleet=name,
        )
        for age in usable.columns
    ]


def _chosen_cells(study: Study, name: str, section: SurveySection) -> pd.DataFrame:
    table = as_frame(read_age_table(study.open(section.file), complete=False))
    if section.ages is not None:
        first, last = age_range(section.ages, int(table.columns[-1]), f"survey.{name}.ages")
        table = table.loc[:, first:last]
    if section.years:
        table = table.loc[section.years[0] : section.years[1]]
    return table


def _usable_cells(table: pd.DataFrame, name: str, settings: VpaStudy, span: IndexSpan) -> pd.DataFrame:
    """The positive values that the model can predict, over its years, at the ages that have any."""
    stock = span.stock
    asks_for_plus_group = settings.survey[name].plus_group
    ages = stock.ages[: true_ages(stock)]
    if asks_for_plus_group and stock.plus_group and runs_adapt(settings):
        table = _with_plus_group(table, name, span)
        ages = stock.ages
    inside = table.reindex(index=span.years, columns=ages)
    usable = inside.where(inside > 0)
    outside = (table > 0).sum().sum() - usable.count().sum()
    zeros = (inside <= 0).sum().sum()
    if span.year_after and not span.knows_next_recruits and pd.notna(usable.iloc[-1, 0]):
        span.note_unknown_recruits(f"{name}_{ages[0]}")
        usable.iloc[-1, 0] = np.nan
    for age in ages.tolist():
        usable[age] = span.without_pooled_years(f"{name}_{age}", usable[age].to_numpy(), (age, age))
    usable = usable.dropna(axis=1, how="all")
    if usable.empty:
        if not (span.narrowed or asks_for_plus_group):
            raise InputError(
                f"The survey {name} has no positive value within the stock's years and true ages. Give it weight = 0."
            )
        span.note(name, "left out, as it has no positive value in the years and ages that this method fits.")
    elif outside or zeros:
        span.note(name, _left_out_sentence(outside, zeros))
    return usable


def _left_out_sentence(outside: int, zeros: int) -> str:
    counts = []
    if outside:
        counts.append(f"{outside} outside the years and ages fitted")
    if zeros:
        counts.append(f"{zeros} of zero or less")
    return "the values left out are " + ", and ".join(counts) + "."


def _with_plus_group(table: pd.DataFrame, name: str, span: IndexSpan) -> pd.DataFrame:
    """The ages from the stock's plus age on as one column, which is missing in a year when any of them is."""
    plus_age = span.stock.ages[-1]
    older = table.loc[:, plus_age:]
    if older.columns.empty or older.columns[0] > plus_age:
        return table
    older = older.where(older >= 0)
    pooled = table.loc[:, :plus_age].copy()
    pooled[plus_age] = older.sum(axis=1, skipna=False)
    if len(older.columns) > 1:
        span.note(name, f"ages {plus_age} to {older.columns[-1]} are summed for the plus group.")
        partly_known = older.index[pooled[plus_age].isna() & (older > 0).any(axis=1)]
        span.note_left_out(f"{name}_{plus_age}", partly_known, "as some of the ages summed are missing")
    return pooled


def _value_weights(study: Study, name: str, section: SurveySection, usable: pd.DataFrame) -> dict[int, Floats]:
    """By age. Every value in use needs one."""
    if section.value_weights is None:
        return {}
    file = study.open(section.value_weights)
    weights = as_frame(read_age_table(file, complete=False)).reindex_like(usable)
    lacking = np.argwhere((usable.notna() & ~(weights >= 0)).to_numpy())
    if len(lacking):
        y, a = lacking[0]
        raise InputError(
            f"{file.label} (survey.{name}.value_weights) has no weight of 0 or more for age {usable.columns[a]} "
            f"in {usable.index[y]}. Give one for each value of the survey."
        )
    return {int(age): weights[age].fillna(0).to_numpy(dtype=np.float64) for age in weights.columns}
