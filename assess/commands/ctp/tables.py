"""A decision as tables, with every quantity needed to check it by hand."""

import numpy as np
import pandas as pd

from assess.commands.ctp.schema import CtpStudy
from assess.management.operating_model import close_kin as kin
from assess.management.procedures.cape_town.adult_fit import standard_errors
from assess.management.procedures.cape_town.adults import RECRUITMENT_SCALE, population
from assess.management.procedures.cape_town.decision import Decision
from assess.management.procedures.cape_town.rule import tro_signals
from vpa.arrays import Floats

Z_95 = 1.959964


def adult_tables(decision: Decision, settings: CtpStudy) -> dict[str, pd.DataFrame]:
    """TRO and Z with 95% intervals, normal in ln TRO and in χ; and the estimates with their standard errors."""
    model, ahead, first = decision.model, settings.adults.projection_years, settings.inferred.first_year
    fitted = len(decision.kin.parent_pairs)
    scales = np.r_[
        1 / RECRUITMENT_SCALE,
        model.recruitment_sd,
        model.chi_sd,
        [model.recruitment_sd, model.z_walk_sd] * (fitted - 1),
    ]

    def derived(x: Floats) -> Floats:
        p = population(x, model, ahead)
        chi = np.log((p.z - model.z_min) / (model.z_max - p.z))
        return np.r_[np.log(p.tro), chi, tro_signals(p.tro, first, settings.rule), x * scales]

    cuts = [fitted + ahead, 2 * (fitted + ahead)]
    log_tro, chi, estimates = np.split(derived(decision.fit.x), cuts)
    tro_se, chi_se, errors = np.split(standard_errors(decision.fit, model, decision.kin, derived), cuts)
    years = first + np.arange(fitted + ahead)
    trajectory = {"year": years, "projected": years >= first + fitted}
    for suffix, z in (("", 0.0), ("_lower", -Z_95), ("_upper", Z_95)):
        trajectory["tro" + suffix] = np.exp(log_tro + z * tro_se)
        trajectory["z" + suffix] = model.z_min + (model.z_max - model.z_min) / (1 + np.exp(-chi - z * chi_se))
    names = ["eta", "tro_trend", "log_mean_recruitment"]
    names += [f"{name}_{year}" for year in years[:fitted] for name in ("xi", "zeta" if year > first else "chi")]
    estimates[4] += model.chi_mean
    ages = np.arange(settings.adults.first_age, settings.adults.last_age + 1)
    numbers = pd.DataFrame(
        population(decision.fit.x, model, ahead).numbers, pd.Index(years, name="year"), ages.astype(str)
    )
    return {
        "tro": pd.DataFrame(trajectory)[
            ["year", "tro", "tro_lower", "tro_upper", "z", "z_lower", "z_upper", "projected"]
        ],
        "parameters": pd.DataFrame({"name": names, "estimate": estimates, "standard_error": errors}),
        "adult_numbers": numbers.reset_index(),
        "phi": pd.DataFrame({"age": ages, "phi": model.phi}),
    }


def pairs_by_cohort(decision: Decision, first_year: int) -> pd.DataFrame:
    """Observed and expected pairs. Half-siblings are counted under the younger fish's cohort."""
    p = population(decision.fit.x, decision.model, 0)
    parents, siblings = kin.in_use(decision.parents), kin.in_use(decision.siblings)
    chances = kin.sibling_chances(p, decision.model)
    rows = {
        "parent-offspring": parents.assign(chance=parents["output"] / p.tro[parents["cohort"] - first_year]),
        "half-sibling": siblings.assign(
            cohort=siblings["cohort2"],
            chance=chances[siblings["cohort1"] - first_year, siblings["cohort2"] - first_year],
        ),
    }
    both = pd.concat([table.assign(kind=kind) for kind, table in rows.items()])
    both = both.assign(observed=both["pairs"], expected=both["comparisons"] * both["chance"])
    totals = both.groupby(["kind", "cohort"])[["comparisons", "observed", "expected"]].sum().reset_index()
    from scipy.special import pdtrik

    lower, upper = (np.ceil(pdtrik(q, totals["expected"])) for q in (0.025, 0.975))
    return totals.assign(lower=lower, upper=upper)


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


def calculation(decision: Decision, trajectory: pd.DataFrame, settings: CtpStudy) -> pd.DataFrame:
    signals, advice, rule = decision.signals, decision.advice, settings.rule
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
        ("Unconstrained TAC (t)", f"{settings.tac:,.0f} × (1 + Δ cpue + Δ ck) × Δ gt", advice.unconstrained_tac),
        ("TAC (t)", f"changes from {rule.least_change:,.0f} to {rule.most_change:,.0f} t", float(advice.tac)),
    ]
    return pd.DataFrame(steps, columns=["quantity", "how", "value"])
