"""The indices that a study describes."""

from functools import cache

import numpy as np
import pandas as pd

from assess.commands.vpa.inputs.index_span import (
    IndexSpan,
    asks_for_year_after,
    index_span,
    note_adapt_options,
)
from assess.commands.vpa.inputs.index_tables import IndexTables
from assess.commands.vpa.inputs.raw_records import Prepared
from assess.commands.vpa.schema import VpaStudy
from assess.commands.vpa.schema.indices import IndexSection, Timing
from assess.io.labels import normalise
from assess.io.tables import read_series
from assess.studies.by_age import Grid
from assess.studies.keys import age_range
from assess.studies.study import Study
from tuning.index import Catchability, Index
from tuning.refits.retrospective import FEWEST_VALUES
from vpa.arrays import Flags, Floats, Integers
from vpa.errors import InputError
from vpa.stock import Stock

TIMINGS = {"start": (0.0, 0.0), "mid": (0.5, 0.5), "mean": (0.0, 1.0)}


def build_indices(study: Study, settings: VpaStudy, stock: Stock, prepared: Prepared) -> tuple[Index, ...]:
    """What they leave out is added to the notes of `prepared`."""
    span = index_span(settings, stock, prepared.notes)
    grid = Grid(study, span.years, stock.ages, stock.plus_group)
    indices = []
    read = cache(lambda file: read_series(study.open(file)))  # many indices may share one file
    for name, section in settings.index.items():
        if section.cpue is not None:
            if section.cpue not in prepared.series:
                raise InputError(f"index.{name}.cpue is {section.cpue!r}, but the study has no [cpue.{section.cpue}].")
            table = prepared.series[section.cpue].rename(columns={"index": section.column or name})
            label = f"cpue.{section.cpue}"
        elif file := section.file or settings.tuning.file:
            table = read(file)
            label = study.open(file).label
        else:
            raise InputError(f"The index {name} has no file. Set index.{name}.file, or tuning.file for all.")
        indices.append(_index(name, settings, span, grid, table, label))
    return tuple(indices)


def _index(name: str, settings: VpaStudy, span: IndexSpan, grid: Grid, table: pd.DataFrame, label: str) -> Index:
    section = settings.index[name]
    defaults = settings.tuning
    stock = span.stock
    key = f"index.{name}"
    residuals = section.residuals or defaults.residuals
    catchability = section.catchability or defaults.catchability
    exponent = defaults.exponent if section.exponent is None else section.exponent
    timing = timing_of(section.timing, key)
    series = _chosen_values(_column(table, section.column or name, label), section, label)
    ages = _ages(name, section, span)
    if ages is None:
        return _left_out(name, "it counts none of the stock's ages", span, catchability)
    columns = slice(stock.column(ages[0], f"The index {name}"), stock.column(ages[1], f"The index {name}") + 1)
    observed = _observed(name, series, settings, span, residuals == "log", label)
    tables = IndexTables(name, settings, span, grid, columns)
    observed = tables.usable(span.without_pooled_years(name, observed, ages))
    count = np.count_nonzero(~np.isnan(observed))
    if count == 0 or (span.narrowed and count < min(FEWEST_VALUES, len(series) - 1)):
        return _left_out(name, f"only {count} of its {len(series)} values can be used", span, catchability)

    if span.year_after and not np.isnan(observed[-1]):
        span.note_late_timing(name, timing)
    note_adapt_options(name, catchability, section.value_weights is not None, settings, span)
    return Index(
        name=name,
        observed=observed,
        ages=ages,
        mean_one_years=_mean_one_years(section, stock, observed, catchability, key),
        timing=timing,
        weight_at_age=tables.weight,
        selectivity=tables.kind,
        pattern=tables.pattern,
        exponent=exponent,
        residuals=residuals,
        catchability=catchability,
        catchability_sd=section.catchability_sd or defaults.catchability_sd,
        weight=section.weight,
        value_weights=_value_weights(section, table, label, span.years, observed),
        variance=_variance(section, table, label, span.years, observed, residuals),
        fleet=section.fleet,
    )


def _left_out(name: str, reason: str, span: IndexSpan, catchability: Catchability) -> Index:
    """An index with no values and no weight. It stays in the model because [parameters] may name it."""
    span.note(name, f"left out, as {reason}.")
    age = int(span.stock.ages[0])
    return Index(name, np.full(len(span.years), np.nan), (age, age), catchability=catchability, weight=0.0)


def _ages(name: str, section: IndexSection, span: IndexSpan) -> tuple[int, int] | None:
    """Where the study has narrowed the stock, only the ages that remain; None if there are none."""
    youngest, oldest = span.stock.ages[[0, -1]].tolist()
    first, last = age_range(section.ages, oldest, f"index.{name}.ages")
    if not span.narrowed or youngest <= first <= last <= oldest:
        return first, last
    if last < youngest or first > oldest:
        return None
    kept = max(first, youngest), min(last, oldest)
    span.note(name, f"it covers ages {first} to {last}, and is fitted to the stock's ages {kept[0]} to {kept[1]}.")
    return kept


def _mean_one_years(section: IndexSection, stock: Stock, observed: Floats, catchability: str, key: str) -> Flags | None:
    if not section.mean_one_years:
        return None
    first, last = (stock.row(year, f"{key}.mean_one_years") for year in section.mean_one_years)
    within = np.zeros(len(observed), dtype=bool)
    within[first : last + 1] = True
    if catchability != "matched_mean" or not within[~np.isnan(observed)].all():
        raise InputError(f'{key}.mean_one_years needs catchability = "matched_mean", and no values outside them.')
    return within


def _column(table: pd.DataFrame, name: str, label: str) -> pd.Series:
    """The series of exactly this name, or else the only one that differs just in case and punctuation."""
    if name in table.columns:
        return table[name].dropna()
    matches = [column for column in table.columns if normalise(column) == normalise(name)]
    if len(matches) != 1:
        raise InputError(
            f"{label} has no series called {name}; it has {', '.join(table.columns)}. Set the index's `column`."
        )
    return table[matches[0]].dropna()


def _chosen_values(series: pd.Series, section: IndexSection, label: str) -> pd.Series:
    for year in section.exclude_years:
        if year not in series.index:
            raise InputError(f"{label}: {series.name} has no value in {year} to exclude. Check exclude_years.")
    series = series.drop(section.exclude_years)
    if section.years:
        series = series.loc[section.years[0] : section.years[1]]
    return series


def _observed(name: str, series: pd.Series, settings: VpaStudy, span: IndexSpan, logged: bool, label: str) -> Floats:
    years = span.stock.years
    outside = series.index.difference(span.years)
    only_year_after = asks_for_year_after(settings) and list(outside) == [years[-1] + 1]
    may_leave_out = span.narrowed or only_year_after
    if may_leave_out:
        span.note_left_out(name, outside, f"as the years fitted are {years[0]} to {span.years[-1]}")
        series = series.drop(outside)
    unusable = series[series <= 0] if logged else series[series < 0]
    if len(unusable):
        fault = "has no logarithm" if logged else "is negative"
        remedy = "If it stands for a missing value, leave it blank or list the year in the index's exclude_years."
        if unusable.iloc[0] == 0:
            remedy += ' Leaving out a true 0 hides the lowest year: keep it, with residuals = "scaled".'
        raise InputError(
            f"{label}: {series.name} is {unusable.iloc[0]:g} in {unusable.index[0]}, which {fault}. {remedy}"
        )
    if len(outside) and not may_leave_out:
        remedy = "Set the index's `years` to the range that should be used."
        if outside[0] == years[-1] + 1:
            remedy += " ADAPT can fit the year after the last catch, with tuning.year_after = true."
        raise InputError(
            f"{label}: {series.name} has a value in {outside[0]}, but the catches cover {years[0]} to "
            f"{years[-1]}. {remedy}"
        )
    if not (series > 0).any():
        if not may_leave_out:
            raise InputError(f"{label}: {series.name} has no positive values in the years used. Remove the index.")
        return np.full(len(span.years), np.nan)
    return series.reindex(span.years).to_numpy(dtype=np.float64)


def timing_of(timing: Timing, key: str) -> tuple[float, float]:
    if isinstance(timing, str):
        return TIMINGS[timing]
    start, end = timing if isinstance(timing, list) else (timing, timing)
    if start > end:
        raise InputError(f"{key}.timing ends before it starts. Give [start, end] as fractions of the year.")
    return start, end


def _variance(
    section: IndexSection, table: pd.DataFrame, label: str, years: Integers, observed: Floats, residuals: str
) -> Floats | None:
    """The variance of each residual, from a CV, or from a standard deviation on the residuals' own scale."""
    setting = section.sd if section.cv is None else section.cv
    if setting is None:
        return None
    if section.cv is not None and section.sd is not None:
        raise InputError(f"An index in {label} has both cv and sd. Give one.")
    spread = np.full(len(observed), np.nan)
    spread[:] = _column(table, setting, label).reindex(years) if isinstance(setting, str) else setting
    if section.cv is None:
        variance = spread**2
    elif residuals == "log":
        variance = np.log1p(spread**2)
    elif residuals == "scaled":
        variance = (spread * observed / np.nanmean(observed)) ** 2
    else:
        variance = (spread * observed) ** 2
    is_positive = (spread > 0) & (variance > 0)
    lacking = years[~np.isnan(observed) & ~is_positive]
    if len(lacking):
        raise InputError(
            f"{label}: {setting} gives no positive variance in {lacking[0]}. Give one, or exclude the year."
        )
    return variance


def _value_weights(
    section: IndexSection, table: pd.DataFrame, label: str, years: Integers, observed: Floats
) -> Floats | None:
    if section.value_weights is None:
        return None
    weights = _column(table, section.value_weights, label).reindex(years).to_numpy(dtype=np.float64)
    lacking = years[~np.isnan(observed) & ~(weights >= 0)]
    if len(lacking):
        raise InputError(
            f"{label}: {section.value_weights} gives no weight of 0 or more in {lacking[0]}. "
            "Give one, or exclude the year."
        )
    return np.nan_to_num(weights)
