"""Failures that come from a wrong M, unit or catch equation, and not from slips."""

import math
from dataclasses import replace

import numpy as np

from vpa.audit.misfit import Readings, Relation, failing, misfit
from vpa.audit.relations import (
    CATCH_EQUATIONS,
    survival_residual,
)
from vpa.audit.slack import FEWEST_SYSTEMATIC
from vpa.errors import InputError


def _median(values: list[float]) -> float:
    return float(np.median(values)) if values else math.nan


def implied_mortality(survivals: list[Relation], readings: Readings) -> float:
    """The median over the cells of ln(N / survivors) - F."""
    rows = [[readings[cell].value for cell in r.cells] for r in survivals if r.residual is survival_residual]
    return _median([math.log(n / survivors) - f for n, f, survivors in rows if n > 0 and survivors > 0])


def implied_scale(catches: list[Relation], readings: Readings) -> float:
    """The median over the cells of the catch that F and N imply, over the printed catch."""
    caught = [(r, readings[r.cells[-1]].value) for r in catches]
    return _median([1 + misfit(r, readings).residual / catch for r, catch in caught if catch > 0])


def refuse_wrong_settings(
    catches: list[Relation], survivals: list[Relation], readings: Readings, equation: str
) -> None:
    """Refuse failures that one wrong setting explains better than a slip in each cell."""
    _refuse_wrong_mortality(survivals, readings, "")
    for age in sorted({relation.age for relation in survivals}):
        at_age = [r for r in survivals if r.age == age and r.residual is survival_residual]
        _refuse_wrong_mortality(at_age, readings, f" at age {age}")
    other = "pope" if equation == "baranov" else "baranov"
    _refuse_wrong_equation(catches, readings, equation, other)
    _refuse_wrong_units(catches, readings, other)


def _refuse_wrong_equation(catches: list[Relation], readings: Readings, equation: str, other: str) -> None:
    """Judged on rounding alone, since the slack may have absorbed the gap between the two equations."""
    failed = len(failing((replace(r, slack=0.0) for r in catches), readings))
    rival = (replace(r, slack=0.0, residual=CATCH_EQUATIONS[other]) for r in catches)
    if failed >= FEWEST_SYSTEMATIC and (rival_failed := len(failing(rival, readings))) < failed / 2:
        raise InputError(
            f"{equation.title()}'s catch equation fails in {failed} of {len(catches)} cells, and "
            f"{other.title()}'s in {rival_failed}. Set catch_equation={other}."
        )


def _refuse_wrong_units(catches: list[Relation], readings: Readings, other: str) -> None:
    fished = [r for r in catches if any(readings[cell].value for cell in r.cells[1:])]
    failed = len(failing(fished, readings))
    if failed >= FEWEST_SYSTEMATIC and failed > len(fished) / 2:
        raise InputError(
            f"The catch equation fails in {failed} of {len(fished)} cells: F and N imply catches "
            f"{implied_scale(catches, readings):.4g} times those printed. Put catch and N in the same "
            f"units, or try catch_equation={other}. A model that does not fit the catch exactly "
            "cannot be audited."
        )


def _refuse_wrong_mortality(survivals: list[Relation], readings: Readings, where: str) -> None:
    failed = len(failing(survivals, readings))
    implied = implied_mortality(survivals, readings)
    if failed < FEWEST_SYSTEMATIC or math.isnan(implied):
        return
    given = _median([r.natural_mortality[0] for r in survivals if r.residual is survival_residual])
    rival = [replace(r, natural_mortality=tuple(m + implied - given for m in r.natural_mortality)) for r in survivals]
    if failed > len(survivals) / 2 or len(failing(rival, readings)) < failed / 2:
        raise InputError(
            f"The survival equation fails in {failed} of {len(survivals)} cells{where}: F and N imply a "
            f"natural mortality of {implied:.4g}, and {given:.4g} was given. Give the assessment's own M, "
            "by age if it varies, and check that F and N come from one run and have the same years and ages."
        )
