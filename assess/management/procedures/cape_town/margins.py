"""How firm a decision is against each of its inputs."""

from typing import Any

import numpy as np
import pandas as pd

from assess.management.procedures.cape_town.rule import Signals, advise
from assess.management.procedures.cape_town.settings import RuleSettings

INPUTS = {"mean_cpue": "Mean CPUE", "mean_gene_tagging": "Mean gene-tagging estimate", "tro_trend": "TRO trend"}


def tac_when(tac: float, signals: Signals, rule: RuleSettings, name: str, value: Any) -> Any:
    return advise(tac, signals._replace(**{name: value}), rule).tac


def margins(tac: float, signals: Signals, rule: RuleSettings) -> pd.DataFrame:
    """For each input alone, the nearest values at which the TAC is a tonne lower or higher; NaN if there is none."""
    rows = []
    for name, label in INPUTS.items():
        value = float(getattr(signals, name))
        extremes = (-1.0, 1.0) if name == "tro_trend" else (0.0, 1000 * value)
        falls_below, rises_above = (_turning_point(tac, signals, rule, name, far) for far in extremes)
        rows.append((label, value, falls_below, rises_above))
    return pd.DataFrame(rows, columns=["input", "value", "tac_falls_below", "tac_rises_above"])


def _turning_point(tac: float, signals: Signals, rule: RuleSettings, name: str, far: float) -> float:
    near = float(getattr(signals, name))
    now = advise(tac, signals, rule).tac
    if abs(tac_when(tac, signals, rule, name, far) - now) < 1:
        return np.nan
    for _ in range(60):  # the TAC never falls as an input rises, so bisection finds the first change
        middle = (near + far) / 2
        if abs(tac_when(tac, signals, rule, name, middle) - now) < 1:
            near = middle
        else:
            far = middle
    return far


def response_curves(tac: float, signals: Signals, rule: RuleSettings) -> pd.DataFrame:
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
