"""Find slips in printed tables of catch, F and N, which over-determine one another."""

import math
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Literal

import numpy as np

from vpa.arrays import Floats, Integers
from vpa.audit.relations import (
    CATCH_EQUATIONS,
    Mortality,
    balance_relations,
    catch_relations,
    plus_relations,
    survival_relations,
    survival_residual,
)
from vpa.audit.search import (
    Cell,
    Correction,
    Explanation,
    Reading,
    Readings,
    Relation,
    corrected,
    explanations,
    failing,
    misfit,
)
from vpa.audit.slack import FEWEST_SYSTEMATIC, with_slack
from vpa.errors import InputError

TABLE_NAMES = {"catch": "catch", "f": "F", "n": "N"}


@dataclass(frozen=True)
class PrintedTable:
    """Values by [year, age], NaN where blank, with the decimal places typed in each cell."""

    years: Integers
    ages: Integers
    values: Floats
    decimals: Integers
    plus_group: bool = False


@dataclass(frozen=True)
class Suspect:
    """A cell that contradicts the others, which put it within `tolerance` of `implied`.

    It is not `certain` if changing `alternative` instead would reconcile the tables as well.
    """

    table: str
    year: int
    age: int
    transcribed: float
    implied: float
    tolerance: float
    certain: bool
    alternative: str


@dataclass(frozen=True)
class Audit:
    """The suspects, and how many relations were tested, failed as transcribed, and still fail."""

    suspects: tuple[Suspect, ...]
    equations: int
    contradicted: int
    unexplained: tuple[tuple[int, int], ...]
    implied_natural_mortality: float
    implied_catch_scale: float


def audit_tables(
    catch: PrintedTable,
    f: PrintedTable,
    n: PrintedTable,
    natural_mortality: Floats,
    catch_equation: Literal["baranov", "pope"] = "baranov",
) -> Audit:
    """The fewest cells whose change reconciles the tables. `natural_mortality` is shaped like the catch."""
    if catch_equation not in CATCH_EQUATIONS:
        raise InputError(f"The catch equation is {catch_equation!r}. Use 'baranov' or 'pope'.")
    mortality = _shared_mortality(catch, f, n, natural_mortality)
    readings = _readings("catch", catch) | _readings("f", f) | _readings("n", n)
    plus_age = int(n.ages.max()) if n.plus_group else None
    for age in _unmatched_plus_ages(catch, n):
        readings = {cell: r for cell, r in readings.items() if (cell.table, cell.age) != ("catch", age)}

    catches = with_slack(catch_relations(readings, mortality, catch_equation), readings)
    survivals = survival_relations(readings, mortality, plus_age)
    survivals = with_slack(survivals + plus_relations(readings, mortality, plus_age), readings)
    if not catches and not survivals:
        raise InputError("The tables have too many blanks: no year and age has its catch, F and N.")
    _refuse_wrong_settings(catches, survivals, readings, catch_equation)
    relations = (
        catches + survivals + balance_relations(readings, mortality, catches, survivals, plus_age, catch_equation)
    )

    suspects: dict[Cell, Suspect] = {}
    corrections: dict[Cell, Correction] = {}
    for best, *rivals in explanations(relations, readings):
        corrections |= best.corrections
        suspects |= {c: _suspect(c, readings[c], best, rivals) for c in best.corrections}
    unexplained = {(r.year, r.age) for r in failing(relations, corrected(readings, corrections))}
    return Audit(
        suspects=tuple(suspects[cell] for cell in sorted(suspects)),
        equations=len(relations),
        contradicted=len(failing(relations, readings)),
        unexplained=tuple(sorted(unexplained)),
        implied_natural_mortality=_implied_mortality(survivals, readings),
        implied_catch_scale=_implied_scale(catches, readings),
    )


def rounding_units(table: PrintedTable) -> Floats:
    """The step to which each cell was rounded: a fixed place, or a fixed number of significant figures.

    Trailing zeros say nothing, since spreadsheets both drop and add them, so the step is read from
    the last non-zero digits of the whole table. Where those leave doubt it errs on the coarse side.
    """
    units = np.full(table.values.shape, 10.0 ** -int(table.decimals.max(initial=0)))
    filled = np.isfinite(table.values) & (table.values != 0)
    if not filled.any():
        return units
    numbers = [
        Decimal(f"{value:.{max(places, 0)}f}").normalize()
        for value, places in zip(table.values[filled], table.decimals[filled], strict=True)
    ]
    first = np.array([number.adjusted() for number in numbers])
    figures = np.array([len(number.as_tuple().digits) for number in numbers])
    # A few cells may have gained a digit by a slip.
    place = int(np.quantile(first - figures + 1, 0.05, method="higher"))
    room = first - place + 1
    kept = next(k for k in range(1, max(room.max(), 1) + 1) if _rarely(figures[room > k] > k))
    units[:] = 10.0**place
    units[filled] = 10.0 ** np.maximum(place, first - kept + 1)
    return units


def _rarely(events: np.ndarray) -> bool:
    return bool(events.sum() <= 0.05 * events.size)


def _readings(name: str, table: PrintedTable) -> dict[Cell, Reading]:
    units = rounding_units(table)
    return {
        Cell(name, int(table.years[i]), int(table.ages[j])): Reading(float(table.values[i, j]), float(units[i, j]))
        for i, j in np.argwhere(np.isfinite(table.values))
    }


def _shared_mortality(catch: PrintedTable, f: PrintedTable, n: PrintedTable, m: Floats) -> Mortality:
    """Natural mortality by year and age, where all three tables overlap."""
    if np.shape(m) != catch.values.shape or not np.all(np.isfinite(m) & (m >= 0)):
        raise InputError("Natural mortality must be zero or more, with one value for each cell of the catch.")
    years = set(catch.years) & set(f.years) & set(n.years)
    ages = set(catch.ages) & set(f.ages) & set(n.ages)
    if not years or not ages:
        ranges = "; ".join(
            f"{name} has years {t.years.min()}-{t.years.max()} and ages {t.ages.min()}-{t.ages.max()}"
            for name, t in zip(TABLE_NAMES.values(), (catch, f, n), strict=True)
        )
        raise InputError(f"The tables share no {'age' if years else 'year'}: {ranges}. Give tables of one assessment.")
    return {
        (int(year), int(age)): float(m[i, j])
        for i, year in enumerate(catch.years)
        for j, age in enumerate(catch.ages)
        if year in years and age in ages
    }


def _unmatched_plus_ages(catch: PrintedTable, n: PrintedTable) -> list[int]:
    """The age, if any, at which one table pools older fish that the other lists separately."""
    younger = min(catch, n, key=lambda table: table.ages.max())
    return [int(younger.ages.max())] if younger.plus_group and catch.ages.max() != n.ages.max() else []


def _median(values: list[float]) -> float:
    return float(np.median(values)) if values else math.nan


def _implied_mortality(survivals: list[Relation], readings: Readings) -> float:
    rows = [[readings[cell].value for cell in r.cells] for r in survivals if r.residual is survival_residual]
    return _median([math.log(n / survivors) - f for n, f, survivors in rows if n > 0 and survivors > 0])


def _implied_scale(catches: list[Relation], readings: Readings) -> float:
    caught = [(r, readings[r.cells[-1]].value) for r in catches]
    return _median([1 + misfit(r, readings).residual / catch for r, catch in caught if catch > 0])


def _refuse_wrong_settings(
    catches: list[Relation], survivals: list[Relation], readings: Readings, equation: str
) -> None:
    """Refuse failures that one wrong setting explains better than a slip in each cell."""
    _refuse_wrong_mortality(survivals, readings, "")
    for age in sorted({relation.age for relation in survivals}):
        at_age = [r for r in survivals if r.age == age and r.residual is survival_residual]
        _refuse_wrong_mortality(at_age, readings, f" at age {age}")

    # Judged on rounding alone, since the slack may have absorbed the gap between the two equations.
    other = "pope" if equation == "baranov" else "baranov"
    failed = len(failing((replace(r, slack=0.0) for r in catches), readings))
    rival = (replace(r, slack=0.0, residual=CATCH_EQUATIONS[other]) for r in catches)
    if failed >= FEWEST_SYSTEMATIC and (rival_failed := len(failing(rival, readings))) < failed / 2:
        raise InputError(
            f"{equation.title()}'s catch equation fails in {failed} of {len(catches)} cells, and "
            f"{other.title()}'s in {rival_failed}. Set catch_equation={other}."
        )

    fished = [r for r in catches if any(readings[cell].value for cell in r.cells[1:])]
    failed = len(failing(fished, readings))
    if failed >= FEWEST_SYSTEMATIC and failed > len(fished) / 2:
        raise InputError(
            f"The catch equation fails in {failed} of {len(fished)} cells: F and N imply catches "
            f"{_implied_scale(catches, readings):.4g} times those printed. Put catch and N in the same "
            f"units, or try catch_equation={other}. A model that does not fit the catch exactly "
            "cannot be audited."
        )


def _refuse_wrong_mortality(survivals: list[Relation], readings: Readings, where: str) -> None:
    failed = len(failing(survivals, readings))
    implied = _implied_mortality(survivals, readings)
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


def _suspect(cell: Cell, reading: Reading, best: Explanation, rivals: list[Explanation]) -> Suspect:
    implied, tolerance = best.corrections[cell]
    rival = next((other for other in rivals if cell not in other.corrections), None)
    instead = [c for c in rival.corrections if c not in best.corrections] if rival else []
    return Suspect(
        *cell,
        transcribed=reading.value,
        implied=round(implied, -round(math.log10(reading.unit))),
        tolerance=tolerance,
        certain=rival is None,
        alternative=" and ".join(f"{TABLE_NAMES[c.table]} in {c.year} at age {c.age}" for c in instead),
    )
