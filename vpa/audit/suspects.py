"""Find slips in printed tables of catch, F and N, which over-determine one another."""

import math
from dataclasses import dataclass
from typing import Literal

from vpa.arrays import Floats
from vpa.audit.misfit import Cell, Reading, failing
from vpa.audit.printed import TABLE_NAMES, PrintedTable, readings_of, shared_mortality, unmatched_plus_age
from vpa.audit.relations import (
    CATCH_EQUATIONS,
    balance_relations,
    catch_relations,
    plus_relations,
    survival_relations,
)
from vpa.audit.search import Correction, Explanation, corrected, explanations
from vpa.audit.slack import with_slack
from vpa.audit.wrong_settings import implied_mortality, implied_scale, refuse_wrong_settings
from vpa.errors import InputError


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
    mortality = shared_mortality(catch, f, n, natural_mortality)
    readings = readings_of("catch", catch) | readings_of("f", f) | readings_of("n", n)
    plus_age = int(n.ages.max()) if n.plus_group else None
    unmatched = unmatched_plus_age(catch, n)
    if unmatched is not None:
        readings = {cell: r for cell, r in readings.items() if (cell.table, cell.age) != ("catch", unmatched)}

    catches = with_slack(catch_relations(readings, mortality, catch_equation), readings)
    survivals = survival_relations(readings, mortality, plus_age)
    survivals = with_slack(survivals + plus_relations(readings, mortality, plus_age), readings)
    if not catches and not survivals:
        raise InputError("The tables have too many blanks: no year and age has its catch, F and N.")
    refuse_wrong_settings(catches, survivals, readings, catch_equation)
    balances = balance_relations(readings, mortality, catches, survivals, plus_age, catch_equation)
    relations = catches + survivals + balances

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
        implied_natural_mortality=implied_mortality(survivals, readings),
        implied_catch_scale=implied_scale(catches, readings),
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
