"""`assess audit`: printed tables checked against each other."""

from collections import Counter
from typing import Literal

import numpy as np
import pandas as pd

from assess.io.tables import read_age_table
from assess.results.assemble import assemble
from assess.results.checks import Check, at_most
from assess.results.result import Result
from assess.studies.by_age import ByAge, Grid
from assess.studies.keys import File, StudyFile
from assess.studies.study import Study
from vpa.audit.printed import PrintedTable
from vpa.audit.suspects import Audit, audit_tables
from vpa.cohort.rules import CatchEquation
from vpa.errors import InputError

PRINTED = {"catch": "the catch", "f": "F", "n": "N"}  # each table's key, and its name in a sentence
SUSPECT_TYPES = {
    "table": str,
    "year": int,
    "age": int,
    "transcribed": float,
    "implied": float,
    "tolerance": float,
    "certain": bool,
    "alternative": str,
}


class AuditStudy(StudyFile):
    kind: Literal["audit"] = "audit"
    catch: File
    f: File
    n: File
    m: ByAge
    catch_equation: CatchEquation = "baranov"
    plus_group: bool | None = None


def run_audit(study: Study) -> Result:
    missing = [f"--{key}" for key in (*PRINTED, "m") if key not in study.settings]
    if missing:
        raise InputError(f"An audit needs {', '.join(missing)}.")
    settings = study.checked(AuditStudy)
    printed = {
        key: _printed(study, getattr(settings, key), settings.plus_group, is_catch=key == "catch") for key in PRINTED
    }
    catch = printed["catch"]
    m = Grid(study, catch.years, catch.ages, catch.plus_group).spread(settings.m, "m")
    audit = audit_tables(catch, printed["f"], printed["n"], m, settings.catch_equation)
    summary = {
        "answer": _answer(audit),
        "suspects": len(audit.suspects),
        "equations": audit.equations,
        "contradicted": audit.contradicted,
        "implied_natural_mortality": audit.implied_natural_mortality,
    }
    return assemble(study, settings, summary, _tables(audit, printed), _checks(audit))


def _printed(study: Study, name: str, plus_group: bool | None, *, is_catch: bool) -> PrintedTable:
    table = read_age_table(study.open(name), complete=False, catch=is_catch)
    if plus_group is None:
        plus_group = table.plus_group
    return PrintedTable(table.years, table.ages, table.values, table.decimals, plus_group)


def _tables(audit: Audit, printed: dict[str, PrintedTable]) -> dict[str, pd.DataFrame]:
    suspects = []
    for suspect in audit.suspects:
        suspects.append([getattr(suspect, column) for column in SUSPECT_TYPES])
    extents = []
    for key, table in printed.items():
        cells = np.isfinite(table.values).sum()
        extents.append((key, table.years[0], table.years[-1], table.ages[0], table.ages[-1], cells))
    return {
        "suspects": pd.DataFrame(suspects, columns=list(SUSPECT_TYPES)).astype(SUSPECT_TYPES),
        "unexplained": pd.DataFrame(audit.unexplained, columns=["year", "age"], dtype=int),
        "extents": pd.DataFrame(
            extents, columns=["table", "first_year", "last_year", "first_age", "last_age", "cells"]
        ),
    }


def _checks(audit: Audit) -> list[Check]:
    look_up = "Look each one up in the original; list those confirmed as corrections."
    return [
        at_most("Suspect cells", len(audit.suspects), 0, look_up),
        at_most("Contradictions left unexplained", len(audit.unexplained), 0, "Proofread the cells around them."),
    ]


def _answer(audit: Audit) -> str:
    if not audit.contradicted:
        return f"The tables agree: all {audit.equations:,} relations between them hold to the printed precision."
    counts = Counter(str(suspect.table) for suspect in audit.suspects)
    where = ", ".join(f"{counts[key]} in {name}" for key, name in PRINTED.items())
    cells = "1 cell" if len(audit.suspects) == 1 else f"{len(audit.suspects)} cells"
    reconciled = f"all but {len(audit.unexplained)} of them" if audit.unexplained else "them"
    return (
        f"{audit.contradicted:,} of the {audit.equations:,} relations between the tables fail. "
        f"Changing {cells} ({where}) reconciles {reconciled}."
    )
