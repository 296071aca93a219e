"""An index's weights and selectivity, by year and age, and the years in which they let it be predicted."""

import numpy as np

from assess.commands.vpa.inputs.index_span import IndexSpan, runs_adapt
from assess.commands.vpa.schema import VpaStudy
from assess.commands.vpa.schema.indices import IndexSection
from assess.studies.by_age import ByAge, Grid, WeightFromGrowth
from tuning.index import Selectivity
from vpa.arrays import Flags, Floats
from vpa.errors import InputError


class IndexTables:
    """Each table covers the years of the span. One that stops with the catch lends its last row to the year after."""

    def __init__(self, name: str, settings: VpaStudy, span: IndexSpan, grid: Grid, columns: slice) -> None:
        self.name = name
        self.key = f"index.{name}"
        self.settings = settings
        self.section: IndexSection = settings.index[name]
        self.span = span
        self.grid = grid
        self.columns = columns
        self.carried: list[str] = []  # what the year after has borrowed
        self.kind, self.pattern = self._selectivity()
        self.weight = self._weight()

    def usable(self, observed: Floats) -> Floats:
        """The values that the model can predict. The others are left out with a note, or refused."""
        span = self.span
        counted = self._counted()
        if span.year_after and not span.knows_next_recruits and counted[-1, 0] and not np.isnan(observed[-1]):
            span.note_unknown_recruits(self.name)
            observed = np.r_[observed[:-1], np.nan]
        section = self.section
        if self.weight is not None:
            observed = self._where_known(observed, self.weight, counted, section.weight_at_age, "weight_at_age")
        if self.pattern is not None and self.kind == "fixed":
            observed = self._where_known(observed, self.pattern, counted, section.selectivity, "selectivity")
        if self.pattern is not None:
            self._refuse_unusable_pattern(self.pattern, ~np.isnan(observed))
        if self.carried and not np.isnan(observed[-1]):
            borrowed = " and ".join(self.carried)
            span.note(self.name, f"{span.years[-1]} takes the {borrowed} of the year before.")
        return observed

    def _counted(self) -> Flags:
        """The cells whose fish enter the index."""
        counted = np.zeros((len(self.grid.years), len(self.grid.ages)), dtype=bool)
        counted[:, self.columns] = True
        if self.kind == "fixed" and self.pattern is not None:
            counted &= self.pattern != 0
        return counted

    def _where_known(
        self, observed: Floats, table: Floats, counted: Flags, setting: ByAge | WeightFromGrowth | None, what: str
    ) -> Floats:
        """A gap in the stock's weights, or in a narrowed study, costs that year's value. Any other is refused."""
        gaps = np.isnan(table) & counted & ~np.isnan(observed)[:, None]
        if gaps.any() and setting is not None and not self.span.narrowed:
            self.grid.spread(setting, f"{self.key}.{what}", needed=gaps)  # raises, naming the file and the cell
        unknown = gaps.any(axis=1)
        self.span.note_left_out(self.name, self.span.years[unknown], f"as {what} has a gap there")
        return np.where(unknown, np.nan, observed)

    def _spread(self, setting: ByAge | WeightFromGrowth, what: str) -> Floats:
        table = self.grid.spread(setting, f"{self.key}.{what}", needed=False)
        if self.span.year_after and np.isnan(table[-1]).all():
            self.carried.append(what)
            return self.span.carried_on(table[:-1])
        return table

    def _weight(self) -> Floats | None:
        if self.section.measure == "numbers":
            if self.section.weight_at_age is not None:
                raise InputError(
                    f'{self.key} has weight_at_age but counts numbers. Set measure = "biomass", or remove it.'
                )
            return None
        if self.section.weight_at_age is not None:
            return self._spread(self.section.weight_at_age, "weight_at_age")
        return self._stock_weight()

    def _stock_weight(self) -> Floats:
        span = self.span
        weight = span.stock.weight
        if np.isnan(weight).all() and runs_adapt(self.settings) and not span.narrowed:
            raise InputError(f"{self.key} measures biomass, so it needs stock.weight or its own weight_at_age.")
        setting = self.settings.stock.weight
        if span.year_after and isinstance(setting, str) and setting != "catch":
            # The stock's file may run on to the year after. It serves if the stock took its other years unchanged.
            given = self.grid.spread(setting, "stock.weight", needed=False)
            last = given[-1, self.columns]
            if np.array_equal(given[:-1], weight, equal_nan=True) and np.isfinite(last).all() and last.any():
                return given
        if span.year_after and not (weight == weight[-1]).all():
            self.carried.append("weights")
        return span.carried_on(weight)

    def _selectivity(self) -> tuple[Selectivity, Floats | None]:
        section = self.section
        stock = self.span.stock
        if section.selectivity == "flat":
            return "fixed", None
        if section.selectivity not in ("partial_catch", "mean_partial_catch"):
            return "fixed", self._spread(section.selectivity, "selectivity")
        if section.fleet is None or section.fleet not in stock.fleets:
            raise InputError(
                f"{self.key} takes its selectivity from partial catches, so its `fleet` must be in [fleets]."
            )
        if self.span.year_after:
            self.carried.append("partial catches")
        caught = stock.fleets[section.fleet]
        shares = np.divide(caught, stock.catch, out=caught * 0, where=stock.catch > 0)
        kind: Selectivity = "partial_catch" if section.selectivity == "partial_catch" else "mean_partial_catch"
        return kind, self.span.carried_on(shares)

    def _refuse_unusable_pattern(self, pattern: Floats, has_value: Flags) -> None:
        years = self.grid.years[has_value]
        ages = self.grid.ages[self.columns]
        needed = pattern[has_value, self.columns]
        gaps = np.argwhere(np.isnan(needed))
        if len(gaps):
            y, a = gaps[0]
            raise InputError(
                f"{self.key} needs the catch of fleet {self.section.fleet} at age {ages[a]} in {years[y]}."
            )
        selects = (needed > 0).any(axis=1)
        if self.kind == "mean_partial_catch" and selects.any():  # one year's catch then serves for all
            return
        if not selects.all():
            raise InputError(
                f"{self.key} has a value in {years[~selects][0]} but selects none of its ages then. Exclude the year."
            )
