"""The closed loop: fish, observe, decide."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from assess.commands.mse.schema import MseStudy, Procedure
from assess.management.closed_loop.observations import Observer
from assess.management.closed_loop.random_numbers import noise_of
from assess.management.closed_loop.real_series import Past
from assess.management.closed_loop.schedule import Schedule
from assess.management.closed_loop.world import SURFACE, World
from assess.management.operating_model.msy import FIRST_COUNTED_AGE
from assess.management.operating_model.reference_set import ReferenceSet
from assess.management.procedures.cape_town.rule import limited
from assess.management.procedures.catalogue import procedure_of
from tuning.parallel import as_they_finish
from vpa.arrays import Floats, Integers

BATCH = 125
Paths = dict[str, Floats]  # by replicate and year; `tro` and `recruits` run one year further


@dataclass(frozen=True, eq=False)
class Experiment:
    """One operating model under one trial."""

    om: ReferenceSet
    past: Past
    schedule: Schedule
    settings: MseStudy
    trial: str

    @property
    def cells(self) -> Integers:
        return self.om.draws(self.settings.replicates, self.settings.seed)

    def run(
        self, procedure: Procedure | None, function: Callable[[Any], float] | None, jobs: int | None, description: str
    ) -> Paths:
        """With no procedure, there is no catch."""
        count = self.settings.replicates
        batches = [range(first, min(first + BATCH, count)) for first in range(0, count, BATCH)]
        parts = list(as_they_finish(partial(_run_batch, self, procedure, function), batches, jobs, description))
        return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def _run_batch(
    experiment: Experiment, procedure: Procedure | None, function: Callable[[Any], float] | None, replicates: range
) -> Paths:
    om, schedule, years = experiment.om, experiment.schedule, experiment.schedule.years
    noise = noise_of(experiment.settings.seed, replicates, len(years), len(experiment.past.kin.parent_pairs))
    world = World(
        om, experiment.cells[replicates.start : replicates.stop], experiment.settings, experiment.trial, noise
    )
    tac = np.tile(schedule.opening * (procedure is not None), (len(replicates), 1))
    if procedure is None:
        for step in range(len(years)):
            world.advance(tac[:, step])
        return {"tro": np.array([world.tro(year) for year in (*years, years.stop)]).T}
    observer, decide = Observer(world, experiment.past), procedure_of(procedure, function)
    tonnes, undecided = [], np.zeros(len(replicates))
    for step, year in enumerate(years):
        if year in schedule.decisions:
            due = schedule.decisions[year] - years.start
            wanted = decide(observer.seen(tac[:, due - 1].copy()))
            undecided += np.isnan(wanted)
            wanted = np.where(np.isnan(wanted), tac[:, due - 1], wanted)
            # A constant catch is a baseline, not a rule, and so is not bound by the limits on change.
            free = procedure.type == "constant"
            tac[:, due:] = (
                wanted if free else limited(tac[:, due - 1], wanted, schedule.least_change, schedule.most_change)
            )[:, None]
        caught, cpue = world.advance(tac[:, step])
        observer.record(caught, cpue)
        tonnes.append((caught * world.weight).sum(axis=2))
    return {"tac": tac, "undecided": undecided, **_paths(world, observer, np.array(tonnes), years)}


def _paths(world: World, observer: Observer, tonnes: Floats, years: range) -> Paths:
    observer.kin.sample_to(years[-1])
    numbers = np.array([world.numbers_in(year) for year in (*years, years.stop)])
    stock_weight, missing = world.om.weights.loc["Indonesia"].to_numpy(), np.full(len(world.m), np.nan)
    observed = {**observer.series, **observer.kin.rates}
    by_year = {
        "tro": (numbers * world.phi).sum(axis=2),
        "recruits": numbers[:, :, 0],
        "biomass": (numbers[:-1] * stock_weight)[:, :, FIRST_COUNTED_AGE:].sum(axis=2),
        "removals": tonnes.sum(axis=2),
        "surface_share": tonnes[:, :, SURFACE] / np.maximum(tonnes.sum(axis=2), 1e-300),
        **{
            name: np.array([values.get(year, missing) for year in years])
            for name, values in observed.items()
            if name != "matches"
        },
    }
    return {name: values.T for name, values in by_year.items()}
