"""The equations that tie printed cells of catch, F and N to one another."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from vpa.audit.misfit import Cell, Readings, Relation, failing
from vpa.audit.slack import LARGEST_RELATIVE_ERROR

Mortality = Mapping[tuple[int, int], float]

# The equations, as predicted minus printed. Negative values are slips, and must not overflow.


def _surviving(z: float) -> float:
    return math.exp(min(-z, 50.0))


def _baranov(m: Sequence[float], n: float, f: float, catch: float) -> float:
    """Baranov's catch equation, by its series where Z is near 0."""
    z = f + m[0]
    mean_alive = (1 - _surviving(z)) / z if abs(z) > 1e-4 else 1 - z / 2 + z * z / 6
    return n * f * mean_alive - catch


def _pope(m: Sequence[float], n: float, f: float, catch: float) -> float:
    """Pope's (1972) approximation, in which the catch is taken at mid-year."""
    return n * math.exp(-m[0] / 2) * (1 - _surviving(f)) - catch


def survival_residual(m: Sequence[float], n: float, f: float, survivors: float) -> float:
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


def catch_relations(readings: Readings, mortality: Mortality, equation: str) -> list[Relation]:
    relations = [
        Relation(CATCH_EQUATIONS[equation], (*_n_and_f(y, a), Cell("catch", y, a)), (m,), y, a)
        for (y, a), m in mortality.items()
    ]
    return _complete(relations, readings)


def survival_relations(readings: Readings, mortality: Mortality, plus_age: int | None) -> list[Relation]:
    relations = [
        Relation(survival_residual, (*_n_and_f(y, a), Cell("n", y + 1, a + 1)), (m,), y, a)
        for (y, a), m in mortality.items()
        if a + 1 != plus_age
    ]
    return _complete(relations, readings)


def plus_relations(readings: Readings, mortality: Mortality, plus_age: int | None) -> list[Relation]:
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
    for relations in (_complete(pooled, readings), survival_relations(readings, entering, None)):
        lenient = [replace(r, slack=LARGEST_RELATIVE_ERROR * abs(readings[r.cells[-1]].value)) for r in relations]
        if relations and len(failing(lenient, readings)) <= len(relations) / 2:
            return relations
    return []


def balance_relations(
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
    most_for_catch = max(catch_slack.values(), default=0.0)
    most_for_survival = max(survival_slack.values(), default=0.0)
    single = {(r.year, r.age) for r in survivals if r.residual is survival_residual}
    relations = [
        Relation(
            BALANCES[equation],
            (Cell("n", y, a), Cell("n", y + 1, a + 1), Cell("catch", y, a)),
            (m,),
            y,
            a,
            catch_slack.get((y, a), most_for_catch) + survival_slack.get((y, a), most_for_survival) * math.exp(m),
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
