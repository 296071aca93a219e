"""A stock's catches and biology, and the yearly quantities that follow from N and F."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from vpa.arrays import Floats, Integers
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
        return replace(self, years=self.years[rows], fleets=fleets, **tables)


def spawning_per_fish(stock: Stock, f: Floats, m: Floats) -> Floats:
    """Spawning biomass for each fish alive on 1 January, by year and age."""
    if stock.spawns_all_year:
        z = np.maximum(f + m, 1e-12)
        alive = -np.expm1(-z) / z
    else:
        alive = np.exp(-f * stock.f_before_spawning - m * stock.m_before_spawning)
    return stock.weight * stock.maturity * alive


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
        **tables,  # type: ignore[arg-type]
    )
