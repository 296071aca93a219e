"""`assess demo`: the bundled studies, to one linked report."""

from typing import Literal

import pandas as pd

from assess import api
from assess.catalogue import BUNDLED
from assess.result import Check, Result, assemble
from assess.schema import StudyFile
from assess.study import Study


class DemoStudy(StudyFile):
    kind: Literal["demo"] = "demo"


def run_demo() -> Result:
    sbt = BUNDLED / "sbt-1990"
    printed = {"catch": sbt / "catch.csv", "f": sbt / "printed_f.csv", "n": sbt / "printed_n.csv"}
    audit_title = {"title": "Audit of the southern bluefin tables as transcribed"}
    parts = {
        "wbft-1990-replay": api.vpa("wbft-1990", replay=True),
        "wbft-1990-refit": api.vpa("wbft-1990"),
        "sbt-1990-replay": api.vpa("sbt-1990", replay=True),
        "sbt-1990-audit": api.audit(**printed, m=0.2, settings=audit_title),
        "sbt-2020-tac": api.ctp("sbt-2020"),
    }
    rows = [(name, part.summary["title"], part.summary["answer"]) for name, part in parts.items()]
    unconverged = sum(part.summary.get("converged") is False for part in parts.values())
    checks = [Check("Fits that did not converge", unconverged, 0, not unconverged, "See that part's report.")]
    summary = {
        "answer": "The two bluefin assessments of 1990, recomputed from their catches and set beside the print; "
        "and the Cape Town Procedure's decision of 2020.",
        "converged": not unconverged,
    }
    tables = {"parts": pd.DataFrame(rows, columns=["part", "title", "answer"])}
    return assemble(
        Study("demo", {}), DemoStudy(title="tuna-assess demonstration"), summary, tables, checks, parts=parts
    )
