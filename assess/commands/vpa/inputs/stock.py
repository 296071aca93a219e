"""The stock that a study describes."""

from dataclasses import replace

import numpy as np
import pandas as pd

from assess.commands.vpa.inputs.corrections import corrected, read_corrections
from assess.commands.vpa.inputs.raw_records import Prepared
from assess.commands.vpa.schema import VpaStudy
from assess.commands.vpa.schema.stock import StockSection
from assess.io.tables import read_age_table
from assess.studies.by_age import Grid, as_frame, by_year
from assess.studies.study import Study
from vpa.arrays import Floats
from vpa.errors import InputError
from vpa.stock import Stock, with_plus_group


def corrections_of(study: Study, section: StockSection) -> pd.DataFrame:
    return read_corrections(study.open(section.corrections) if section.corrections else None)


def build_stock(study: Study, settings: VpaStudy, prepared: Prepared) -> Stock:
    section = settings.stock
    catch, plus_group = _catch(study, section, prepared)
    grid = Grid(study, catch.index.to_numpy(), catch.columns.to_numpy(), plus_group)
    weight, catch_weight = _weights(grid, section, prepared)
    f_before_spawning = _before_spawning(grid, section, "f_before_spawning")
    m_before_spawning = _before_spawning(grid, section, "m_before_spawning")
    multiplier = by_year(section.catch_multiplier, grid.years, "stock.catch_multiplier")[:, None]
    stock = Stock(
        years=grid.years,
        ages=grid.ages,
        catch=catch.to_numpy() * multiplier,
        natural_mortality=grid.spread(section.natural_mortality, "stock.natural_mortality"),
        weight=weight * section.biomass_scale,
        catch_weight=catch_weight * section.biomass_scale,
        maturity=grid.spread(section.maturity, "stock.maturity"),
        f_before_spawning=f_before_spawning,
        m_before_spawning=m_before_spawning,
        plus_group=plus_group,
        spawns_all_year=section.spawning_time == "mean",
        fleets={name: caught * multiplier for name, caught in _fleet_catches(grid, settings, prepared).items()},
    )
    if section.plus_age is not None:
        stock = with_plus_group(stock, section.plus_age)
    return replace(stock, catch=np.where(stock.catch > 0, stock.catch, section.zero_catch))


def _before_spawning(grid: Grid, section: StockSection, key: str) -> Floats:
    """The share of a year's F or M that comes before spawning: the spawning time, unless `key` is set."""
    share = getattr(section, key)
    if share is None:
        share = 0.0 if section.spawning_time == "mean" else section.spawning_time
    return grid.spread(share, f"stock.{key}")


def _catch(study: Study, section: StockSection, prepared: Prepared) -> tuple[pd.DataFrame, bool]:
    """The corrected catch at age of the years used, and whether its oldest age is a plus group."""
    if (section.catch is None) == (prepared.sliced is None):
        raise InputError("Give either stock.catch, a table of catch at age, or a [slice] section that makes one.")
    if prepared.sliced:
        catch = prepared.sliced.by_year()
        plus_group = True
        label = "the sliced catch"
    elif section.catch:
        file = study.open(section.catch)
        table = read_age_table(file)
        catch = as_frame(table)
        plus_group = table.plus_group
        label = file.label
    catch = corrected(catch, corrections_of(study, section), "catch", label)
    if section.years:
        first, last = section.years
        if first < catch.index[0] or last > catch.index[-1]:
            raise InputError(
                f"stock.years is {first} to {last}, but {label} covers {catch.index[0]} to {catch.index[-1]}."
            )
        catch = catch.loc[first:last]
    if section.plus_group is not None:
        plus_group = section.plus_group
    return catch, plus_group


def _weights(grid: Grid, section: StockSection, prepared: Prepared) -> tuple[Floats, Floats]:
    """In the stock and in the catch. Size samples give the catch's, which may stand for the stock's too."""
    caught = grid.spread(section.catch_weight, "stock.catch_weight")
    if prepared.sliced and section.catch_weight is None:
        sampled = prepared.sliced.mean_weight().loc[grid.years]
        caught = sampled.fillna(sampled.mean()).to_numpy()  # an age not caught in a year takes its mean weight
    if section.weight == "catch" and np.isnan(caught).any():
        raise InputError('stock.weight = "catch" needs catch weights at every age, from catch_weight or from [slice].')
    weight = caught if section.weight == "catch" else grid.spread(section.weight, "stock.weight")
    return weight, np.where(np.isnan(caught), weight, caught)


def _fleet_catches(grid: Grid, settings: VpaStudy, prepared: Prepared) -> dict[str, Floats]:
    """NaN where a fleet's table is silent; an index or a projection that needs such a cell says so."""
    fleets = {name: grid.spread(file, f"fleets.{name}", needed=False) for name, file in settings.fleets.items()}
    if sliced := prepared.sliced:
        return {name: sliced.by_year(name).loc[grid.years].to_numpy() for name in sliced.fleets} | fleets
    return fleets
