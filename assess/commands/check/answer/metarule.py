"""The items of the metarule: range, missing inputs, catch, the assessment, progress, and the questions."""

import math

import pandas as pd

from assess.commands.check.schema import QUESTIONS, CheckStudy
from assess.management.evidence.indicators import KIN, Projections, years_of
from assess.management.evidence.rebuilding import nearest_fifth

EVIDENCE, NONE, UNASSESSED = "evidence", "no evidence", "not assessed"
LAGS = {"cpue": 1, "gene_tagging": 2}
Item = tuple[str, str]  # a finding, and its detail


ASSESSMENT_YEARS = 3
REVIEW_YEARS = 6


def metarule_items(
    settings: CheckStudy,
    projections: Projections,
    observed: pd.DataFrame,
    catches: pd.DataFrame | None,
    year: int,
    outside: int,
) -> dict[str, Item]:
    first_year = int(years_of(projections.bands).min())
    return {
        "Observations outside the tested range": (EVIDENCE if outside else NONE, f"{outside} outside."),
        "Missing inputs": missing_inputs(observed, first_year, year, settings.monitoring is not None),
        "Catch above the TAC": catch_item(catches),
        "The assessment against the projected range (every third year)": assessment_item(projections, settings, year),
        "Progress to the rebuilding target (every sixth year)": progress_item(projections, settings, year),
        **question_items(settings),
    }


def missing_inputs(observed: pd.DataFrame, first_year: int, year: int, all_given: bool) -> Item:
    """Without [monitoring], an input that is absent may simply not have been brought."""
    have = set(observed.index.unique("indicator"))
    gaps = {}
    for name, lag in LAGS.items():
        if name in have or all_given:
            expected = range(first_year, year - lag + 1)
            gaps[name] = [each for each in expected if (name, each) not in observed.index]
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


def catch_item(table: pd.DataFrame | None) -> Item:
    if table is None or table.empty:
        return UNASSESSED, "Give `catch`, with the years since the projections began."
    over = [f"{row.year} by {row.excess:.1%}" for row in table[table["excess"] > 0].itertuples()]
    if over:
        return EVIDENCE, f"Catch was above the TAC in {', '.join(over)}."
    return NONE, "Catch was within the TAC in every year."


def _due(year: int, first: int, every: int) -> str:
    due = first + every * max(math.ceil((year - first) / every), 0)
    return "Due this year. " if due == year else f"Next due in {due}. "


def assessment_item(projections: Projections, settings: CheckStudy, year: int) -> Item:
    due = _due(year, settings.first_assessment_year, ASSESSMENT_YEARS)
    found = settings.assessment
    if found is None or ("relative_tro", found.year) not in projections.bands.index:
        return UNASSESSED, f"{due}It needs [assessment], and projections of relative_tro in its year."
    lower, _, upper = projections.bands.loc[("relative_tro", found.year)]
    detail = (
        f"{due}TRO in {found.year} is assessed at {found.relative_tro:.2f} of unfished; the projected range is "
        f"{lower:.2f} to {upper:.2f}."
    )
    return (NONE if lower <= found.relative_tro <= upper else EVIDENCE), detail


def progress_item(projections: Projections, settings: CheckStudy, year: int) -> Item:
    due = _due(year, settings.first_assessment_year + REVIEW_YEARS, REVIEW_YEARS)
    replicates = projections.trials.get("reference")
    goal = ("relative_tro", settings.target_year)
    if replicates is None or goal not in replicates:
        return UNASSESSED, f"{due}It needs replicates of relative_tro in {settings.target_year}."
    reached = replicates[goal] >= settings.target
    detail = (
        f"{due}{reached.mean():.0%} of the projections reach {settings.target:g} of unfished TRO in "
        f"{settings.target_year}"
    )
    if (found := settings.assessment) and ("relative_tro", found.year) in replicates:
        nearest = nearest_fifth(replicates["relative_tro", found.year], found.relative_tro)
        detail += f"; of the fifth nearest to the assessment, {reached[nearest].mean():.0%} do"
    return "for the ESC to judge", detail + "."


def question_items(settings: CheckStudy) -> dict[str, Item]:
    return {
        QUESTIONS[key]: ("answered", answer) if answer.strip() else ("unanswered", f"Fill in questions.{key}.")
        for key, answer in settings.questions
    }
