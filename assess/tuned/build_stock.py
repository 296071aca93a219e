"""The stock that a study describes."""

from dataclasses import replace

import numpy as np
import pandas as pd

from assess.io.tables import read_age_table
from assess.study import Study
from assess.tuned.by_age import Grid, as_frame, by_year
from assess.tuned.corrections import corrected, read_corrections
from assess.tuned.schema import StockSection, VpaStudy
from vpa.arrays import Floats
from vpa.errors import InputError
from vpa.stock import Stock, with_plus_group


def corrections_of(study: Study, section: StockSection) -> pd.DataFrame:
    return read_corrections(study.open(section.corrections) if section.corrections else None)


def build_stock(study: Study, settings: VpaStudy) -> Stock:
    section = settings.stock
    catch, plus_group = _catch(study, section)
    grid = Grid(study, catch.index.to_numpy(), catch.columns.to_numpy(), plus_group)
    weight = grid.spread(section.weight, "stock.weight")
    spawning_time = 0.0 if section.spawning_time == "mean" else section.spawning_time
    before_spawning = [
        grid.spread(spawning_time if getattr(section, key) is None else getattr(section, key), f"stock.{key}")
        for key in ("f_before_spawning", "m_before_spawning")
    ]
    catch_weight = weight if section.catch_weight is None else grid.spread(section.catch_weight, "stock.catch_weight")
    multiplier = by_year(section.catch_multiplier, grid.years, "stock.catch_multiplier")[:, None]
    total = catch.to_numpy()
    stock = Stock(
        grid.years,
        grid.ages,
        total * multiplier,
        grid.spread(section.natural_mortality, "stock.natural_mortality"),
        weight * section.biomass_scale,
        catch_weight * section.biomass_scale,
        grid.spread(section.maturity, "stock.maturity"),
        before_spawning[0],
        before_spawning[1],
        plus_group,
        section.spawning_time == "mean",
        {name: _fleet_catch(grid, name, file) * multiplier for name, file in settings.fleets.items()},
    )
    if section.plus_age is not None:
        stock = with_plus_group(stock, section.plus_age)
    return replace(stock, catch=np.where(stock.catch > 0, stock.catch, section.zero_catch))


def _catch(study: Study, section: StockSection) -> tuple[pd.DataFrame, bool]:
    file = study.open(section.catch)
    table = read_age_table(file)
    catch = corrected(as_frame(table), corrections_of(study, section), "catch", file.label)
    if section.years:
        first, last = section.years
        if first < table.years[0] or last > table.years[-1]:
            raise InputError(
                f"stock.years is {first} to {last}, but {file.label} covers {table.years[0]} to {table.years[-1]}."
            )
        catch = catch.loc[first:last]
    return catch, table.plus_group if section.plus_group is None else section.plus_group


def _fleet_catch(grid: Grid, name: str, file: str) -> Floats:
    """NaN where the fleet's table is silent; an index or a projection that needs such a cell says so."""
    return grid.spread(file, f"fleets.{name}", needed=False)
