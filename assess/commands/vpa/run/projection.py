"""Projections of a fitted VPA."""

from collections.abc import Sequence

import numpy as np

from assess.commands.vpa.inputs.projection import projection_section, projection_start, scenarios_of
from assess.commands.vpa.schema import VpaStudy
from assess.commands.vpa.tables.projection import paths_table, probabilities_table
from assess.results.findings import Findings
from tuning.model import Fit
from tuning.parallel import in_parallel
from vpa.errors import InputError
from vpa.projection.scenarios import Futures, Scenario, deterministic_future, pooled, random_futures


def projection_findings(fit: Fit, settings: VpaStudy, bootstraps: Sequence[Fit], jobs: int | None) -> Findings:
    """Projections start from the bootstrap's fits where there are any, unless the study asks for the best fit."""
    section = projection_section(settings)
    scenarios = scenarios_of(fit.model.stock, section)
    if section.start == "bootstrap" and not bootstraps:
        raise InputError('projection.start = "bootstrap" needs --bootstrap N, and some replicates that succeed.')
    from_bootstrap = bool(bootstraps) and section.start != "best_fit"
    futures = _futures(bootstraps if from_bootstrap else [fit], settings, scenarios, jobs)
    deterministic = deterministic_future(projection_start(fit, settings, scenarios), scenarios, section.years)

    names = [scenario.name for scenario in scenarios]
    years = fit.model.stock.years[-1] + 1 + np.arange(section.years)
    level = settings.bootstrap.level
    tables = {
        "projections": paths_table(names, years, deterministic, futures, level),
        "projection_probabilities": probabilities_table(names, years, futures),
    }
    summary = {
        "replicates": len(futures.quantities),
        "start": "bootstrap" if from_bootstrap else "best_fit",
        "level": level,
    }
    return Findings(tables, summary={"projection": summary})


def _futures(fits: Sequence[Fit], settings: VpaStudy, scenarios: list[Scenario], jobs: int | None) -> Futures:
    """The replicates are dealt out among the fits, at least one to each. With none, each has its deterministic run."""
    section = projection_section(settings)
    rng = np.random.default_rng([settings.run.seed, 0, 2])  # a stream that no refit uses
    noise = rng.standard_normal((max(section.replicates, len(fits)), section.years))

    def from_fit(k: int) -> Futures:
        start = projection_start(fits[k], settings, scenarios)
        if section.replicates == 0:
            return deterministic_future(start, scenarios, section.years)
        return random_futures(start, scenarios, noise[k :: len(fits)])

    return pooled(in_parallel(from_fit, range(len(fits)), jobs, "Projections"))
