"""The years and ages in which a model can fit an index, and the notes on what lies outside them."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from assess.commands.vpa.schema import VpaStudy
from vpa.arrays import Floats, Integers
from vpa.stock import Stock


@dataclass(frozen=True)
class IndexSpan:
    stock: Stock
    year_after: bool  # whether the year after the last catch is fitted
    knows_next_recruits: bool  # whether the model has the first age in that year
    narrowed: bool  # the study chose its years or ages, or was imported: what lies outside is left out, not refused
    notes: list[str]

    @property
    def years(self) -> Integers:
        first, last = self.stock.years[[0, -1]]
        return np.arange(first, last + 2) if self.year_after else self.stock.years

    def carried_on(self, table: Floats) -> Floats:
        """A table over the catch years, with its last row standing for the year after too."""
        return np.vstack([table, table[-1]]) if self.year_after else table

    def without_pooled_years(self, name: str, observed: Floats, ages: tuple[int, int]) -> Floats:
        """The values without those of years whose lower plus age hides the ages that the index counts."""
        if self.stock.plus_ages is None:
            return observed
        plus_ages = self.stock.plus_ages[np.minimum(self.years, self.stock.years[-1]) - self.years[0]]
        counts_whole_group = (ages[0] <= plus_ages) & (ages[1] == self.stock.ages[-1])
        hidden = (ages[1] >= plus_ages) & ~counts_whole_group & ~np.isnan(observed)
        self.note_left_out(name, self.years[hidden], "as the plus group then begins at a lower age")
        return np.where(hidden, np.nan, observed)

    def note(self, name: str, text: str) -> None:
        self.notes.append(f"{name}: {text}")

    def note_left_out(self, name: str, years: Iterable[int], reason: str) -> None:
        listed = sorted(years)
        if len(listed) == 1:
            self.note(name, f"the value of {listed[0]} is left out, {reason}.")
        elif listed:
            self.note(name, f"{len(listed)} values, from {listed[0]} to {listed[-1]}, are left out, {reason}.")

    def note_late_timing(self, name: str, timing: tuple[float, float]) -> None:
        if timing[1] > 0:
            self.note(name, f"in {self.years[-1]}, which has no catch, fish die at the rates of the year before.")

    def note_unknown_recruits(self, name: str) -> None:
        reason = f"as the model has no age {self.stock.ages[0]} in that year (see model.next_recruits)"
        self.note_left_out(name, [self.years[-1]], reason)


def asks_for_year_after(settings: VpaStudy) -> bool:
    return settings.tuning.year_after or settings.stock.last_year_without_catch


def runs_adapt(settings: VpaStudy) -> bool:
    return settings.model.method in ("adapt", "untuned")


def index_span(settings: VpaStudy, stock: Stock, notes: list[str]) -> IndexSpan:
    lag = settings.recruitment.lag if settings.recruitment else None
    spawned_earlier = (stock.ages[0] if lag is None else lag) > 0
    from_relation = spawned_earlier and "recruit" in settings.terminal.values()
    chosen = settings.stock.years is not None or settings.stock.first_age is not None
    return IndexSpan(
        stock,
        year_after=asks_for_year_after(settings) and runs_adapt(settings),
        knows_next_recruits=bool(from_relation) or settings.model.next_recruits is not None,
        narrowed=chosen or bool(settings.imported_from),
        notes=notes,
    )


def note_adapt_options(
    name: str, catchability: str, has_value_weights: bool, settings: VpaStudy, span: IndexSpan
) -> None:
    """Say so when the method passes over an option that only ADAPT has."""
    if runs_adapt(settings):
        return
    if has_value_weights:
        span.note(name, "its weights by value are not used, as only ADAPT has them.")
    if catchability == "random_walk":
        span.note(name, "its catchability is constant, as only ADAPT has a random walk.")
