"""The checks of a decision."""

import numpy as np
import pandas as pd

from assess.commands.ctp.schema import CtpStudy
from assess.management.operating_model.close_kin import UNBORN
from assess.management.procedures.cape_town.adult_fit import CONVERGED
from assess.management.procedures.cape_town.decision import Decision, Monitoring
from assess.results.checks import Check, at_most

SCALE_TOLERANCE = 0.1


def decision_checks(
    data: Monitoring, decision: Decision, settings: CtpStudy, found: dict[str, pd.DataFrame]
) -> list[Check]:
    pairs = found["pairs"]
    others = found["inferred_defaults"]
    impossible = decision.parents[(decision.parents["status"] == UNBORN) & (decision.parents["pairs"] > 0)]
    checks = [
        at_most(
            "Largest gradient of the adult fit", decision.fit.largest_gradient, CONVERGED, "Check the close-kin files."
        ),
        at_most(
            "Pairs with an impossible parent age",
            impossible["pairs"].sum(),
            0,
            f"They are left out. Check lines {', '.join(map(str, impossible.index[:20]))} of the pops file.",
        ),
        at_most(
            "Gene-tagging years without matches",
            (decision.gene_tagging["status"] == "no matches").sum(),
            0,
            "Such a year has no weight, though it points to high abundance. Bring it to the ESC.",
        ),
        at_most(
            "Share of cohorts with pairs outside the 95% range",
            (~pairs["observed"].between(pairs["lower"], pairs["upper"])).mean(),
            0.15,
            "The adult model fits poorly. Check the counts of comparisons, and φ.",
        ),
        at_most(
            "Other inferred defaults that change the TAC",
            ((others["tac"] - decision.advice.tac).abs() >= settings.rule.least_change).sum(),
            0,
            "The answer rests on a point that the specification leaves open. See inferred_defaults.csv.",
        ),
    ]
    if np.isfinite(data.cpue_scale) and not settings.rescale_cpue:
        advice = (
            f"The thresholds assume 1, and this series has {data.cpue_scale:.4f}. If it is the procedure's own series "
            "in other units, use --rescale-cpue. Rescaling does not make another series fit the thresholds."
        )
        checks.append(
            at_most(
                "CPUE scale: distance of the 1969-2008 mean from 1", abs(data.cpue_scale - 1), SCALE_TOLERANCE, advice
            )
        )
    return checks
