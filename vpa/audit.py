"""Find slips in printed tables of catch, F and N, which over-determine one another."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Literal

import numpy as np
from scipy.special import bdtrc

from vpa.arrays import Floats, Integers
from vpa.audit_search import (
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
from vpa.errors import InputError

Mortality = Mapping[tuple[int, int], float]

TABLE_NAMES = {"catch": "catch", "f": "F", "n": "N"}
# Fewer failures than this are taken for slips, however small the tables.
FEWEST_SYSTEMATIC = 8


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

    catches = _with_slack(_catch_relations(readings, mortality, catch_equation), readings)
    survivals = _survival_relations(readings, mortality, plus_age)
    survivals = _with_slack(survivals + _plus_relations(readings, mortality, plus_age), readings)
    if not catches and not survivals:
        raise InputError("The tables have too many blanks: no year and age has its catch, F and N.")
    _refuse_wrong_settings(catches, survivals, readings, catch_equation)
    relations = (
        catches + survivals + _balance_relations(readings, mortality, catches, survivals, plus_age, catch_equation)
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


# The equations, as predicted minus printed. Negative values are slips, and must not overflow.


def _surviving(z: float) -> float:
    return math.exp(min(-z, 50.0))


def _baranov(m: Sequence[float], n: float, f: float, catch: float) -> float:
    z = f + m[0]
    return n * f * ((1 - _surviving(z)) / z if abs(z) > 1e-4 else 1 - z / 2 + z * z / 6) - catch


def _pope(m: Sequence[float], n: float, f: float, catch: float) -> float:
    return n * math.exp(-m[0] / 2) * (1 - _surviving(f)) - catch


def _survival(m: Sequence[float], n: float, f: float, survivors: float) -> float:
    return n * _surviving(f + m[0]) - survivors


def _plus_survival(m: Sequence[float], n: float, f: float, n_plus: float, f_plus: float, total: float) -> float:
    return n * _surviving(f + m[0]) + n_plus * _surviving(f_plus + m[1]) - total


def _baranov_balance(m: Sequence[float], n: float, survivors: float, catch: float) -> float:
    """Deaths less natural deaths, which are M times the logarithmic mean of the two numbers."""
    z = math.log(max(n, 1e-30) / max(survivors, 1e-30))
    mean = (n - survivors) / z if abs(z) > 1e-5 else (n + survivors) / 2
    return n - survivors - m[0] * mean - catch


def _pope_balance(m: Sequence[float], n: float, survivors: float, catch: float) -> float:
    return n * math.exp(-m[0] / 2) - survivors * math.exp(m[0] / 2) - catch


CATCH_EQUATIONS: dict[str, Callable[..., float]] = {"baranov": _baranov, "pope": _pope}
BALANCES: dict[str, Callable[..., float]] = {"baranov": _baranov_balance, "pope": _pope_balance}


def _complete(relations: list[Relation], readings: Readings) -> list[Relation]:
    return [relation for relation in relations if all(cell in readings for cell in relation.cells)]


def _n_and_f(year: int, age: int) -> tuple[Cell, Cell]:
    return Cell("n", year, age), Cell("f", year, age)


def _catch_relations(readings: Readings, mortality: Mortality, equation: str) -> list[Relation]:
    relations = [
        Relation(CATCH_EQUATIONS[equation], (*_n_and_f(y, a), Cell("catch", y, a)), (m,), y, a)
        for (y, a), m in mortality.items()
    ]
    return _complete(relations, readings)


def _survival_relations(readings: Readings, mortality: Mortality, plus_age: int | None) -> list[Relation]:
    relations = [
        Relation(_survival, (*_n_and_f(y, a), Cell("n", y + 1, a + 1)), (m,), y, a)
        for (y, a), m in mortality.items()
        if a + 1 != plus_age
    ]
    return _complete(relations, readings)


def _plus_relations(readings: Readings, mortality: Mortality, plus_age: int | None) -> list[Relation]:
    """Survival into the plus group, read in whichever way holds in most years.

    Some programs head the survivors of the last age "21+". Others, XSA among them, take the plus group
    from its catch alone, so that it obeys no survival equation.
    """
    if plus_age is None:
        return []
    entering = {key: m for key, m in mortality.items() if key[1] + 1 == plus_age}
    pooled = [
        Relation(
            _plus_survival,
            (*_n_and_f(y, a), *_n_and_f(y, plus_age), Cell("n", y + 1, plus_age)),
            (m, mortality[y, plus_age]),
            y,
            a,
        )
        for (y, a), m in entering.items()
        if (y, plus_age) in mortality
    ]
    for relations in (_complete(pooled, readings), _survival_relations(readings, entering, None)):
        # A thousandth is the most that `_with_slack` would put down to the solver.
        lenient = [replace(r, slack=1e-3 * abs(readings[r.cells[-1]].value)) for r in relations]
        if relations and len(failing(lenient, readings)) <= len(relations) / 2:
            return relations
    return []


def _balance_relations(
    readings: Readings,
    mortality: Mortality,
    catches: list[Relation],
    survivals: list[Relation],
    plus_age: int | None,
    equation: str,
) -> list[Relation]:
    """The catch from N and next year's N. With F eliminated, a coarse or blank F hides nothing."""
    catch_slack = {(r.year, r.age): r.slack for r in catches}
    survival_slack = {(r.year, r.age): r.slack for r in survivals}
    most = max(catch_slack.values(), default=0.0), max(survival_slack.values(), default=0.0)
    single = {(r.year, r.age) for r in survivals if r.residual is _survival}
    relations = [
        Relation(
            BALANCES[equation],
            (Cell("n", y, a), Cell("n", y + 1, a + 1), Cell("catch", y, a)),
            (m,),
            y,
            a,
            catch_slack.get((y, a), most[0]) + survival_slack.get((y, a), most[1]) * math.exp(m),
        )
        for (y, a), m in mortality.items()
        if a + 1 != plus_age or (y, a) in single
    ]
    # The logarithm is too curved to bound where a number is within a few units of zero.
    return [
        relation
        for relation in _complete(relations, readings)
        if all(readings[cell].value > 5 * readings[cell].unit for cell in relation.cells[:2])
    ]


def _with_slack(relations: list[Relation], readings: Readings) -> list[Relation]:
    """Allow for the old program's own error, if the residuals show any.

    Rounding never exceeds its bound and slips spread over orders of magnitude, but a solver's tolerance
    or a twice-rounded catch piles residuals just beyond the bound, or pushes a large share past it.
    """
    fits = [misfit(relation, readings) for relation in relations]
    size, bound = np.abs([fit.residual for fit in fits]), np.array([fit.tolerance for fit in fits])
    beyond = size > bound
    near, wider = beyond & (size <= 2 * bound), beyond & (size <= 16 * bound)
    widespread = beyond.sum() >= max(len(relations) / 4, FEWEST_SYSTEMATIC)
    # Slips alone would fill the four doublings from 1 to 16 bounds about evenly.
    piled = near.any() and bdtrc(near.sum() - 1, wider.sum(), 0.25) < 0.01
    if not (piled or widespread):
        return relations
    predicted = [readings[relation.cells[-1]] for relation in relations]
    largest_errors = (
        np.array([2 * reading.unit for reading in predicted]),  # two printed units
        np.array([1e-3 * abs(reading.value) for reading in predicted]),  # a thousandth of the value
        np.array([1e-3 * abs(fit.slopes[1]) for fit in fits]),  # 0.001 in F
    )
    slacks = [
        largest * _noise_edge((size - bound) / np.maximum(largest, 1e-30), beyond if widespread else near)
        for largest in largest_errors
    ]
    # The likeliest form: residuals uniform within tolerance, and slips over a range 1000 times as wide.
    slack = min(slacks, key=lambda s: np.log(bound + s).sum() + math.log(1000) * (size > bound + s).sum())
    return [replace(relation, slack=float(s)) for relation, s in zip(relations, slack, strict=True)]


def _noise_edge(excess: Floats, sample: np.ndarray) -> float:
    """Where the pile of excesses ends: 2.5 times its 90th percentile, or 4 sigma if normal. At most 1."""
    typical = float(np.median(excess[sample]))
    if typical > 0.5:
        return 0.0
    pile = excess[(excess > 0) & (excess <= 6 * typical)]
    return min(2.5 * float(np.quantile(pile, 0.9)), 1.0)


def _median(values: list[float]) -> float:
    return float(np.median(values)) if values else math.nan


def _implied_mortality(survivals: list[Relation], readings: Readings) -> float:
    rows = [[readings[cell].value for cell in r.cells] for r in survivals if r.residual is _survival]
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
        at_age = [r for r in survivals if r.age == age and r.residual is _survival]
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
    given = _median([r.natural_mortality[0] for r in survivals if r.residual is _survival])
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
