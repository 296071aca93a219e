"""The checks of a study of procedures."""

import pandas as pd

from assess.management.closed_loop.experiment import Paths
from assess.management.closed_loop.schedule import Schedule
from assess.results.checks import Check, at_most

MOST_YEARS_SHORT = 0.05  # as a share of the years of all replicates


def undecided_share(paths: Paths, schedule: Schedule) -> float:
    return paths["undecided"].mean() / max(len(schedule.decisions), 1)


def study_checks(undecided_shares: dict[tuple[str, str], float], shortfall: pd.DataFrame) -> list[Check]:
    """`undecided_shares` are by trial and procedure."""
    (trial, procedure), share = max(undecided_shares.items(), key=lambda item: item[1])
    advice = f"The TAC was then left as it was, most often under {procedure} in the trial {trial}."
    name = "Largest share of decisions that a procedure could not make"
    return [at_most(name, share, 0.01, advice), _shortfall_check(shortfall)]


def _shortfall_check(shortfall: pd.DataFrame) -> Check:
    worst = shortfall.sort_values("years_short", ascending=False, kind="stable").iloc[0]
    advice = (
        f"The stock could not always supply the TAC, least of all under {worst['procedure']} in the trial "
        f"{worst['trial']}. Judge a procedure by its catch, not its TAC; shortfall.csv has each one's share."
    )
    name = "Largest share of years in which the catch fell short of the TAC"
    return at_most(name, worst["years_short"], MOST_YEARS_SHORT, advice)
