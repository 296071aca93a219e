"""The few figures by which refits are compared."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from assess.commands.vpa.answer.fit import status_year
from assess.commands.vpa.schema import VpaStudy
from assess.commands.vpa.tables.fit import yearly_totals
from assess.results.result import Check, at_most
from tuning.model import Fit
from tuning.refits.members import FitSet
from vpa.arrays import Floats

MOST_FAILED = 0.1


@dataclass(frozen=True)
class Gauge:
    """Measures the stock by spawning biomass where the study allows, and otherwise by numbers."""

    base: Fit
    settings: VpaStudy

    @property
    def quantity(self) -> str:
        stock = self.base.model.stock
        return "spawning_biomass" if (stock.weight * stock.maturity).sum() > 0 else "numbers"

    @property
    def name(self) -> str:
        return self.quantity.replace("_", " ")

    def totals(self, fit: Fit) -> dict[str, Floats]:
        totals = yearly_totals(fit, self.settings.stock)
        return {name: totals[name] for name in dict.fromkeys([self.quantity, "numbers", "recruitment", "mean_f"])}

    def level_and_trend(self, fit: Fit | None) -> tuple[float, float]:
        """The last year's value, and its ratio to the status year's."""
        if fit is None:
            return np.nan, np.nan
        series = fit.spawning_biomass if self.quantity == "spawning_biomass" else self.totals(fit)["numbers"]
        first = np.clip(status_year(self.base, self.settings) - fit.model.stock.years[0], 0, len(series) - 1)
        return series[-1], series[-1] / series[first]

    def members(self, fits: FitSet) -> pd.DataFrame:
        """One row a member, failures included, with changes relative to the base fit."""
        with np.errstate(invalid="ignore", divide="ignore"):
            found = np.array([self.level_and_trend(member.fit) for member in fits.members]).reshape(-1, 2)
            change = found / self.level_and_trend(self.base) - 1
        columns = {"objective": [member.fit.objective if member.fit else np.nan for member in fits.members]}
        return pd.DataFrame(columns, dtype=float).assign(
            level=found[:, 0],
            trend=found[:, 1],
            level_change=change[:, 0],
            trend_change=change[:, 1],
            failure=pd.Series([member.failure for member in fits.members], dtype=str),
        )

    def trajectories(self, fits: dict[str, Fit]) -> pd.DataFrame:
        frames = {
            label: pd.DataFrame(self.totals(fit), pd.Index(fit.model.stock.years, name="year"))
            for label, fit in fits.items()
        }
        return pd.concat(frames, names=["run"]).reset_index()


def failures_check(what: str, fits: FitSet, most: float = MOST_FAILED) -> Check:
    advice = "They are listed with their reasons, and left out of the statistics. Estimate fewer terminal ages."
    return at_most(f"Share of {what} that failed", fits.share_failed, most, advice)


def successes(table: pd.DataFrame) -> pd.DataFrame:
    return table[table["failure"] == ""]
