"""The checks of a study of procedures."""

from assess.management.closed_loop.experiment import Paths
from assess.management.closed_loop.schedule import Schedule
from assess.results.checks import Check, at_most


def undecided_share(paths: Paths, schedule: Schedule) -> float:
    return paths["undecided"].mean() / max(len(schedule.decisions), 1)


def study_checks(undecided_shares: list[float]) -> list[Check]:
    name = "Largest share of decisions that a procedure could not make"
    return [at_most(name, max(undecided_shares), 0.01, "The TAC was then left as it was.")]
