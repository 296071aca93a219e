"""The stock that a study describes."""

from dataclasses import replace

import numpy as np
import pandas as pd

from assess.commands.vpa.inputs.catch import Catch, oldest_filled_ages, plus_ages_of, read_catch
from assess.commands.vpa.inputs.gaps import describe_gaps, refuse_empty_years, refuse_incomplete
from assess.commands.vpa.inputs.raw_records import Prepared
from assess.commands.vpa.schema import VpaStudy
from assess.commands.vpa.schema.stock import StockSection
from assess.studies.by_age import Grid, by_year
from assess.studies.study import Study
from vpa.arrays import Floats
from vpa.errors import InputError
from vpa.stock import YEAR_BY_AGE, Stock, with_plus_ages, with_plus_group

# The keys whose gaps leave the numbers and F as they are, and what they do leave unknown.
NEEDED_FOR = {
    "weight": ("stock weight", "biomass"),
    "catch_weight": ("catch weight", "the catch in weight"),
    "maturity": ("maturity", "spawning biomass"),
    "f_before_spawning": ("share of F before spawning", "spawning biomass"),
    "m_before_spawning": ("share of M before spawning", "spawning biomass"),
}


def build_stock(study: Study, settings: VpaStudy, prepared: Prepared) -> Stock:
    """Gaps that the VPA can do without are added to the warnings of `prepared`."""
    section = settings.stock
    catch = read_catch(study, settings, prepared)
    grid = Grid(study, catch.table.index.to_numpy(), catch.table.columns.to_numpy(), catch.plus_group)
    stock = _as_given(grid, catch.table.to_numpy(), settings, prepared)
    plus_ages = plus_ages_of(catch, section)
    if plus_ages.min() < stock.ages[-1]:
        stock = with_plus_ages(stock, plus_ages)
    if isinstance(section.plus_age, int):
        stock = with_plus_group(stock, section.plus_age)
    if section.first_age is not None:
        stock = _from_age(stock, section.first_age)
    _refuse_gaps(stock, settings, catch)
    if stock.plus_ages is None and plus_ages.min() < grid.ages[-1] and oldest_filled_ages(catch) is not None:
        prepared.warnings.append(f"The blank catches above age {stock.ages[-1]} are taken to be in its plus group.")
    prepared.warnings.extend([*_plus_age_notes(stock, settings), *_gap_notes(stock, section)])
    return replace(stock, catch=np.where((stock.catch > 0) | stock.pooled_cells, stock.catch, section.zero_catch))


def _as_given(grid: Grid, catch: Floats, settings: VpaStudy, prepared: Prepared) -> Stock:
    """Over all the ages of the catch table, with NaN in every gap."""
    section = settings.stock
    weight, catch_weight = _weights(grid, section, prepared)
    multiplier = by_year(section.catch_multiplier, grid.years, "stock.catch_multiplier")[:, None]
    return Stock(
        years=grid.years,
        ages=grid.ages,
        catch=catch * multiplier,
        natural_mortality=grid.spread(section.natural_mortality, "stock.natural_mortality", needed=False),
        weight=weight * section.biomass_scale,
        catch_weight=catch_weight * section.biomass_scale,
        maturity=grid.spread(section.maturity, "stock.maturity", needed=False),
        f_before_spawning=_before_spawning(grid, section, "f_before_spawning"),
        m_before_spawning=_before_spawning(grid, section, "m_before_spawning"),
        plus_group=grid.plus_group,
        spawns_all_year=section.spawning_time == "mean",
        fleets={name: caught * multiplier for name, caught in _fleet_catches(grid, settings, prepared).items()},
    )


def _plus_age_notes(stock: Stock, settings: VpaStudy) -> list[str]:
    plus_ages = stock.ages[stock.plus_columns]
    falls = np.flatnonzero(np.diff(plus_ages)) + 1
    if not len(falls):
        return []
    steps = " and ".join(f"to {plus_ages[y]}+ in {stock.years[y]}" for y in falls)
    fall = f"The plus group is taken to fall from {stock.ages[-1]}+ {steps}"
    if settings.model.method not in ("adapt", "untuned"):
        raise InputError(
            f"{fall}, which only ADAPT and the untuned VPA can follow. "
            f"To pool every year alike, add --set stock.plus_age={plus_ages[-1]} to the command."
        )
    return [f"{fall}."]


def _from_age(stock: Stock, first_age: int) -> Stock:
    first = stock.column(first_age, "stock.first_age")
    if first > len(stock.ages) - 2:
        raise InputError(f"stock.first_age is {first_age}, which leaves one age. A VPA needs two or more.")
    tables = {name: getattr(stock, name)[:, first:].copy() for name in YEAR_BY_AGE}
    fleets = {name: caught[:, first:].copy() for name, caught in stock.fleets.items()}
    return replace(stock, ages=stock.ages[first:], fleets=fleets, **tables)


def _refuse_gaps(stock: Stock, settings: VpaStudy, catch: Catch) -> None:
    ways_out = list(settings.imported.other_ways_out) if settings.imported else []
    oldest = oldest_filled_ages(catch)
    if oldest is not None:
        ways_out.append(
            f"Or, if the blank ages are in a younger plus group, use --set stock.plus_age={oldest.min()} instead."
        )
    given_m = settings.stock.natural_mortality
    refuse_incomplete(
        pd.DataFrame(stock.catch, stock.years, stock.ages),
        catch.label,
        None if given_m is None else stock.natural_mortality,
        _label_of_m(settings),
        ways_out,
    )
    sized_by_f = settings.model.method not in ("xsa", "separable") and settings.oldest.rule != "constant_numbers"
    if sized_by_f and settings.stock.zero_catch == 0:
        refuse_empty_years(stock.catch, stock.years, stock.ages, catch.label)


def _label_of_m(settings: VpaStudy) -> str:
    if settings.imported is None:
        return f"{settings.stock.natural_mortality} (stock.natural_mortality)"
    for name, role in settings.imported.roles.items():
        if "natural mortality" in role:
            return name
    return "The archive"


def _gap_notes(stock: Stock, section: StockSection) -> list[str]:
    notes = []
    for key, (name, total) in NEEDED_FOR.items():
        missing = np.isnan(getattr(stock, key))
        if getattr(section, key) is not None and missing.any():
            where = describe_gaps(missing, stock.years, stock.ages)
            notes.append(f"There is no {name} {where}. Wherever {total} needs it, that total is left blank.")
    return notes


def _before_spawning(grid: Grid, section: StockSection, key: str) -> Floats:
    """The share of a year's F or M that comes before spawning: the spawning time, unless `key` is set."""
    share = getattr(section, key)
    if share is None:
        share = 0.0 if section.spawning_time == "mean" else section.spawning_time
    return grid.spread(share, f"stock.{key}", needed=False)


def _weights(grid: Grid, section: StockSection, prepared: Prepared) -> tuple[Floats, Floats]:
    """In the stock and in the catch. Size samples give the catch's, which may stand for the stock's too."""
    caught = grid.spread(section.catch_weight, "stock.catch_weight", needed=False)
    if prepared.sliced and section.catch_weight is None:
        sampled = prepared.sliced.mean_weight().loc[grid.years]
        caught = sampled.fillna(sampled.mean()).to_numpy()  # an age not caught in a year takes its mean weight
    if section.weight == "catch":
        if np.isnan(caught).all():
            raise InputError('stock.weight = "catch" needs catch weights, from catch_weight or from [slice].')
        return caught, caught
    weight = grid.spread(section.weight, "stock.weight", needed=False)
    if section.catch_weight is None:
        caught = np.where(np.isnan(caught), weight, caught)
    return weight, caught


def _fleet_catches(grid: Grid, settings: VpaStudy, prepared: Prepared) -> dict[str, Floats]:
    """NaN where a fleet's table is silent; an index or a projection that needs such a cell says so."""
    fleets = {name: grid.spread(file, f"fleets.{name}", needed=False) for name, file in settings.fleets.items()}
    if sliced := prepared.sliced:
        return {name: sliced.by_year(name).loc[grid.years].to_numpy() for name in sliced.fleets} | fleets
    return fleets
