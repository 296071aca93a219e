"""The checks of a slicing result."""

import pandas as pd

from assess.commands.slice.schema import SliceStudy
from assess.results.checks import Check, at_most
from vpa.catch_at_age.fleets import CatchAtAge

MOST_SUBSTITUTED = 0.1


def checks_of(settings: SliceStudy, catch: CatchAtAge, fleet_totals: pd.DataFrame) -> list[Check]:
    totals = fleet_totals.groupby("fleet")[["numbers", "tonnes"]].sum()
    substituted = catch.substitutions.groupby("fleet")["catch"].sum()
    shares = [caught / totals.loc[name, settings.fleet[name].catch_unit] for name, caught in substituted.items()]
    title = "Largest share of a fleet's catch without its own sample"
    return [at_most(title, max(shares, default=0), MOST_SUBSTITUTED, "See the substitutions.")]
