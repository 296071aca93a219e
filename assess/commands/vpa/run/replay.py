"""The original assessment: replaying its estimates, and comparing with its printed tables."""

from assess.commands.vpa.answer.fit import unusable_record_note
from assess.commands.vpa.checks.fit import printed_table_checks
from assess.commands.vpa.inputs.recorded import model_at_recorded, printed_tables
from assess.commands.vpa.inputs.stock import corrections_of
from assess.commands.vpa.schema import VpaStudy
from assess.commands.vpa.tables.fit import stock_table
from assess.commands.vpa.tables.replay import comparison_table, recorded_parameters_table
from assess.results.findings import Findings
from assess.studies.study import Study
from tuning.model import Fit, Model
from vpa.errors import InputError


def replay(model: Model, recorded: dict[str, float]) -> Fit:
    """The model evaluated at the recorded estimates, with no search."""
    return model_at_recorded(model, recorded).fit()


def recorded_run(
    model: Model, refit: Fit, settings: VpaStudy, recorded: dict[str, float]
) -> tuple[Fit | None, Findings]:
    """The recorded run, set beside a refit. A study that has been changed may no longer have one."""
    try:
        original = replay(model, recorded)
    except InputError as error:
        return None, Findings(summary={"recorded_note": unusable_record_note(error)})
    tables = {
        "recorded_stock": stock_table(original, settings.stock),
        "recorded_parameters": recorded_parameters_table(refit, original, list(recorded)),
    }
    return original, Findings(tables, summary={"recorded_note": "", "objective_at_recorded": original.objective})


def print_findings(study: Study, settings: VpaStudy, fit: Fit) -> Findings:
    """The fit beside the printed tables, and the corrections made to them. Only a replay is expected to agree."""
    corrections = corrections_of(study, settings.stock)
    comparison = comparison_table(fit, printed_tables(study, settings.recorded, corrections))
    tables = {}
    checks = []
    if not comparison.empty:
        tables["comparison"] = comparison
        if settings.run.replay:
            checks = printed_table_checks(comparison)
    if not corrections.empty:
        tables["corrections"] = corrections
    return Findings(tables, checks)
