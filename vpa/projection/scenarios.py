"""A stock's futures under several scenarios of fishing, with random recruitment."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from vpa.arrays import Floats
from vpa.projection.forward import project
from vpa.projection.per_recruit import Biology
from vpa.projection.reference_points import msy_points
from vpa.recruitment import FORMS, StockRecruit

QUANTITIES = ("spawning_biomass", "recruitment", "mean_f", "catch")
OUTCOMES = ("above_last_year", "above_msy_biomass", "below_f_msy", "catch_taken")
WHOLE_FISHERY = ""  # in place of a fleet's name
TAKEN_SHARE = 0.99  # of a target catch, at which it counts as taken


class Scenario(NamedTuple):
    name: str
    targets: dict[str, float]  # by fleet
    are_catches: bool  # or else multiples of the recent F


class Start(NamedTuple):
    """The stock after its last year of catches, and what is assumed of its future."""

    survivors: Floats  # by age
    past_spawners: Floats  # by year
    biology: Biology
    selectivity: Floats
    partial_f: Sequence[Floats]  # for each scenario, the recent F by fleet and age
    relation: StockRecruit
    recruitment_residuals: Floats  # the past's, on the log scale
    recruitment_lag: int
    mean_f_ages: slice
    first_recruits: float = np.nan  # where the VPA gives those of the first year


class Futures(NamedTuple):
    quantities: Floats  # by replicate, scenario, `QUANTITIES` and year
    outcomes: Floats  # by replicate, scenario, `OUTCOMES` and year: 1 if met, 0 if not, NaN where MSY is undefined


def log_residuals(relation: StockRecruit, spawners: Floats, recruits: Floats) -> Floats:
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.log(recruits / relation(spawners))


def deterministic_future(start: Start, scenarios: Sequence[Scenario], years: int) -> Futures:
    """One replicate, with recruitment on the relation."""
    return _futures(start, scenarios, np.ones((1, years)))


def random_futures(start: Start, scenarios: Sequence[Scenario], noise: Floats) -> Futures:
    """Log recruitment has the mean and sd of the past residuals. `noise` is standard normal, by replicate and year."""
    residuals = start.recruitment_residuals
    return _futures(start, scenarios, np.exp(np.nanmean(residuals) + np.nanstd(residuals) * noise))


def pooled(futures: Sequence[Futures]) -> Futures:
    """The replicates of several starts, as one set."""
    quantities = np.concatenate([each.quantities for each in futures])
    outcomes = np.concatenate([each.outcomes for each in futures])
    return Futures(quantities, outcomes)


def _futures(start: Start, scenarios: Sequence[Scenario], recruitment_factors: Floats) -> Futures:
    replicates, years = recruitment_factors.shape
    msy = msy_points(start.biology, start.selectivity, start.relation)
    quantities = np.empty((replicates, len(scenarios), len(QUANTITIES), years))
    outcomes = np.empty((replicates, len(scenarios), len(OUTCOMES), years))
    for k, scenario in enumerate(scenarios):
        quantities[:, k] = _paths(start, scenario, start.partial_f[k], recruitment_factors)
        spawners, _, mean_f, catch = quantities[:, k].transpose(1, 0, 2)
        target_catch = sum(scenario.targets.values()) if scenario.are_catches else 0.0
        margins = [
            spawners - start.past_spawners[-1],
            spawners - msy["spawning_biomass_msy"],
            msy["f_msy"] - mean_f,
            catch - TAKEN_SHARE * target_catch,
        ]
        outcomes[:, k] = np.heaviside(np.stack(margins, axis=1), 1)  # unlike a comparison, this keeps NaN
    return Futures(quantities, outcomes)


def _paths(start: Start, scenario: Scenario, partial_f: Floats, recruitment_factors: Floats) -> Floats:
    """One scenario, by replicate, `QUANTITIES` and year."""
    replicates, years = recruitment_factors.shape
    targets = np.array(list(scenario.targets.values()), dtype=float)
    form = FORMS.index(start.relation.form)
    coefficients = np.array([start.relation.a, start.relation.b, start.relation.c], dtype=float)
    paths = np.empty((replicates, len(QUANTITIES), years))
    for replicate, factors in enumerate(recruitment_factors):
        numbers, f, spawners, catch = project(
            start.survivors,
            start.past_spawners,
            start.biology,
            partial_f,
            targets,
            scenario.are_catches,
            form,
            coefficients,
            start.recruitment_lag,
            factors,
            start.first_recruits,
        )
        paths[replicate] = [spawners, numbers[:, 0], f[:, start.mean_f_ages].mean(axis=1), catch.sum(axis=1)]
    return paths
