"""Run a check for exceptional circumstances."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from assess.commands.check.answer import metarule as review
from assess.commands.check.inputs import projections as evidence
from assess.commands.check.inputs.projections import POINT, Projections
from assess.commands.check.schema import CheckStudy
from assess.commands.ctp.inputs import Monitoring, read_monitoring
from assess.commands.mse.run import run_mse
from assess.io.projections import indicator_key, read_observed
from assess.management.evidence import consequence, ranges
from assess.results.findings import Findings
from assess.results.folder import load
from assess.results.result import Check, Result, assemble, at_most
from assess.studies.study import Study, locate, read_study
from vpa.errors import InputError

TITLE = "Evidence on exceptional circumstances"
ONLY_THE_ESC = "This is evidence: only the ESC declares exceptional circumstances."
LARGEST_SCALE_DRIFT = 0.15
LAST_YEAR = 9999


def check_study(source: str | Path | None, projections: str | Path | None) -> Study:
    """SOURCE is a study or the result of `assess mse`, and so may `projections` be."""
    study = Study(TITLE, {}) if source is None else read_study(locate(source))
    if study.settings.get("kind") == "mse":
        study = Study(TITLE, {}).changed({"mse": source})
    if projections is None:
        return study
    others = {key: value for key, value in study.settings.items() if key not in ("mse", "projections")}
    return replace(study, settings=others).changed(
        {"mse" if Path(projections).is_dir() else "projections": projections}
    )


def _projected(study: Study, settings: CheckStudy, jobs: int | None) -> Result | None:
    if (settings.mse is None) == (settings.projections is None):
        raise InputError(
            "Give the projections once: as --projections FILE, or as `mse`, a result folder or a table of its keys."
        )
    if isinstance(settings.mse, dict):
        return run_mse(replace(study, name="Projections", settings={"seed": settings.seed, **settings.mse}), {}, jobs)
    result = load(study.beside(settings.mse)) if settings.mse else None
    if result and result.kind != "mse":
        raise InputError(f"{settings.mse} is a result of `assess {result.kind}`; projections come from `assess mse`.")
    return result


def run_check(study: Study, jobs: int | None) -> Result:
    settings = study.checked(CheckStudy)
    real = read_monitoring(study, settings.monitoring, settings.year or LAST_YEAR) if settings.monitoring else None
    observed, projected = evidence.observations(study, settings, real), _projected(study, settings, jobs)
    projections = (
        evidence.from_mse(projected, settings.procedure)
        if projected
        else evidence.from_table(study, settings.projections or "")
    )
    year = settings.year or int(observed.index.get_level_values("year").max()) + 1
    observed = observed[observed.index.get_level_values("year") < year]
    projections, history = evidence.with_pair_counts(projections, observed, settings.seed), projections.history
    if settings.history:
        given = read_observed(study.open(settings.history))
        history = given.assign(indicator=given["indicator"].map(indicator_key)).set_index(POINT)["value"]
    scales = evidence.calibrations(observed["value"], history, settings)
    factors = scales[scales["applied"]].set_index("indicator")["factor"]
    values = observed["value"] * factors.reindex(observed.index.get_level_values("indicator"), fill_value=1.0).to_numpy(
        float
    )
    compared = values.index.intersection(projections.bands.index).sort_values()
    if compared.empty:
        ours, theirs = (", ".join(table.index.unique("indicator")) for table in (observed, projections.bands))
        raise InputError(
            f"No observation (of {ours}) is of an indicator and year that the projections have ({theirs})."
        )
    points = ranges.judged(values[compared], projections.bands, projections.trials.get("reference"))
    found = _range_findings(points, projections, values) + _calibration_findings(scales)
    found += _review_findings(study, settings, projections, observed, year, found.summary["outside"])
    found += _consequence_findings(settings, points, real, projected, year, jobs)
    names = observed["name"].groupby("indicator").first()
    tables = {
        name: table.assign(indicator=table["indicator"].map(names)) if "indicator" in table else table
        for name, table in found.tables.items()
    }
    label = settings.label or (f"Projections: {projected.summary['label']}" if projected else "")
    summary = {"answer": " ".join([*found.sentences, ONLY_THE_ESC]), "label": label, "year": year, **found.summary}
    saved = settings.model_copy(update={"mse": "mse"}) if projected else settings
    return assemble(
        study, saved, summary, tables, found.checks, seed=settings.seed, parts={"mse": projected} if projected else {}
    )


def _range_findings(points: pd.DataFrame, projections: Projections, values: pd.Series) -> Findings:
    count, indicators, bands = int(points["outside"].sum()), points.index.unique("indicator"), projections.bands
    late = values.index.get_level_values("year") >= bands.index.get_level_values("year").min()
    left = values[late & ~values.index.isin([*points.index, *projections.history.index])]
    tables = {
        "indicators": points.reset_index(),
        "ranges": bands.loc[indicators].reset_index(),
        "observations": values.loc[indicators].rename("observed").reset_index(),
        "not_compared": left.rename("observed").reset_index(),
    }
    checks = [
        at_most("Points outside the 95% range", count, 0, "Bring them to the ESC, with the chance of so many by luck."),
        at_most(
            "Observations that the projections lack",
            len(left),
            0,
            "Check the indicators' names, and the years projected.",
        ),
    ]
    listed = points[points["outside"]].reset_index().groupby(["indicator", "direction"])["year"]
    which = "; ".join(f"{name} {direction} it in {', '.join(map(str, years))}" for (name, direction), years in listed)
    sentence = (
        f"{count} of {len(points)} observations {'is' if count == 1 else 'are'} outside the projected 95% "
        f"range{f' ({which})' * bool(count)}."
    )
    if not projections.trials:
        rest = "With quantiles alone, the percentiles, the chance of so many outside and the power cannot be computed."
        return Findings(
            tables, checks, {"outside": count, "points": len(points), "chance_of_so_many": None}, [sentence, rest]
        )
    chance = ranges.chance_of_so_many(count, projections.trials["reference"][points.index], bands)
    checks.append(
        Check(
            "Chance of so many outside by luck",
            chance,
            ranges.FALSE_ALARM,
            chance >= ranges.FALSE_ALARM,
            "The model and the observations disagree.",
        )
    )
    watched = [name for name in indicators if all(name in table for table in projections.trials.values())]
    if len(projections.trials) > 1 and watched:
        tables["power"] = ranges.power({name: table[watched] for name, table in projections.trials.items()}, bands)
    luck = (
        f"A world that agrees with the model shows at least so many "
        f"{f'{chance:.0%}' if chance >= 0.01 else 'under 1%'} of the time."
    )
    return Findings(
        tables,
        checks,
        {"outside": count, "points": len(points), "chance_of_so_many": chance},
        [sentence, *[luck] * bool(count)],
    )


def _calibration_findings(scales: pd.DataFrame) -> Findings:
    applied = scales[scales["applied"]]
    sentences = [
        f"{row.indicator} was multiplied by {row.factor:.3g}, to match the projections' scale over "
        f"{row.first_year}-{row.last_year}."
        for row in applied.itertuples()
    ]
    drift = (applied["factor_of_last_10_years"] / applied["factor"] - 1).abs().max()
    advice = (
        "The two series differ in shape, not only in scale, so the finding depends on calibration_years. Try the "
        "recent ones."
    )
    return Findings(
        {"calibration": scales},
        [at_most("Change in the calibration over its last 10 years", drift, LARGEST_SCALE_DRIFT, advice)]
        * (not applied.empty),
        {},
        sentences,
    )


def _review_findings(
    study: Study, settings: CheckStudy, projections: Projections, observed: pd.DataFrame, year: int, outside: int
) -> Findings:
    first = int(projections.bands.index.get_level_values("year").min())
    catches = review.catch_against_tac(study, settings.catch, first, year) if settings.catch else None
    items = {
        "Observations outside the tested range": (review.EVIDENCE if outside else review.NONE, f"{outside} outside."),
        "Missing inputs": review.missing_inputs(observed, first, year, settings.monitoring is not None),
        "Catch above the TAC": review.catch_item(catches),
        "The assessment against the projected range (every third year)": review.assessment_item(
            projections, settings, year
        ),
        "Progress to the rebuilding target (every sixth year)": review.progress_item(projections, settings, year),
        **review.question_items(settings),
    }
    table = pd.DataFrame([(item, *found) for item, found in items.items()], columns=["item", "finding", "detail"])
    others = table.iloc[1:].query("finding == 'evidence'")["item"]
    sentences = [f"There is also evidence on: {'; '.join(item[0].lower() + item[1:] for item in others)}."] * (
        not others.empty
    )
    unanswered = int((table["finding"] == "unanswered").sum())
    checks = [at_most("Questions unanswered", unanswered, 0, "Only people can answer them. Fill in [questions].")]
    return Findings(
        {"metarule": table} | ({} if catches is None else {"catch": catches}),
        checks,
        {"unanswered": unanswered},
        sentences,
    )


def _consequence_findings(
    settings: CheckStudy,
    points: pd.DataFrame,
    real: Monitoring | None,
    projected: Result | None,
    year: int,
    jobs: int | None,
) -> Findings:
    risk, year, tables = consequence.risk_of(points), settings.consequence.year or year, {}
    tac = consequence.tac_in_force(settings, year)
    if real:
        tables["tac"] = consequence.tacs(real, points, settings, year)
        tac = tables["tac"]["tac"].fillna(tac).iloc[0]
    if risk != "none" and projected and settings.consequence.changes and np.isfinite(tac):
        tables["tac_changes"] = consequence.changed_tacs(projected, settings, year, tac, jobs)
    return Findings(tables, [], {"risk": risk, "guideline": consequence.GUIDELINES[risk]})
