"""How firm a decision is: against its inputs, and against the defaults that had to be inferred."""

from typing import Any

import numpy as np
import pandas as pd

from assess.commands.ctp.inputs import Monitoring
from assess.commands.ctp.schema import CtpStudy
from assess.management.procedures.cape_town.decision import decide
from assess.management.procedures.cape_town.rule import Rule, Signals, advise
from vpa.errors import InputError

INPUTS = {"mean_cpue": "Mean CPUE", "mean_gene_tagging": "Mean gene-tagging estimate", "tro_trend": "TRO trend"}

ALTERNATIVES: list[tuple[str, str, Any]] = [
    ("Older ages start from mean recruitment", "older_ages_from", "mean_recruitment"),
    ("Older ages start from the first recruits", "older_ages_from", "first_recruits"),
    ("The model starts in 1997", "first_year", 1997),
    ("Half-sibling detection as in 2026", "half_sibling_detection", 0.6840729),
    ("Parents under the first adult age left out", "young_parents", "leave_out"),
    ("Half-siblings of one cohort kept", "same_cohort_half_siblings", True),
    ("Cohorts end a year earlier", "cohort_lag", 6),
    ("Adults end a year earlier", "adult_lag", 3),
    ("CPUE window a year earlier", "cpue_lag", 2),
    ("Gene-tagging window a year earlier", "gene_tagging_lag", 3),
]


def tac_when(tac: float, signals: Signals, rule: Rule, name: str, value: Any) -> Any:
    return advise(tac, signals._replace(**{name: value}), rule).tac


def margins(tac: float, signals: Signals, rule: Rule) -> pd.DataFrame:
    """For each input alone, the nearest values at which the TAC is a tonne lower or higher; NaN if there is none."""
    rows = []
    for name, label in INPUTS.items():
        value = float(getattr(signals, name))
        extremes = (-1.0, 1.0) if name == "tro_trend" else (0.0, 1000 * value)
        rows.append((label, value, *(_turning_point(tac, signals, rule, name, far) for far in extremes)))
    return pd.DataFrame(rows, columns=["input", "value", "tac_falls_below", "tac_rises_above"])


def _turning_point(tac: float, signals: Signals, rule: Rule, name: str, far: float) -> float:
    near, now = float(getattr(signals, name)), advise(tac, signals, rule).tac
    if abs(tac_when(tac, signals, rule, name, far) - now) < 1:
        return np.nan
    for _ in range(60):  # the TAC never falls as an input rises, so bisection finds the first change
        middle = (near + far) / 2
        near, far = (middle, far) if abs(tac_when(tac, signals, rule, name, middle) - now) < 1 else (near, middle)
    return far


def response_curves(tac: float, signals: Signals, rule: Rule) -> pd.DataFrame:
    """The TAC as each input varies, with the others held."""
    reach = max(0.05, 1.3 * abs(signals.tro_trend))
    spans = {
        "mean_cpue": (0, 1.4 * max(rule.cpue_high, signals.mean_cpue)),
        "mean_gene_tagging": (0, 1.4 * max(rule.gene_tagging_high, signals.mean_gene_tagging)),
        "tro_trend": (-reach, reach),
    }
    curves = []
    for name, span in spans.items():
        values = np.linspace(*span, 201)
        advice = advise(tac, signals._replace(**{name: values}), rule)
        curves.append(
            pd.DataFrame(
                {"input": name, "value": values, "unconstrained_tac": advice.unconstrained_tac, "tac": advice.tac}
            )
        )
    return pd.concat(curves)


def under_other_defaults(data: Monitoring, settings: CtpStudy, unconstrained_tac: float) -> pd.DataFrame:
    """The decision again, with one inferred default changed at a time."""
    rows = []
    for label, key, value in ALTERNATIVES:
        if getattr(settings.inferred, key) == value:
            continue
        changed = settings.model_copy(update={"inferred": settings.inferred.model_copy(update={key: value})})
        try:
            advice = decide(data, changed).advice
            rows.append(
                (label, advice.unconstrained_tac, advice.unconstrained_tac - unconstrained_tac, float(advice.tac), "")
            )
        except InputError:
            rows.append((label, np.nan, np.nan, np.nan, "The data do not allow this."))
    return pd.DataFrame(rows, columns=["alternative", "unconstrained_tac", "shift", "tac", "note"])
