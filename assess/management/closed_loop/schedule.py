"""When TACs are decided and when they apply."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from assess.commands.mse.schema import MseStudy
from vpa.arrays import Floats
from vpa.errors import InputError

# The global TAC in tonnes, from each year until the next one listed.
TAC_AS_SET = {
    2006: 14_925,
    2007: 11_810,
    2010: 9_449,
    2012: 10_449,
    2013: 10_949,
    2014: 12_449,
    2015: 14_647,
    2018: 17_647,
    2024: 20_647,
}
LAST_TAC_YEAR = 2026
# Attachment 8 of CCSBT (2005): years to the first decision, years between decisions, and the largest change.
OPTIONS_2005 = {"a": (0, 3, 5000.0), "b": (2, 3, 5000.0), "c": (2, 5, 8000.0)}


@dataclass(frozen=True, eq=False)
class Schedule:
    years: range
    decisions: dict[int, int]  # each decision year, and the first year of its TAC
    opening: Floats  # the TAC of each year, until a decision changes it
    least_change: float
    most_change: float


def tac_as_set(years: pd.Index) -> pd.Series:
    """NaN outside the years for which it is known."""
    return pd.Series(TAC_AS_SET, dtype=float).reindex(years, method="ffill").where(years <= LAST_TAC_YEAR)


def schedule_of(settings: MseStudy, first_year: int) -> Schedule:
    years = range(first_year, first_year + settings.years)
    if settings.schedule == "current":
        decisions, most = {2020: 2021} | {year: year + 2 for year in range(2022, years.stop, 3)}, 3000.0
    else:
        delay, step, most = OPTIONS_2005[settings.schedule]
        decisions = {year: year + 2 for year in range(first_year + delay, years.stop, step)}
    decisions = {
        made: due
        for made, due in decisions.items()
        if made >= first_year and (settings.fixed_until or 0) < due < years.stop
    }
    for year in [
        year for year in settings.tac if not year.isdigit() or int(year) >= min(decisions.values(), default=years.stop)
    ][:1]:
        raise InputError(
            f"tac has the year {year!r}. Give years before the first decision applies, or raise fixed_until."
        )
    given = {int(year): tac for year, tac in settings.tac.items()}
    known = {year: tac for year, tac in TAC_AS_SET.items() if year < min(given, default=years.stop)} | given
    opening = pd.Series(known, dtype=float).sort_index().reindex(years, method="ffill")
    if np.isnan(opening.iloc[0]):
        raise InputError(f"The TAC of {first_year} is not known. Give it as tac.{first_year}.")
    opening = opening.where(opening.index < min(decisions.values(), default=years.stop)).ffill()
    least = 100.0 if settings.least_change is None else settings.least_change
    return Schedule(years, decisions, opening.to_numpy(), least, settings.most_change or most)
