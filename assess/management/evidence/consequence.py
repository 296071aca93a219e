"""What the unusual points do to the TAC, and what the guidelines for action then offer."""

from dataclasses import replace

import numpy as np
import pandas as pd

from assess.commands.check.inputs.projections import KIN
from assess.commands.check.schema import CheckStudy
from assess.commands.ctp.inputs import Monitoring
from assess.commands.ctp.schema import CtpStudy
from assess.commands.mse.run import experiment_of, model_of
from assess.commands.mse.schema import REFERENCE, MseStudy, Procedure
from assess.management.closed_loop.schedule import tac_as_set
from assess.management.closed_loop.statistics import cell_values
from assess.management.operating_model.close_kin import ParentRows
from assess.management.procedures.cape_town.decision import decide
from assess.results.result import Result
from assess.studies.study import Study
from vpa.errors import InputError

TAC_YEARS = 3
GUIDELINES = {
    "too high": "The risk is of a TAC that is too high. "
    "The guideline is to take the procedure's TAC as a ceiling, or to cut it by x%.",
    "too low": "The risk is of a TAC that is too low. "
    "The guideline is to take the procedure's TAC as a floor, or to raise it by x%.",
    "either way": "The unusual points disagree, so the TAC could be too high or too low. "
    "Both guidelines are open: a ceiling or a floor, or a change of x%.",
    "none": "No point is outside its range, so no guideline for action applies on that ground.",
}


def risk_of(points: pd.DataFrame) -> str:
    """Low indices mean fewer fish than were tested for, but low counts of kin pairs mean more."""
    unusual = points[points["outside"]].reset_index()
    fewer_fish = (unusual["direction"] == "below") != unusual["indicator"].isin(KIN)
    return (
        "none" if unusual.empty else "too high" if fewer_fish.all() else "either way" if fewer_fish.any() else "too low"
    )


def without_unusual(real: Monitoring, points: pd.DataFrame) -> Monitoring:
    """CPUE, which the rule needs every year, is put at the projections' median; other points are dropped."""
    unusual = points[points["outside"]].reset_index()
    years = {name: unusual.loc[unusual["indicator"] == name, "year"] for name in ("cpue", "gene_tagging", *KIN)}
    cpue = unusual[unusual["indicator"] == "cpue"].set_index("year")
    kept = ~real.parents.table["capture_year"].isin(years["parent_offspring"])
    return replace(
        real,
        cpue=real.cpue * (cpue["median"] / cpue["observed"]).reindex(real.cpue.index, fill_value=1),
        gene_tagging=real.gene_tagging[~real.gene_tagging["year"].isin(years["gene_tagging"])],
        parents=ParentRows(real.parents.table[kept], real.parents.age_shares[kept]),
        siblings=real.siblings[~real.siblings["cohort2"].isin(years["half_siblings"])],
    )


def tac_in_force(settings: CheckStudy, year: int) -> float:
    return settings.consequence.tac or float(tac_as_set(pd.Index([year])).iloc[0])


def tacs(real: Monitoring, points: pd.DataFrame, settings: CheckStudy, year: int) -> pd.DataFrame:
    """The procedure's decision in `year` with all the data, and without the unusual points."""
    rows, tac = [], tac_in_force(settings, year)
    for label, data in (("All data", real), ("Without the unusual points", without_unusual(real, points))):
        try:
            if np.isnan(tac):
                raise InputError(f"The TAC in force in {year} is not known. Set consequence.tac.")
            advice = decide(data, CtpStudy.model_construct(year=year, tac=tac)).advice
            rows.append((label, year, tac, advice.unconstrained_tac, float(advice.tac), ""))
        except InputError as error:
            rows.append((label, year, tac, np.nan, np.nan, str(error)))
    return pd.DataFrame(rows, columns=["data", "year", "tac_in_force", "unconstrained_tac", "tac", "note"])


def changed_tacs(projected: Result, settings: CheckStudy, year: int, tac: float, jobs: int | None) -> pd.DataFrame:
    """The TAC changed by each x% for the three years after `year`, with the procedure in charge again after them."""
    study = Study.of(projected.provenance["settings"], projected.files)
    base = study.checked(MseStudy)
    model = projected.parts.get("om") or model_of(study, base.operating_model, jobs)
    start, rows = model.summary["first_projection_year"], []
    target_year = max(settings.target_year, year + TAC_YEARS + 1)
    for change in settings.consequence.changes:
        fixed = {key: value for key, value in base.tac.items() if int(key) <= year} | {
            str(year + 1): tac * (1 + change / 100)
        }
        update = {
            "replicates": settings.consequence.replicates,
            "years": target_year - start,
            "tac": fixed,
            "fixed_until": year + TAC_YEARS,
        }
        experiment = experiment_of(study, base.model_copy(update=update | {"schedule": "current"}), model, REFERENCE)
        paths = experiment.run(Procedure(type="ctp"), None, jobs, f"TAC {change:+g}%")
        final = paths["tro"][:, -1] / cell_values(experiment, "unfished_tro")
        reached = (final >= settings.target).mean()
        rows.append(
            (
                change,
                fixed[str(year + 1)],
                target_year,
                *np.quantile(final, [0.1, 0.5]),
                reached,
                np.sqrt(reached * (1 - reached) / len(final)),
            )
        )
    return pd.DataFrame(
        rows,
        columns=[
            "change_percent",
            "tac",
            "year",
            "relative_tro_p10",
            "relative_tro_median",
            "chance_of_target",
            "monte_carlo_error",
        ],
    )
