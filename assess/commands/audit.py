"""`assess audit`: printed tables checked against each other."""

from typing import Literal

import numpy as np
import pandas as pd

from assess.io.tables import read_age_table
from assess.results.result import Result, assemble, at_most
from assess.studies.by_age import ByAge, Grid
from assess.studies.keys import File, StudyFile
from assess.studies.study import Study
from vpa.audit.suspects import Audit, PrintedTable, audit_tables
from vpa.cohort.rules import CatchEquation
from vpa.errors import InputError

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
    if missing := [f"--{key}" for key in ("catch", "f", "n", "m") if key not in study.settings]:
        raise InputError(f"An audit needs {', '.join(missing)}.")
    settings = study.checked(AuditStudy)
    printed = {key: _printed(study, getattr(settings, key), settings.plus_group) for key in ("catch", "f", "n")}
    catch = printed["catch"]
    m = Grid(study, catch.years, catch.ages, catch.plus_group).spread(settings.m, "m")
    audit = audit_tables(catch, printed["f"], printed["n"], m, settings.catch_equation)
    rows = [[getattr(suspect, name) for name in SUSPECT_TYPES] for suspect in audit.suspects]
    suspects = pd.DataFrame(rows, columns=list(SUSPECT_TYPES)).astype(SUSPECT_TYPES)
    extents = [
        (key, t.years[0], t.years[-1], t.ages[0], t.ages[-1], np.isfinite(t.values).sum()) for key, t in printed.items()
    ]
    tables = {
        "suspects": suspects,
        "unexplained": pd.DataFrame(audit.unexplained, columns=["year", "age"], dtype=int),
        "extents": pd.DataFrame(
            extents, columns=["table", "first_year", "last_year", "first_age", "last_age", "cells"]
        ),
    }
    checks = [
        at_most(
            "Suspect cells", len(suspects), 0, "Look each one up in the original; list those confirmed as corrections."
        ),
        at_most("Contradictions left unexplained", len(audit.unexplained), 0, "Proofread the cells around them."),
    ]
    summary = {
        "answer": _answer(audit, suspects),
        "suspects": len(suspects),
        "equations": audit.equations,
        "contradicted": audit.contradicted,
        "implied_natural_mortality": audit.implied_natural_mortality,
    }
    return assemble(study, settings, summary, tables, checks)


def _printed(study: Study, name: str, plus_group: bool | None) -> PrintedTable:
    table = read_age_table(study.open(name), complete=False)
    plus_group = table.plus_group if plus_group is None else plus_group
    return PrintedTable(table.years, table.ages, table.values, table.decimals, plus_group)


def _answer(audit: Audit, suspects: pd.DataFrame) -> str:
    if not audit.contradicted:
        return f"The tables agree: all {audit.equations:,} relations between them hold to the printed precision."
    counts = suspects["table"].value_counts()
    where = ", ".join(
        f"{counts.get(key, 0)} in {name}" for key, name in (("catch", "the catch"), ("f", "F"), ("n", "N"))
    )
    left = f"all but {len(audit.unexplained)} of them" if audit.unexplained else "them"
    return (
        f"{audit.contradicted:,} of the {audit.equations:,} relations between the tables fail. "
        f"Changing {len(suspects)} cell{'s' * (len(suspects) != 1)} ({where}) reconciles {left}."
    )
