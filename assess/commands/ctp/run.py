"""Run the Cape Town Procedure for one decision."""

import numpy as np
import pandas as pd

from assess.commands.ctp import tables
from assess.commands.ctp.inputs import Monitoring, read_monitoring
from assess.commands.ctp.schema import CtpStudy, changed_keys
from assess.management.operating_model import close_kin as kin
from assess.management.procedures.cape_town import margins
from assess.management.procedures.cape_town.adult_fit import CONVERGED
from assess.management.procedures.cape_town.decision import Decision, decide
from assess.results.result import Check, Result, assemble, at_most
from assess.studies.study import Study

SCALE_TOLERANCE = 0.1


def run_ctp(study: Study) -> Result:
    settings = study.checked(CtpStudy)
    data = read_monitoring(study, settings, settings.year, settings.adults.last_age)
    decision = decide(data, settings)
    signals, advice = decision.signals, decision.advice
    found = tables.adult_tables(decision, settings)
    found |= {
        "calculation": tables.calculation(decision, found["tro"], settings),
        "waterfall": tables.waterfall(decision, settings.tac),
        "responses": margins.response_curves(settings.tac, signals, settings.rule),
        "margins": margins.margins(settings.tac, signals, settings.rule),
        "inferred_defaults": margins.under_other_defaults(data, settings, advice.unconstrained_tac),
        "cpue": decision.cpue,
        "gene_tagging": decision.gene_tagging,
        "kin_rows": tables.kin_rows_used(decision),
        "pairs": tables.pairs_by_cohort(decision, settings.inferred.first_year),
    }
    changed = [f"{name}.{key}" for name in ("rule", "adults") for key in changed_keys(getattr(settings, name))]
    converged = decision.fit.largest_gradient <= CONVERGED
    summary = {
        "answer": _answer(decision, settings, changed, converged),
        "notes": [*settings.notes, *_notes(study, data, decision, settings)],
        "year": settings.year,
        "current_tac": settings.tac,
        "tac": advice.tac,
        "unconstrained_tac": advice.unconstrained_tac,
        "set_by": _set_by(decision, settings),
        **signals._asdict(),
        "adopted_procedure": not changed,
        "cpue_mean_1969_2008": data.cpue_scale,
        "converged": converged,
    }
    if changed:
        summary["label"] = ". ".join(filter(None, ["Not the adopted procedure", settings.label]))
    return assemble(study, settings, summary, found, _checks(data, decision, settings, found))


def _set_by(decision: Decision, settings: CtpStudy) -> str:
    change = abs(decision.advice.unconstrained_tac - settings.tac)
    return (
        "dead band" if change < settings.rule.least_change else "cap" if change > settings.rule.most_change else "rule"
    )


def _answer(decision: Decision, settings: CtpStudy, changed: list[str], converged: bool) -> str:
    if not converged:
        return "The adult model did not converge, so this TAC is not a recommendation."
    tac, rule = float(decision.advice.tac), settings.rule
    move = "unchanged" if tac == settings.tac else f"{tac - settings.tac:+,.0f} t from {settings.tac:,.0f} t"
    wanted = f"The rule gives {decision.advice.unconstrained_tac:,.0f} t, and"
    why = {
        "dead band": f"{wanted} the dead band drops a change under {rule.least_change:,.0f} t.",
        "cap": f"{wanted} the cap cuts the change to {rule.most_change:,.0f} t.",
        "rule": "Neither the dead band nor the cap applies.",
    }[_set_by(decision, settings)]
    warning = f" This is not the adopted procedure: {', '.join(changed)} changed." if changed else ""
    return f"The {settings.year} decision gives a TAC of {tac:,.0f} t ({move}). {why}{warning}"


def _notes(study: Study, data: Monitoring, decision: Decision, settings: CtpStudy) -> list[str]:
    files = {key: study.open(getattr(settings, key)).label for key in ("cpue", "gene_tagging", "pops", "hsps")}
    notes = [
        "The official program is not public. The windows, the first year's ages, φ and the half-sibling detection "
        "rate are inferred; the report shows how far other choices move the answer.",
        f"CPUE is the series {data.cpue.name} of {files['cpue']}; gene tagging is from {files['gene_tagging']}; "
        f"close kin from {files['pops']} and {files['hsps']}.",
    ]
    for name, later in (
        ("CPUE", data.cpue.index > decision.cpue["year"].max()),
        ("gene tagging", data.gene_tagging["year"] > decision.gene_tagging["year"].max()),
    ):
        if later.any():
            notes.append(
                f"Cut off, as too late for a decision in {settings.year}: {later.sum()} of the years of {name}."
            )
    if settings.rescale_cpue:
        notes.append(f"CPUE was divided by its 1969-2008 mean, {data.cpue_scale:.4f}.")
    elif np.isnan(data.cpue_scale):
        notes.append(
            "The CPUE series lacks some of 1969-2008, so its scale is unchecked. The rule assumes a mean of 1 there."
        )
    if changed := changed_keys(settings.inferred):
        notes.append(f"Inferred defaults changed by this study: {', '.join(changed)}.")
    return notes


def _checks(data: Monitoring, decision: Decision, settings: CtpStudy, found: dict[str, pd.DataFrame]) -> list[Check]:
    pairs, others = found["pairs"], found["inferred_defaults"]
    impossible = decision.parents[(decision.parents["status"] == kin.UNBORN) & (decision.parents["pairs"] > 0)]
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
        advice = f"The thresholds assume 1, and this series has {data.cpue_scale:.4f}. Use --rescale-cpue."
        checks.append(
            at_most(
                "CPUE scale: distance of the 1969-2008 mean from 1", abs(data.cpue_scale - 1), SCALE_TOLERANCE, advice
            )
        )
    return checks
