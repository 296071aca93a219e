"""A decision as tables, with every quantity needed to check it by hand."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from assess.management.procedures.cape_town.adult_estimates import adult_estimates, pairs_by_cohort
from assess.management.procedures.cape_town.adults import population
from assess.management.procedures.cape_town.decision import Decision, Monitoring, decide
from assess.management.procedures.cape_town.margins import margins, response_curves
from assess.management.procedures.cape_town.settings import CapeTownSettings, RuleSettings
from vpa.errors import InputError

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


def decision_tables(
    data: Monitoring, decision: Decision, year: int, tac: float, settings: CapeTownSettings
) -> dict[str, pd.DataFrame]:
    trajectory, parameters = adult_estimates(decision, settings)
    ages = np.arange(settings.adults.first_age, settings.adults.last_age + 1)
    numbers = population(decision.fit.x, decision.model, settings.adults.projection_years).numbers
    return {
        "tro": trajectory,
        "parameters": parameters,
        "adult_numbers": pd.DataFrame(numbers, pd.Index(trajectory["year"]), ages.astype(str)).reset_index(),
        "phi": pd.DataFrame({"age": ages, "phi": decision.model.phi}),
        "calculation": calculation(decision, trajectory, tac, settings.rule),
        "waterfall": waterfall(decision, tac),
        "responses": response_curves(tac, decision.signals, settings.rule),
        "margins": margins(tac, decision.signals, settings.rule),
        "inferred_defaults": under_other_defaults(data, decision, year, tac, settings),
        "cpue": decision.cpue,
        "gene_tagging": decision.gene_tagging,
        "kin_rows": kin_rows_used(decision),
        "pairs": pairs_by_cohort(decision, settings.inferred.first_year),
    }


def under_other_defaults(
    data: Monitoring, decision: Decision, year: int, tac: float, settings: CapeTownSettings
) -> pd.DataFrame:
    """The decision again, with one inferred default changed at a time."""
    rows = []
    for label, key, value in ALTERNATIVES:
        if getattr(settings.inferred, key) == value:
            continue
        inferred = replace(settings.inferred, **{key: value})
        try:
            advice = decide(data, year, tac, replace(settings, inferred=inferred)).advice
        except InputError:
            rows.append((label, np.nan, np.nan, np.nan, "The data do not allow this."))
        else:
            shift = advice.unconstrained_tac - decision.advice.unconstrained_tac
            rows.append((label, advice.unconstrained_tac, shift, float(advice.tac), ""))
    return pd.DataFrame(rows, columns=["alternative", "unconstrained_tac", "shift", "tac", "note"])


def kin_rows_used(decision: Decision) -> pd.DataFrame:
    both = pd.concat([decision.parents.assign(kind="parent-offspring"), decision.siblings.assign(kind="half-sibling")])
    totals = both.groupby(["kind", "status"], sort=False).agg(
        rows=("pairs", "size"), comparisons=("comparisons", "sum"), pairs=("pairs", "sum")
    )
    return totals.reset_index()


def waterfall(decision: Decision, tac: float) -> pd.DataFrame:
    advice = decision.advice
    levels = {
        "Current TAC": tac,
        "CPUE": tac * (1 + advice.cpue_change),
        "Close kin": tac * (1 + advice.cpue_change + advice.close_kin_change),
        "Gene tagging": advice.unconstrained_tac,
        "Limits on change": float(advice.tac),
    }
    after = np.array(list(levels.values()))
    return pd.DataFrame({"step": list(levels), "change": np.diff(after, prepend=np.nan), "tac": after})


def calculation(decision: Decision, trajectory: pd.DataFrame, tac: float, rule: RuleSettings) -> pd.DataFrame:
    signals, advice = decision.signals, decision.advice
    tro = trajectory.set_index("year")["tro"]
    first, last = rule.tro_reference_years
    steps = [
        ("Recent TRO", f"mean of {tro.index[-rule.tro_years]}-{tro.index[-1]}", tro.iloc[-rule.tro_years :].mean()),
        ("Reference TRO", f"mean of {first}-{last}", tro.loc[first:last].mean()),
        ("η", f"recent / ({rule.tro_target:g} × reference) − 1", signals.eta),
        ("H", f"1 / (1 + exp(−{2 * rule.steepness:g} η))", advice.rebuilt),
        ("Mean CPUE", "over its window", signals.mean_cpue),
        ("δ cpue", f"1 between {rule.cpue_low:g} and {rule.cpue_high:g}", advice.cpue_response),
        ("k cpue", f"{rule.cpue_gain_rebuilding:g} (1 − H) + {rule.cpue_gain_rebuilt:g} H", advice.cpue_gain),
        ("Δ cpue", "k (δ − 1)", advice.cpue_change),
        ("λ ck", "slope of ln TRO over the recent years", signals.tro_trend),
        ("Required trend", f"{rule.least_trend:g} (1 − H)", advice.required_trend),
        ("k ck", f"{rule.tro_gain_rebuilding:g} (1 − H) + {rule.tro_gain_rebuilt:g} H", advice.tro_gain),
        ("Δ ck", "k (λ − required trend)", advice.close_kin_change),
        ("Mean gene-tagging estimate", "weighted by matches", signals.mean_gene_tagging),
        (
            "Δ gt",
            f"1 between {rule.gene_tagging_low:,.0f} and {rule.gene_tagging_high:,.0f}",
            advice.gene_tagging_multiplier,
        ),
        ("Unconstrained TAC (t)", f"{tac:,.0f} × (1 + Δ cpue + Δ ck) × Δ gt", advice.unconstrained_tac),
        ("TAC (t)", f"changes from {rule.least_change:,.0f} to {rule.most_change:,.0f} t", float(advice.tac)),
    ]
    return pd.DataFrame(steps, columns=["quantity", "how", "value"])
