"""The robustness criteria of a study, checked before anything is run."""

from collections.abc import Mapping

from assess.commands.mse.schema import REFERENCE, TARGET_PROBABILITY, Criterion
from assess.management.closed_loop.experiment import Experiment
from assess.management.closed_loop.statistics import reaches_rebuilding_year, rebuilding_year, statistic_numbers
from vpa.errors import InputError


def statistic_of(criterion: Criterion) -> str:
    """A statistic's number may be written with or without quotes."""
    return criterion.statistic if isinstance(criterion.statistic, str) else f"{criterion.statistic:g}"


def refuse_bad_criteria(criteria: Mapping[str, Criterion], trials: list[str], reference: Experiment) -> None:
    statistics = [TARGET_PROBABILITY, *statistic_numbers(reference)]
    run = [REFERENCE, *trials]
    for name, criterion in criteria.items():
        statistic = statistic_of(criterion)
        if statistic not in statistics:
            raise InputError(f"criterion.{name}.statistic is {statistic!r}. Use one of: {', '.join(statistics)}.")
        if statistic == TARGET_PROBABILITY:
            _refuse_bad_chance(name, criterion, reference)
        if criterion.trials != "all" and (unknown := set(criterion.trials) - set(run)):
            raise InputError(
                f"criterion.{name}.trials has {min(unknown)!r}, which the study does not run. Add it to trials, or "
                f"use: {', '.join(run)}."
            )


def _refuse_bad_chance(name: str, criterion: Criterion, reference: Experiment) -> None:
    if not reaches_rebuilding_year(reference):
        years = reference.schedule.years
        raise InputError(
            f"criterion.{name} needs the stock in {rebuilding_year(reference)}, and the projection covers "
            f"{years.start}-{years.stop}. Raise years, or set statistics.target_year."
        )
    for limit in (criterion.at_least, criterion.at_most):
        if limit is not None and not 0 <= limit <= 1:
            raise InputError(f"criterion.{name} has the limit {limit:g}. Give a probability, from 0 to 1.")
