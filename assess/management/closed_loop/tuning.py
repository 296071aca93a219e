"""Tuning one parameter of a procedure until the stock reaches a target."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Literal, NamedTuple

import numpy as np

from assess.management.closed_loop.experiment import Experiment
from assess.management.closed_loop.statistics import key_years
from assess.management.procedures.catalogue import ProcedureSettings
from vpa.arrays import Floats


@dataclass(frozen=True)
class TuningTarget:
    """Spawning output in the target year is to reach `ratio` of its reference, with the given probability."""

    lower: float  # the range of the parameter
    upper: float
    ratio: float
    probability: float
    relative_to: Literal["start", "unfished"]


class Tuned(NamedTuple):
    value: float
    ratio: float
    probability: float


class OutOfReachError(Exception):
    """The target is not between the ratios that the ends of the range give."""

    def __init__(self, at_lower: float, at_upper: float) -> None:
        super().__init__(at_lower, at_upper)
        self.at_lower, self.at_upper = at_lower, at_upper


def tune(
    procedure_at: Callable[[float], ProcedureSettings],
    target: TuningTarget,
    experiment: Experiment,
    jobs: int | None,
    description: str,
) -> Tuned:
    """The ratio is reached with the given probability just when that quantile of the replicates equals it."""
    from scipy.optimize import brentq

    _, target_year = key_years(experiment)
    step = target_year - experiment.schedule.years.start

    @cache
    def ratios(value: float) -> Floats:
        tro = experiment.run(procedure_at(value), jobs, description)["tro"]
        reference = tro[:, 0] if target.relative_to == "start" else experiment.cell_values("unfished_tro")
        return tro[:, step] / reference

    def reached(value: float) -> float:
        return float(np.quantile(ratios(float(value)), 1 - target.probability))

    at_lower, at_upper = reached(target.lower), reached(target.upper)
    if (at_lower - target.ratio) * (at_upper - target.ratio) > 0:
        raise OutOfReachError(at_lower, at_upper)
    tolerance = 1e-4 * abs(target.upper - target.lower)
    value = brentq(lambda value: reached(value) - target.ratio, target.lower, target.upper, xtol=tolerance)
    return Tuned(value, reached(value), (ratios(value) >= target.ratio).mean())
