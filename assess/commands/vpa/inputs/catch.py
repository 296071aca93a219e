"""The catch at age that a study names, over the years that it uses."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from assess.commands.vpa.inputs.corrections import corrected, read_corrections
from assess.commands.vpa.inputs.raw_records import Prepared
from assess.commands.vpa.schema import VpaStudy
from assess.commands.vpa.schema.stock import StockSection
from assess.io.tables import read_age_table
from assess.studies.by_age import as_frame, by_year
from assess.studies.study import Study
from vpa.arrays import Integers
from vpa.errors import InputError


class Catch(NamedTuple):
    table: pd.DataFrame  # NaN where it is missing
    plus_group: bool
    label: str


def corrections_of(study: Study, section: StockSection) -> pd.DataFrame:
    return read_corrections(study.open(section.corrections) if section.corrections else None)


def read_catch(study: Study, settings: VpaStudy, prepared: Prepared) -> Catch:
    section = settings.stock
    table, plus_group, label = _whole_catch(study, settings, prepared)
    if section.years:
        first, last = section.years
        if first < table.index[0] or last > table.index[-1]:
            raise InputError(
                f"stock.years is {first} to {last}, but {label} covers {table.index[0]} to {table.index[-1]}."
            )
    if section.last_year_without_catch:
        if not _ends_without_catch(table):
            raise InputError(
                f"stock.last_year_without_catch is true, but {label} has a catch in {table.index[-1]}. Set it to false."
            )
        table = table.iloc[:-1]
    if section.years:
        table = table.loc[section.years[0] : section.years[1]]
    if table.empty:
        raise InputError(f"{label} has no catch in the years used. Check stock.years.")
    return Catch(table, plus_group if section.plus_group is None else section.plus_group, label)


def with_empty_last_year_declared(study: Study, settings: VpaStudy, prepared: Prepared) -> VpaStudy:
    """A last row of zeros or blanks is a year of surveys whose catch is not yet known, and is never fitted."""
    section = settings.stock
    table = _whole_catch(study, settings, prepared).table
    last = table.index[-1]
    is_used = not section.years or section.years[1] >= last
    if not is_used or len(table) < 2 or not _ends_without_catch(table):
        return settings
    prepared.warnings.append(f"{last} has no catch, so the VPA ends in {last - 1} and {last} holds its survivors.")
    return settings.model_copy(update={"stock": section.model_copy(update={"last_year_without_catch": True})})


def years_of_table(study: Study, settings: VpaStudy, prepared: Prepared) -> range:
    """Those with a catch, whatever stock.years says."""
    years = _whole_catch(study, settings, prepared).table.index
    last = years[-2] if settings.stock.last_year_without_catch else years[-1]
    return range(years[0], last + 1)


def _ends_without_catch(table: pd.DataFrame) -> bool:
    return not (table.iloc[-1] > 0).any()


def _whole_catch(study: Study, settings: VpaStudy, prepared: Prepared) -> Catch:
    """Corrected, with a row for every year from the first to the last."""
    section = settings.stock
    if (section.catch is None) == (prepared.sliced is None):
        raise InputError("Give either stock.catch, a table of catch at age, or a [slice] section that makes one.")
    if prepared.sliced:
        catch = prepared.sliced.by_year()
        plus_group = True
        label = "the sliced catch"
    elif section.catch:
        file = study.open(section.catch)
        table = read_age_table(file, complete=False, catch=True)
        catch = as_frame(table).reindex(range(table.years[0], table.years[-1] + 1))
        plus_group = table.plus_group
        label = _original_name(settings, file.label)
    return Catch(corrected(catch, corrections_of(study, section), "catch", label), plus_group, label)


def _original_name(settings: VpaStudy, label: str) -> str:
    """The user of an archive has never seen the table that the import made of its catch."""
    if settings.imported is None or label != "catch.csv":
        return label
    for name, role in settings.imported.roles.items():
        if ("catch" in role or "landings" in role) and "weight" not in role:
            return name
    return "The archive"


def plus_ages_of(catch: Catch, section: StockSection) -> Integers:
    """Each year's oldest age: as stock.plus_age gives it by period, or where the oldest columns turn blank."""
    years = catch.table.index.to_numpy()
    ages = catch.table.columns.to_numpy()
    unchanged = np.full(len(years), ages[-1])
    if isinstance(section.plus_age, dict):
        plus_ages = by_year(section.plus_age, years, "stock.plus_age", elsewhere=ages[-1]).astype(np.int64)
        if (np.diff(plus_ages) > 0).any() or plus_ages.min() <= ages[0] or plus_ages.max() > ages[-1]:
            raise InputError(
                f"stock.plus_age may only fall over the years, within ages {ages[1]} to {ages[-1]}. "
                "Let each period run to the next or to the last year, or give one age for all years."
            )
        return plus_ages
    oldest = oldest_filled_ages(catch)
    if oldest is None:
        return unchanged
    if section.plus_age is not None and ages[0] <= section.plus_age <= oldest.min():
        return np.full(len(years), section.plus_age)
    falls = (np.diff(oldest) <= 0).all()
    lasts = len(years) > 1 and oldest[-1] == oldest[-2]  # blanks in the last year alone are more likely missing
    return oldest if falls and lasts else unchanged


def oldest_filled_ages(catch: Catch) -> Integers | None:
    """By year, where the catch has blanks and each could be part of a younger plus group. None otherwise."""
    filled = catch.table.notna().to_numpy()
    last_filled = filled.sum(axis=1) - 1
    only_oldest_blank = (filled[:, :-1] >= filled[:, 1:]).all()
    if not catch.plus_group or filled.all() or not only_oldest_blank or last_filled.min() < 2:
        return None
    return catch.table.columns.to_numpy(dtype=np.int64)[last_filled]
