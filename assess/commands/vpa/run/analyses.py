"""Which diagnostics, sensitivities and projections a study asks for."""

from assess.commands.vpa.inputs.sensitivity import sensitivity_findings
from assess.commands.vpa.run import diagnostics
from assess.commands.vpa.run.projection import projection_findings
from assess.commands.vpa.run.reference_points import has_biology, reference_findings
from assess.commands.vpa.schema import VpaStudy
from assess.commands.vpa.tables.bootstrap import bootstrap_findings
from assess.commands.vpa.tables.refits import Gauge
from assess.results.findings import Findings
from assess.results.result import Check
from assess.studies.study import Study
from tuning.model import Fit
from tuning.refits.bootstrap import bootstrap
from tuning.refits.members import FitSet, Refitter
from vpa.errors import InputError

# What --diagnose runs unless told otherwise.
DIAGNOSE_BOOTSTRAPS = 500
DIAGNOSE_PEELS = 5


def trust_findings(study: Study, settings: VpaStudy, fit: Fit, jobs: int | None) -> Findings:
    run, tuned = settings.run, settings.model.method not in ("untuned", "separable")
    replicates = DIAGNOSE_BOOTSTRAPS * (run.diagnose and tuned) if run.bootstrap is None else run.bootstrap
    peels = DIAGNOSE_PEELS * run.diagnose if run.retro is None else run.retro
    refits = replicates or peels or run.diagnose or settings.sensitivity or settings.diagnostics.profiles
    _refuse_impossible(settings, fit, bool(refits), bool(replicates) and not tuned)
    if not fit.converged and (refits or settings.projection):
        return Findings(
            checks=[Check("Diagnostics and projections were run", 0, 1, False, "They need a fit that converged.")]
        )
    refitter, gauge, found, bootstraps = (
        Refitter(fit, jobs, run.runaway_f),
        Gauge(fit, settings),
        Findings(),
        FitSet([]),
    )
    if replicates:
        section = settings.bootstrap
        bootstraps = bootstrap(refitter, replicates, run.seed, section.kind, section.inflate, section.catch_cv)
        found += bootstrap_findings(bootstraps, gauge)
    if peels:
        found += diagnostics.retrospective_findings(refitter, gauge, peels)
    if run.diagnose and tuned:
        found += diagnostics.runs_findings(refitter) + diagnostics.jitter_findings(refitter, gauge)
        found += diagnostics.leave_out_findings(refitter, gauge)
    if (run.diagnose and tuned) or settings.diagnostics.profiles:
        found += diagnostics.profile_findings(refitter, gauge)
    if run.diagnose or settings.sensitivity:
        found += sensitivity_findings(study, refitter, gauge)
    if settings.projection or (run.diagnose and has_biology(fit)):
        found += reference_findings(fit, settings)
        found += projection_findings(fit, settings, list(bootstraps.successes.values()), jobs)
    return found + Findings(summary={"gauge": gauge.quantity})


def _refuse_impossible(settings: VpaStudy, fit: Fit, refits: bool, untuned_bootstrap: bool) -> None:
    if refits and settings.run.replay:
        raise InputError("Diagnostics and sensitivities refit the model, so they cannot go with --replay.")
    if untuned_bootstrap and not settings.bootstrap.catch_cv:
        raise InputError("This method fits no index, so a bootstrap needs bootstrap.catch_cv.")
    if settings.projection and not has_biology(fit):
        raise InputError("Projections and reference points need stock.weight and stock.maturity.")
