"""A stock's catches and biology, and the yearly quantities that follow from N and F."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from vpa.arrays import Flags, Floats, Integers
from vpa.errors import InputError

YEAR_BY_AGE = (
    "catch",
    "natural_mortality",
    "weight",
    "catch_weight",
    "maturity",
    "f_before_spawning",
    "m_before_spawning",
)


@dataclass(frozen=True, eq=False)
class Stock:
    """Every table is years by ages. Weights and maturity are NaN where the study gives none."""

    years: Integers
    ages: Integers
    catch: Floats
    natural_mortality: Floats
    weight: Floats
    catch_weight: Floats
    maturity: Floats
    f_before_spawning: Floats
    m_before_spawning: Floats
    plus_group: bool
    spawns_all_year: bool = False
    fleets: Mapping[str, Floats] = field(default_factory=dict)
    plus_ages: Integers | None = None  # by year, where the plus group's age falls partway: see `with_plus_ages`

    @classmethod
    def in_numbers(cls, years: Integers, ages: Integers, catch: Floats, m: Floats, *, plus_group: bool) -> "Stock":
        """A stock without weights or maturity."""
        unknown = np.full(catch.shape, np.nan)
        return cls(years, ages, catch, m, unknown, unknown, unknown, unknown, unknown, plus_group)

    @property
    def age_labels(self) -> list[str]:
        labels = [str(age) for age in self.ages]
        if self.plus_group:
            labels[-1] += "+"
        return labels

    @property
    def plus_columns(self) -> Integers:
        """The position of each year's last age."""
        if self.plus_ages is None:
            return np.full(len(self.years), len(self.ages) - 1, dtype=np.int64)
        return np.array(self.plus_ages - self.ages[0], dtype=np.int64)

    @property
    def pooled_cells(self) -> Flags:
        """The cells above their year's plus age. Their fish are counted in the plus group."""
        return np.arange(len(self.ages)) > self.plus_columns[:, None]

    def column(self, age: int, user: str) -> int:
        """The position of an age that `user` asks for."""
        if not self.ages[0] <= age <= self.ages[-1]:
            raise InputError(
                f"{user} uses age {age}, but the stock has ages {self.ages[0]} to {self.age_labels[-1]}. "
                "Choose ages within that range."
            )
        return int(age - self.ages[0])

    def row(self, year: int, user: str) -> int:
        """The position of a year that `user` asks for."""
        if not self.years[0] <= year <= self.years[-1]:
            raise InputError(
                f"{user} uses {year}, but the catches cover {self.years[0]} to {self.years[-1]}. "
                "Choose years within that range."
            )
        return int(year - self.years[0])

    def during(self, rows: slice) -> "Stock":
        """The same stock over fewer years."""
        tables = {name: getattr(self, name)[rows] for name in YEAR_BY_AGE}
        fleets = {name: catch[rows] for name, catch in self.fleets.items()}
        plus_ages = None if self.plus_ages is None else self.plus_ages[rows]
        return replace(self, years=self.years[rows], fleets=fleets, plus_ages=plus_ages, **tables)


def spawning_weight(stock: Stock) -> Floats:
    """Weight times maturity. The weight of an immature age need not be known."""
    return np.where(stock.maturity == 0, 0.0, stock.weight * stock.maturity)


def spawning_per_fish(stock: Stock, f: Floats, m: Floats) -> Floats:
    """Spawning biomass for each fish alive on 1 January, by year and age."""
    if stock.spawns_all_year:
        z = np.maximum(f + m, 1e-12)
        alive = -np.expm1(-z) / z
    else:
        alive = np.exp(-f * stock.f_before_spawning - m * stock.m_before_spawning)
    return spawning_weight(stock) * alive


def spawning_biomass(stock: Stock, numbers: Floats, f: Floats, m: Floats) -> Floats:
    return (numbers[: len(f)] * spawning_per_fish(stock, f, m)).sum(axis=1)


def pool_oldest(catch: Floats, columns: int) -> Floats:
    """Catches with every age from the last of `columns` summed into a plus group."""
    return np.column_stack([catch[:, : columns - 1], catch[:, columns - 1 :].sum(axis=1)])


def catch_weighted(table: Floats, catch: Floats, columns: int) -> Floats:
    """A table with its oldest ages averaged by their catches; a year that caught none takes the youngest."""
    caught = catch[:, columns - 1 :]
    youngest_only = np.eye(1, caught.shape[1])
    shares = np.where(caught.any(axis=1, keepdims=True), caught, youngest_only)
    pooled = np.average(table[:, columns - 1 :], axis=1, weights=shares)
    return np.column_stack([table[:, : columns - 1], pooled])


def with_plus_group(stock: Stock, plus_age: int) -> Stock:
    columns = stock.column(plus_age, "plus_age") + 1
    averaged = [name for name in YEAR_BY_AGE if name != "catch"]
    tables = {name: catch_weighted(getattr(stock, name), stock.catch, columns) for name in averaged}
    return replace(
        stock,
        ages=stock.ages[:columns],
        catch=pool_oldest(stock.catch, columns),
        fleets={name: pool_oldest(catch, columns) for name, catch in stock.fleets.items()},
        plus_group=True,
        plus_ages=_capped(stock.plus_ages, plus_age),
        **tables,  # type: ignore[arg-type]
    )


def _capped(plus_ages: Integers | None, plus_age: int) -> Integers | None:
    if plus_ages is None or plus_age <= plus_ages.min():
        return None
    return np.minimum(plus_ages, plus_age)


def with_plus_ages(stock: Stock, plus_ages: Integers) -> Stock:
    """The stock with a plus-group age for each year. Cells above that age may be NaN.

    Their catch joins the plus group's. They take the plus group's biology, so that means over years and
    projections treat every fish in the group alike.
    """
    rises = np.flatnonzero(np.diff(plus_ages) > 0)
    if len(rises):
        y = rises[0]
        raise InputError(
            f"The plus group's age rises from {plus_ages[y]} in {stock.years[y]} to {plus_ages[y + 1]} in "
            f"{stock.years[y + 1]}, and it may only fall. Pool every year with stock.plus_age = {plus_ages.min()}."
        )
    tables = {name: getattr(stock, name).astype(float) for name in YEAR_BY_AGE}
    fleets = {name: catch.astype(float) for name, catch in stock.fleets.items()}
    catch = tables.pop("catch")
    for y, plus_age in enumerate(plus_ages.tolist()):
        plus = stock.column(plus_age, "plus_age")
        caught = plus + np.flatnonzero(catch[y, plus:] > 0)
        for table in tables.values():
            table[y, plus:] = np.average(table[y, caught], weights=catch[y, caught]) if len(caught) else table[y, plus]
        for table in (catch, *fleets.values()):
            table[y, plus] += np.nansum(table[y, plus + 1 :])
            table[y, plus + 1 :] = 0.0
    by_year = replace(stock, catch=catch, fleets=fleets, plus_ages=plus_ages, **tables)
    return with_plus_group(by_year, int(plus_ages[0]))
