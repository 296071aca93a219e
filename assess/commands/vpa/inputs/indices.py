"""The indices that a study describes."""

from functools import cache

import numpy as np
import pandas as pd

from assess.commands.vpa.inputs.raw_records import Prepared
from assess.commands.vpa.schema import IndexSection, Timing, VpaStudy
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
    grid, indices = Grid(study, stock.years, stock.ages, stock.plus_group), []
    read = cache(lambda file: read_series(study.open(file)))
    for name, section in settings.index.items():
        if section.cpue is not None:
            if section.cpue not in prepared.series:
                raise InputError(f"index.{name}.cpue is {section.cpue!r}, but the study has no [cpue.{section.cpue}].")
            table, label = prepared.series[section.cpue], f"cpue.{section.cpue}"
            table = table.rename(columns={"index": section.column or name})
        elif file := section.file or settings.tuning.file:
            table, label = read(file), study.open(file).label
        else:
            raise InputError(f"The index {name} has no file. Set index.{name}.file, or tuning.file for all.")
        indices.append(_index(name, settings, stock, grid, table, label))
    return tuple(indices)


def _index(name: str, settings: VpaStudy, stock: Stock, grid: Grid, table: pd.DataFrame, label: str) -> Index:
    section, defaults, key = settings.index[name], settings.tuning, f"index.{name}"
    ages = age_range(section.ages, int(stock.ages[-1]), f"{key}.ages")
    first, last = (stock.column(age, f"The index {name}") for age in ages)
    residuals = section.residuals or defaults.residuals
    observed = _observed(_column(table, section.column or name, label), section, stock, residuals == "log", label)
    needed = np.zeros(stock.catch.shape, dtype=bool)
    needed[~np.isnan(observed), first : last + 1] = True
    selectivity, pattern = _selectivity(section, stock, grid, needed, key)
    catchability = section.catchability or defaults.catchability
    mean_one = None
    if section.mean_one_years:
        rows = [stock.row(year, f"{key}.mean_one_years") for year in section.mean_one_years]
        mean_one = (np.arange(len(stock.years)) >= rows[0]) & (np.arange(len(stock.years)) <= rows[1])
        if catchability != "matched_mean" or not mean_one[~np.isnan(observed)].all():
            raise InputError(f'{key}.mean_one_years needs catchability = "matched_mean", and no values outside them.')
    return Index(
        name,
        observed,
        ages,
        timing_of(section.timing, key),
        _weight_at_age(section, stock, grid, needed, key),
        selectivity,
        pattern,
        defaults.exponent if section.exponent is None else section.exponent,
        residuals,
        catchability,
        mean_one,
        section.weight,
        _variance(section, table, label, stock, observed, residuals),
        section.fleet,
    )


def _column(table: pd.DataFrame, name: str, label: str) -> pd.Series:
    matches = [column for column in table.columns if normalise(column) == normalise(name)]
    if name not in table.columns and len(matches) != 1:
        raise InputError(
            f"{label} has no series called {name}; it has {', '.join(table.columns)}. Set the index's `column`."
        )
    return table[name if name in table.columns else matches[0]].dropna()


def _observed(series: pd.Series, section: IndexSection, stock: Stock, logged: bool, label: str) -> Floats:
    for year in [year for year in section.exclude_years if year not in series.index][:1]:
        raise InputError(f"{label}: {series.name} has no value in {year} to exclude. Check exclude_years.")
    series = series.drop(section.exclude_years)
    if section.years:
        series = series.loc[section.years[0] : section.years[1]]
    for year, value in series[(series < 0) | ((series == 0) & logged)].head(1).items():
        raise InputError(
            f"{label}: {series.name} is {value:g} in {year}, which {'has no logarithm' if logged else 'is negative'}. "
            "Leave a missing value blank, or list the year in the index's exclude_years."
        )
    for year in series.index.difference(stock.years)[:1]:
        raise InputError(
            f"{label}: {series.name} has a value in {year}, but the catches cover {stock.years[0]} to "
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
    for y, a in np.argwhere(np.isnan(pattern) & needed)[:1]:
        raise InputError(f"{key} needs the catch of fleet {section.fleet} at age {stock.ages[a]} in {stock.years[y]}.")
    selects = (np.where(needed, pattern, 0) > 0).any(axis=1)
    blind = needed.any(axis=1) & ~(selects.any() if kind == "mean_partial_catch" else selects)
    for year in stock.years[blind][:1]:
        raise InputError(f"{key} has a value in {year} but selects none of its ages then. Exclude the year.")
    return kind, pattern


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
    else:
        variance = (spread * observed / (np.nanmean(observed) if residuals == "scaled" else 1)) ** 2
    for year in stock.years[~np.isnan(observed) & ~((spread > 0) & (variance > 0))][:1]:
        raise InputError(f"{label}: {setting} gives no positive variance in {year}. Give one, or exclude the year.")
    return variance
