"""Run a VPA study."""

from dataclasses import replace
from typing import Any

import pandas as pd

from assess.commands.vpa.answer import fit as wording
from assess.commands.vpa.checks import fit as checks
from assess.commands.vpa.inputs.model import build_model
from assess.commands.vpa.inputs.raw_records import prepare
from assess.commands.vpa.inputs.stock import corrections_of
from assess.commands.vpa.run.analyses import trust_findings
from assess.commands.vpa.run.replay import compare_with_print, recorded_values, replay
from assess.commands.vpa.schema import VpaStudy, XsaSection
from assess.commands.vpa.tables import fit as tables
from assess.results.findings import Findings
from assess.results.result import Result, assemble
from assess.studies.study import Study
from tuning.adapt.uncertainty import uncertainty
from tuning.model import Fit, Model
from vpa.errors import InputError


def run_vpa(study: Study, jobs: int | None = None) -> Result:
    settings = study.checked(VpaStudy)
    if settings.model.method == "xsa":  # so that the saved study spells out its defaults
        settings = settings.model_copy(update={"xsa": settings.xsa or XsaSection()})
    prepared = prepare(study, settings)
    model = build_model(study, settings, prepared)
    values = recorded_values(study, settings.recorded)
    fit = replay(model, values) if settings.run.replay else model.fit()
    found, verdicts = tables.fit_tables(fit, settings.stock), checks.fit_checks(fit)
    found |= prepared.tables
    summary = _summary(fit, settings, values) | {"notes": [*settings.notes, *prepared.notes]}
    if fit.estimated and pd.notna(fit.objective):
        found |= tables.parameter_tables(fit, uncertainty(fit))
        verdicts += checks.parameter_checks(fit, found["parameters"], found["correlations"])
    original = None
    if values and not settings.run.replay:
        original, summary["recorded_note"] = _replayed_beside(model, values)
    if original:
        found["recorded_stock"] = tables.stock_table(original, settings.stock)
        found["recorded_parameters"] = _beside_recorded(fit, original, values)
        summary["objective_at_recorded"] = original.objective
    corrections, comparison = corrections_of(study, settings.stock), pd.DataFrame()
    if settings.recorded:
        numbers, f = tables.numbers_by_age(fit), tables.by_age(model.stock, fit.f)
        comparison = compare_with_print(study, settings.recorded, corrections, numbers, f)
    if settings.run.replay and not comparison.empty:
        verdicts += checks.print_checks(comparison)
    found |= {name: t for name, t in (("comparison", comparison), ("corrections", corrections)) if not t.empty}
    total = Findings(found, verdicts, summary, [wording.answer(fit, settings, original, comparison)])
    total += trust_findings(study, settings, fit, jobs)
    summary = {"answer": " ".join(total.sentences), **total.summary}
    result = assemble(study, settings, summary, total.tables, total.checks, seed=settings.run.seed)
    if not settings.run.write_lowestoft:
        return result
    from assess.io.archives.lowestoft import export_lowestoft

    exported = {f"lowestoft/{name}": content for name, content in export_lowestoft(model, settings.title).items()}
    return replace(result, files={**result.files, **exported})


def _replayed_beside(model: Model, values: dict[str, float]) -> tuple[Fit | None, str]:
    """The recorded run, to set beside a refit. A study that has been changed may no longer have one."""
    try:
        return replay(model, values), ""
    except InputError as error:
        return None, f"The recorded estimates are not shown, because they do not fit this model. {error}"


def _beside_recorded(fit: Fit, original: Fit, values: dict[str, float]) -> pd.DataFrame:
    terminal_f = dict(zip((f"F_{age}" for age in fit.model.stock.ages), fit.f[-1], strict=True))
    refitted = [fit.values.get(name, terminal_f.get(name)) for name in values]
    return pd.DataFrame({"name": list(values), "recorded": [original.values[n] for n in values], "refit": refitted})


def _summary(fit: Fit, settings: VpaStudy, values: dict[str, float]) -> dict[str, Any]:
    stock, section = fit.model.stock, settings.stock
    return {
        "method": settings.model.method,
        "catch_equation": fit.model.method.catch_equation,
        "replay": settings.run.replay,
        "objective": fit.objective,
        "objective_name": wording.objective_name(settings),
        "converged": fit.converged,
        "parameters": values if settings.run.replay else {name: fit.values[name] for name in fit.estimated},
        "observations": int((fit.precision > 0).sum()),
        "status": wording.status(fit, settings)[1],
        "status_ages": tables.describe_ages(stock, tables.age_columns(stock, section.status_ages, "stock.status_ages")),
        "mean_f_ages": tables.describe_ages(stock, tables.age_columns(stock, section.mean_f_ages, "stock.mean_f_ages")),
        "recruitment_age": stock.ages[0],
        "numbers_unit": section.numbers_unit,
        "biomass_unit": section.biomass_unit,
    }
