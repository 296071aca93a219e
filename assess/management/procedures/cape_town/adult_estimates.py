"""What a decision's adult fit says: TRO and Z with their intervals, and the pairs that it expects."""

import numpy as np
import pandas as pd

from assess.management.operating_model.close_kin import in_use
from assess.management.procedures.cape_town.adult_fit import sibling_chances, standard_errors
from assess.management.procedures.cape_town.adults import RECRUITMENT_SCALE, population
from assess.management.procedures.cape_town.decision import Decision
from assess.management.procedures.cape_town.rule import tro_signals
from assess.management.procedures.cape_town.settings import CapeTownSettings
from vpa.arrays import Floats

Z_95 = 1.959964


def adult_estimates(decision: Decision, settings: CapeTownSettings) -> tuple[pd.DataFrame, pd.DataFrame]:
    """TRO and Z with 95% intervals, normal in ln TRO and in χ; and the parameters with their standard errors."""
    model = decision.model
    first = settings.inferred.first_year
    fitted = len(decision.kin.parent_pairs)
    ahead = settings.adults.projection_years
    later_scales = np.tile([model.recruitment_sd, model.z_walk_sd], fitted - 1)
    scales = np.r_[1 / RECRUITMENT_SCALE, model.recruitment_sd, model.chi_sd, later_scales]

    def derived(x: Floats) -> Floats:
        adults = population(x, model, ahead)
        chi = np.log((adults.z - model.z_min) / (model.z_max - adults.z))
        return np.r_[np.log(adults.tro), chi, tro_signals(adults.tro, first, settings.rule), x * scales]

    cuts = [fitted + ahead, 2 * (fitted + ahead)]
    log_tro, chi, estimates = np.split(derived(decision.fit.x), cuts)
    tro_se, chi_se, errors = np.split(standard_errors(decision.fit, model, decision.kin, derived), cuts)
    years = first + np.arange(fitted + ahead)
    points = {"": 0.0, "_lower": -Z_95, "_upper": Z_95}
    trajectory = pd.DataFrame({"year": years})
    for suffix, z in points.items():
        trajectory["tro" + suffix] = np.exp(log_tro + z * tro_se)
    for suffix, z in points.items():
        trajectory["z" + suffix] = model.z_min + (model.z_max - model.z_min) / (1 + np.exp(-chi - z * chi_se))
    trajectory["projected"] = years >= first + fitted

    names = ["eta", "tro_trend", "log_mean_recruitment", f"xi_{first}", f"chi_{first}"]
    for year in years[1:fitted]:
        names += [f"xi_{year}", f"zeta_{year}"]
    estimates[names.index(f"chi_{first}")] += model.chi_mean
    return trajectory, pd.DataFrame({"name": names, "estimate": estimates, "standard_error": errors})


def pairs_by_cohort(decision: Decision, first_year: int) -> pd.DataFrame:
    """Observed and expected pairs. Half-siblings are counted under the younger fish's cohort."""
    from scipy.special import pdtrik

    p = population(decision.fit.x, decision.model, 0)
    parents, siblings = in_use(decision.parents), in_use(decision.siblings)
    chances = sibling_chances(p, decision.model)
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
    lower, upper = (np.ceil(pdtrik(q, totals["expected"])) for q in (0.025, 0.975))
    return totals.assign(lower=lower, upper=upper)
