"""`assess demo`: the bundled studies, to one linked report."""

import logging
from collections.abc import Callable
from functools import cache
from typing import Literal

import pandas as pd

from assess import api
from assess.results.assemble import assemble
from assess.results.checks import Check
from assess.results.result import Result
from assess.studies.catalogue import BUNDLED
from assess.studies.keys import StudyFile
from assess.studies.study import Study


class DemoStudy(StudyFile):
    kind: Literal["demo"] = "demo"


def run_demo(seed: int | None, jobs: int | None) -> Result:
    sbt = BUNDLED / "sbt-1990"
    printed = {"catch": sbt / "catch.csv", "f": sbt / "printed_f.csv", "n": sbt / "printed_n.csv"}
    audit_title = {"title": "Audit of the southern bluefin tables as transcribed"}
    check = cache(lambda: api.check("sbt-check-2020", seed=seed, jobs=jobs))
    steps: dict[str, Callable[[], Result]] = {
        "wbft-1990-replay": lambda: api.vpa("wbft-1990", replay=True),
        "wbft-1990-refit": lambda: api.vpa("wbft-1990"),
        "sbt-1990-replay": lambda: api.vpa("sbt-1990", replay=True),
        "sbt-1990-audit": lambda: api.audit(**printed, m=0.2, settings=audit_title),
        "sbt-2020-tac": lambda: api.ctp("sbt-2020"),
        "sbt-om-2015": lambda: api.om("sbt-om-2015"),
        "sbt-projections": lambda: check().parts["mse"],
        "sbt-check": check,
        "sbt-comparison": lambda: api.compare("sbt-1990-revisited", seed=seed, jobs=jobs),
    }
    parts = {}
    for number, (name, step) in enumerate(steps.items(), start=1):
        logging.getLogger("assess").info("%d of %d: %s", number, len(steps), name)
        parts[name] = step()
    rows = [(name, part.summary["title"], part.summary["answer"]) for name, part in parts.items()]
    unconverged = sum(part.summary.get("converged") is False for part in parts.values())
    checks = [Check("Fits that did not converge", unconverged, 0, not unconverged, "See that part's report.")]
    summary = {
        "answer": (
            "The two bluefin assessments of 1990 recomputed beside their print, the Cape Town Procedure's "
            "decision of 2020, "
            "an operating model checked against what was later observed, and the old and the new compared."
        ),
        "converged": not unconverged,
    }
    tables = {"parts": pd.DataFrame(rows, columns=["part", "title", "answer"])}
    return assemble(
        Study("demo", {}), DemoStudy(title="tuna-assess demonstration"), summary, tables, checks, parts=parts
    )
