"""The indices that a study describes."""

from functools import cache

import numpy as np
import pandas as pd

from assess.commands.vpa.inputs.raw_records import Prepared
from assess.commands.vpa.schema import VpaStudy
from assess.commands.vpa.schema.indices import IndexSection, Timing
from assess.io.labels import normalise
from assess.io.tables import read_series
from assess.studies.by_age import Grid
from assess.studies.keys import age_range
from assess.studies.study import Study
from tuning.index import Index, Selectivity
from vpa.arrays import Flags, Floats
from vpa.errors import InputError
from vpa.stock import Stock

TIMINGS = {"start": (0.0, 0.0), "mid": (0.5, 0.5), "mean": (0.0, 1.0)}


def build_indices(study: Study, settings: VpaStudy, stock: Stock, prepared: Prepared) -> tuple[Index, ...]:
    grid = Grid(study, stock.years, stock.ages, stock.plus_group)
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
        indices.append(_index(name, settings, stock, grid, table, label))
    return tuple(indices)


def _index(name: str, settings: VpaStudy, stock: Stock, grid: Grid, table: pd.DataFrame, label: str) -> Index:
    section = settings.index[name]
    defaults = settings.tuning
    key = f"index.{name}"
    residuals = section.residuals or defaults.residuals
    catchability = section.catchability or defaults.catchability
    ages = age_range(section.ages, int(stock.ages[-1]), f"{key}.ages")
    first, last = (stock.column(age, f"The index {name}") for age in ages)
    series = _column(table, section.column or name, label)
    observed = _observed(series, section, stock, residuals == "log", label)
    needed = np.zeros(stock.catch.shape, dtype=bool)  # the cells that the index counts
    needed[~np.isnan(observed), first : last + 1] = True
    selectivity, pattern = _selectivity(section, stock, grid, needed, key)
    return Index(
        name=name,
        observed=observed,
        ages=ages,
        mean_one_years=_mean_one_years(section, stock, observed, catchability, key),
        timing=timing_of(section.timing, key),
        weight_at_age=_weight_at_age(section, stock, grid, needed, key),
        selectivity=selectivity,
        pattern=pattern,
        exponent=defaults.exponent if section.exponent is None else section.exponent,
        residuals=residuals,
        catchability=catchability,
        weight=section.weight,
        variance=_variance(section, table, label, stock, observed, residuals),
        fleet=section.fleet,
    )


def _mean_one_years(section: IndexSection, stock: Stock, observed: Floats, catchability: str, key: str) -> Flags | None:
    if not section.mean_one_years:
        return None
    first, last = (stock.row(year, f"{key}.mean_one_years") for year in section.mean_one_years)
    within = np.zeros(len(stock.years), dtype=bool)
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


def _observed(series: pd.Series, section: IndexSection, stock: Stock, logged: bool, label: str) -> Floats:
    for year in section.exclude_years:
        if year not in series.index:
            raise InputError(f"{label}: {series.name} has no value in {year} to exclude. Check exclude_years.")
    series = series.drop(section.exclude_years)
    if section.years:
        series = series.loc[section.years[0] : section.years[1]]
    unusable = series[series <= 0] if logged else series[series < 0]
    if len(unusable):
        fault = "has no logarithm" if logged else "is negative"
        raise InputError(
            f"{label}: {series.name} is {unusable.iloc[0]:g} in {unusable.index[0]}, which {fault}. "
            "Leave a missing value blank, or list the year in the index's exclude_years."
        )
    outside = series.index.difference(stock.years)
    if len(outside):
        raise InputError(
            f"{label}: {series.name} has a value in {outside[0]}, but the catches cover {stock.years[0]} to "
            f"{stock.years[-1]}. Set the index's `years` to the range that should be used."
        )
    if not (series > 0).any():
        raise InputError(f"{label}: {series.name} has no positive values in the years used. Remove the index.")
    return series.reindex(stock.years).to_numpy()


def timing_of(timing: Timing, key: str) -> tuple[float, float]:
    if isinstance(timing, str):
        return TIMINGS[timing]
    start, end = timing if isinstance(timing, list) else (timing, timing)
    if start > end:
        raise InputError(f"{key}.timing ends before it starts. Give [start, end] as fractions of the year.")
    return start, end


def _weight_at_age(section: IndexSection, stock: Stock, grid: Grid, needed: Flags, key: str) -> Floats | None:
    if section.measure == "numbers":
        if section.weight_at_age is not None:
            raise InputError(f'{key} has weight_at_age but counts numbers. Set measure = "biomass", or remove it.')
        return None
    if section.weight_at_age is not None:
        return grid.spread(section.weight_at_age, f"{key}.weight_at_age", needed)
    if np.isnan(stock.weight).any():
        raise InputError(f"{key} measures biomass, so it needs stock.weight or its own weight_at_age.")
    return stock.weight


def _selectivity(
    section: IndexSection, stock: Stock, grid: Grid, needed: Flags, key: str
) -> tuple[Selectivity, Floats | None]:
    if section.selectivity == "flat":
        return "fixed", None
    kind: Selectivity = "fixed"
    if section.selectivity in ("partial_catch", "mean_partial_catch"):
        kind = "partial_catch" if section.selectivity == "partial_catch" else "mean_partial_catch"
        if section.fleet is None or section.fleet not in stock.fleets:
            raise InputError(f"{key} takes its selectivity from partial catches, so its `fleet` must be in [fleets].")
        caught = stock.fleets[section.fleet]
        pattern = np.divide(caught, stock.catch, out=caught * 0, where=stock.catch > 0)
    else:
        pattern = grid.spread(section.selectivity, f"{key}.selectivity", needed)
    _refuse_unusable_pattern(pattern, kind, section, stock, needed, key)
    return kind, pattern


def _refuse_unusable_pattern(
    pattern: Floats, kind: Selectivity, section: IndexSection, stock: Stock, needed: Flags, key: str
) -> None:
    gaps = np.argwhere(np.isnan(pattern) & needed)
    if len(gaps):
        y, a = gaps[0]
        raise InputError(f"{key} needs the catch of fleet {section.fleet} at age {stock.ages[a]} in {stock.years[y]}.")
    selects = (np.where(needed, pattern, 0) > 0).any(axis=1)
    if kind == "mean_partial_catch" and selects.any():  # one year's catch then serves for all
        return
    blind_years = stock.years[needed.any(axis=1) & ~selects]
    if len(blind_years):
        raise InputError(f"{key} has a value in {blind_years[0]} but selects none of its ages then. Exclude the year.")


def _variance(
    section: IndexSection, table: pd.DataFrame, label: str, stock: Stock, observed: Floats, residuals: str
) -> Floats | None:
    """The variance of each residual, from a CV, or from a standard deviation on the residuals' own scale."""
    setting = section.sd if section.cv is None else section.cv
    if setting is None:
        return None
    if section.cv is not None and section.sd is not None:
        raise InputError(f"An index in {label} has both cv and sd. Give one.")
    spread = np.full(len(observed), np.nan)
    spread[:] = _column(table, setting, label).reindex(stock.years) if isinstance(setting, str) else setting
    if section.cv is None:
        variance = spread**2
    elif residuals == "log":
        variance = np.log1p(spread**2)
    elif residuals == "scaled":
        variance = (spread * observed / np.nanmean(observed)) ** 2
    else:
        variance = (spread * observed) ** 2
    is_positive = (spread > 0) & (variance > 0)
    lacking = stock.years[~np.isnan(observed) & ~is_positive]
    if len(lacking):
        raise InputError(
            f"{label}: {setting} gives no positive variance in {lacking[0]}. Give one, or exclude the year."
        )
    return variance
