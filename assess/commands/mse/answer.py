"""A study of procedures in sentences."""

from typing import Any

import pandas as pd

from assess.commands.mse.inputs.trials import RECONDITIONED, changes_for
from assess.commands.mse.schema import REFERENCE, MseStudy
from assess.commands.om.run import NOT_OFFICIAL
from assess.management.closed_loop.experiment import Experiment
from assess.management.closed_loop.statistics import key_years
from assess.results.result import Result

NOTICEABLE_SHARE = 0.01


def study_summary(
    tables: dict[str, pd.DataFrame], settings: MseStudy, experiment: Experiment, model: Result, trials: list[str]
) -> dict[str, Any]:
    """`experiment` is the reference."""
    table = tables["statistics"]
    years = experiment.schedule.years
    _, target = key_years(experiment)
    reference = table[table["trial"] == REFERENCE]
    catch = reference[reference["number"].str.startswith("1.")].groupby("procedure", sort=False)["value"].last()
    status = reference[reference["number"] == "target"].set_index("procedure")["value"]
    outcomes = "; ".join(
        f"{status[name]:.2f} under {name}, with a mean catch of {catch[name]:,.0f} t" for name in catch.index
    )
    notes = [
        f"The operating model is “{model.summary['title']}”. Its draws leave out the estimation error within each "
        f"cell.",
        f"The procedures' past catches are the model's, and so are {experiment.past.fitted_cpue_years} years of "
        f"their past CPUE: reconstructed, not observed.",
        "Catches in the statistics include those that go unreported.",
    ]
    if any(trial in RECONDITIONED and "grid" in changes_for(trial, model) for trial in trials):
        notes.append(
            "Trials that condition the model again use, as in 2005, its two lowest steepnesses and the middle of "
            "each other axis."
        )
    if "no_tags" in trials and not changes_for("no_tags", model):
        notes.append("This model has no conventional tags, so the trial no_tags equals the reference.")
    return {
        "answer": (
            f"Over {settings.replicates:,} projections of {years.start}-{years[-1]}, median spawning output in "
            f"{target} relative to unfished is {outcomes}.{_shortfalls(tables['shortfall'])}"
        ),
        "label": settings.label or f"Simulated. {NOT_OFFICIAL}",
        "notes": [*settings.notes, *notes],
        "target_year": target,
        "relative_tro": dict(status),
        "mean_catch": dict(catch),
        "decisions": experiment.schedule.decisions,
    }


def _shortfalls(shortfall: pd.DataFrame) -> str:
    """A further sentence, if in the reference some procedure's TAC was not always taken."""
    often = shortfall[(shortfall["trial"] == REFERENCE) & (shortfall["years_short"] > NOTICEABLE_SHARE)]
    if often.empty:
        return ""
    shares = [f"{row.years_short:.0%} of years under {row.procedure}" for row in often.itertuples()]
    return f" The stock could not supply the TAC in {' and '.join(shares)}."
