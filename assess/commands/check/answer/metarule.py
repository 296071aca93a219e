"""The rest of the metarule: missing inputs, catch against the TAC, the assessment, progress, and the questions."""

import pandas as pd

from assess.commands.check.inputs.projections import KIN, Projections
from assess.commands.check.schema import QUESTIONS, CheckStudy
from assess.commands.om.schema import FISHERIES
from assess.io.labels import normalise
from assess.io.tables import read_series
from assess.management.closed_loop.schedule import tac_as_set
from assess.studies.study import Study
from vpa.errors import InputError

EVIDENCE, NONE, UNASSESSED = "evidence", "no evidence", "not assessed"
LAGS = {"cpue": 1, "gene_tagging": 2}
Item = tuple[str, str]  # a finding, and its detail


def missing_inputs(observed: pd.DataFrame, first_year: int, year: int, all_given: bool) -> Item:
    """Without [monitoring], an input that is absent may simply not have been brought."""
    have = set(observed.index.unique("indicator"))
    gaps = {
        name: [y for y in range(first_year, year - lag + 1) if (name, y) not in observed.index]
        for name, lag in LAGS.items()
        if name in have or all_given
    }
    missing = [f"{name} in {', '.join(map(str, years))}" for name, years in gaps.items() if years]
    unseen = [name for name in (*LAGS, *KIN) if name not in have and not all_given]
    rest = f" Not given, and so not examined: {', '.join(unseen)}." if unseen else ""
    if missing:
        return (
            EVIDENCE,
            f"Missing: {'; '.join(missing)}. A missing gene-tagging year has no weight; missing CPUE stops the "
            f"procedure.{rest}",
        )
    return (NONE if gaps else UNASSESSED), f"Nothing is missing from the series examined.{rest}"


def catch_against_tac(study: Study, name: str, first_year: int, year: int) -> pd.DataFrame:
    """From columns catch and optionally tac, or from the CCSBT's catch by fishery."""
    table = read_series(study.open(name)).rename(columns=normalise).loc[first_year : year - 1]
    fisheries = [normalise(fishery) for fishery in FISHERIES]
    if "catch" not in table and not set(fisheries) <= set(table):
        raise InputError(f"{study.open(name).label} needs a column catch, or one for each of {', '.join(FISHERIES)}.")
    catch = table["catch"] if "catch" in table else table[fisheries].sum(axis=1, skipna=False)
    found = pd.DataFrame({"catch": catch, "tac": table["tac"] if "tac" in table else tac_as_set(table.index)})
    for lacking in found.index[found.isna().any(axis=1)][:1]:
        raise InputError(f"{study.open(name).label} needs both a catch and a tac for {lacking}.")
    return found.assign(excess=(found["catch"] / found["tac"] - 1).clip(lower=0)).reset_index()


def catch_item(table: pd.DataFrame | None) -> Item:
    if table is None or table.empty:
        return UNASSESSED, "Give `catch`, with the years since the projections began."
    over = [f"{row.year} by {row.excess:.1%}" for row in table[table["excess"] > 0].itertuples()]
    return (
        (EVIDENCE, f"Catch was above the TAC in {', '.join(over)}.")
        if over
        else (NONE, "Catch was within the TAC in every year.")
    )


def _due(year: int, settings: CheckStudy, every: int) -> str:
    since = year - settings.first_assessment_year
    due = max(-(-since // every), 1 if every == 6 else 0) * every + settings.first_assessment_year
    return "Due this year. " if due == year else f"Next due in {due}. "


def assessment_item(projections: Projections, settings: CheckStudy, year: int) -> Item:
    due, found = _due(year, settings, 3), settings.assessment
    if found is None or ("relative_tro", found.year) not in projections.bands.index:
        return UNASSESSED, f"{due}It needs [assessment], and projections of relative_tro in its year."
    lower, _, upper = projections.bands.loc[("relative_tro", found.year)]
    detail = (
        f"{due}TRO in {found.year} is assessed at {found.relative_tro:.2f} of unfished; the projected range is "
        f"{lower:.2f} to {upper:.2f}."
    )
    return (NONE if lower <= found.relative_tro <= upper else EVIDENCE), detail


def progress_item(projections: Projections, settings: CheckStudy, year: int) -> Item:
    due, replicates, goal = (
        _due(year, settings, 6),
        projections.trials.get("reference"),
        ("relative_tro", settings.target_year),
    )
    if replicates is None or goal not in replicates:
        return UNASSESSED, f"{due}It needs replicates of relative_tro in {settings.target_year}."
    reached = replicates[goal] >= settings.target
    detail = (
        f"{due}{reached.mean():.0%} of the projections reach {settings.target:g} of unfished TRO in "
        f"{settings.target_year}"
    )
    if (found := settings.assessment) and ("relative_tro", found.year) in replicates:
        nearest = (
            (replicates["relative_tro", found.year] - found.relative_tro).abs().nsmallest(len(replicates) // 5).index
        )
        detail += f"; of the fifth nearest to the assessment, {reached[nearest].mean():.0%} do"
    return "for the ESC to judge", detail + "."


def question_items(settings: CheckStudy) -> dict[str, Item]:
    return {
        QUESTIONS[key]: ("answered", answer) if answer.strip() else ("unanswered", f"Fill in questions.{key}.")
        for key, answer in settings.questions
    }
