"""`assess demo`: the bundled studies, to one linked report."""

import logging
from collections.abc import Callable
from functools import cache
from typing import Literal

import pandas as pd

from assess.commands.audit import run_audit
from assess.commands.check.run import check_study, run_check
from assess.commands.compare.run import compare_study, run_compare
from assess.commands.ctp.run import ctp_study, run_ctp
from assess.commands.om.run import operating_model
from assess.commands.vpa.run import run_vpa, vpa_study
from assess.results.assemble import assemble
from assess.results.checks import Check
from assess.results.result import Result
from assess.studies.catalogue import BUNDLED
from assess.studies.keys import StudyFile
from assess.studies.study import Study


class DemoStudy(StudyFile):
    kind: Literal["demo"] = "demo"


def _vpa(name: str, *, replay: bool) -> Result:
    return run_vpa(vpa_study(name, None, {"run.replay": replay}))


def _audit() -> Result:
    sbt = BUNDLED / "sbt-1990"
    printed = {"catch": sbt / "catch.csv", "f": sbt / "printed_f.csv", "n": sbt / "printed_n.csv"}
    study = Study("Audit of the southern bluefin tables as transcribed", {"m": 0.2})
    return run_audit(study.changed(printed))


def _comparison(seed: int | None, jobs: int | None) -> Result:
    study, given = compare_study(["sbt-1990-revisited"])
    return run_compare(study.changed({"experiment.seed": seed}), given, jobs)


def _steps(seed: int | None, jobs: int | None) -> dict[str, Callable[[], Result]]:
    @cache  # the projections are a part of the check, which therefore runs first, and once
    def check() -> Result:
        return run_check(check_study("sbt-check-2020", None).changed({"seed": seed}), jobs)

    return {
        "wbft-1990-replay": lambda: _vpa("wbft-1990", replay=True),
        "wbft-1990-refit": lambda: _vpa("wbft-1990", replay=False),
        "sbt-1990-replay": lambda: _vpa("sbt-1990", replay=True),
        "sbt-1990-refit": lambda: _vpa("sbt-1990", replay=False),
        "sbt-1990-audit": _audit,
        "sbt-2020-tac": lambda: run_ctp(ctp_study("sbt-2020")),
        "sbt-om-2015": lambda: operating_model("sbt-om-2015", {}, jobs, None),
        "sbt-projections": lambda: check().parts["mse"],
        "sbt-check": check,
        "sbt-comparison": lambda: _comparison(seed, jobs),
    }


def run_demo(seed: int | None, jobs: int | None) -> Result:
    steps = _steps(seed, jobs)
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
