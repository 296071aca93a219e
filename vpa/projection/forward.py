"""A VPA's stock run forward under constant F or constant catch, fleet by fleet."""

import numpy as np

from vpa.arrays import Floats
from vpa.cohort.catch_equation import share_caught
from vpa.compiled import kernel, kernel_step
from vpa.projection.per_recruit import HIGHEST_F, Biology, spawning_output
from vpa.recruitment import recruits

RECRUITMENT_ROUNDS = 20
MOST_SCALINGS = 500
LARGEST_SCALING = 1e6
TOLERANCE = 1e-10  # the share by which a catch may miss its target


@kernel
def project(
    survivors: Floats,
    past_spawners: Floats,
    biology: Biology,
    partial_f: Floats,
    targets: Floats,
    targets_are_catches: bool,
    form: int,
    coefficients: Floats,
    lag: int,
    recruitment_factors: Floats,
    first_recruits: float = np.nan,
) -> tuple[Floats, Floats, Floats, Floats]:
    """N and F by year and age, spawning biomass, and catch by year and fleet.

    `partial_f` is each fleet's recent F at age, and its target a catch or a multiple of that F. No age's F
    passes `HIGHEST_F`, so a catch that the stock cannot give falls short. `first_recruits`, where the VPA gives
    them, take the place of the relation's in the first year.
    """
    years = len(recruitment_factors)
    fleets, ages = partial_f.shape
    past = len(past_spawners)
    numbers = np.zeros((years + 1, ages))
    f = np.zeros((years, ages))
    catch = np.zeros((years, fleets))
    spawners = np.zeros(past + years)
    levels = np.ones(fleets)
    for y in range(past):
        spawners[y] = past_spawners[y]
    for a in range(1, ages):
        numbers[0, a] = survivors[a]
    for y in range(years):
        # Fish that recruit in the year of their birth depend on that year's F, and so need a few rounds.
        for _ in range(RECRUITMENT_ROUNDS if lag == 0 else 1):
            expected, _ = recruits(form, coefficients[0], coefficients[1], coefficients[2], spawners[past + y - lag])
            numbers[y, 0] = max(expected, 0.0) * recruitment_factors[y]
            if y == 0 and first_recruits > 0:
                numbers[y, 0] = first_recruits
            _fish(numbers[y], biology, partial_f, targets, targets_are_catches, levels, f[y], catch[y])
            spawners[past + y] = 0.0
            for a in range(ages):
                spawners[past + y] += numbers[y, a] * spawning_output(biology, a, f[y, a])
        for a in range(ages if biology.plus_group else ages - 1):
            numbers[y + 1, min(a + 1, ages - 1)] += numbers[y, a] * np.exp(-f[y, a] - biology.m[a])
    return numbers[:years], f, spawners[past:], catch


@kernel_step
def _fish(
    numbers: Floats,
    biology: Biology,
    partial_f: Floats,
    targets: Floats,
    are_catches: bool,
    levels: Floats,
    f: Floats,
    catch: Floats,
) -> None:
    """Scale each fleet's F until it takes its target."""
    fleets, ages = partial_f.shape
    for fleet in range(fleets):
        levels[fleet] = min(targets[fleet], 1.0) if are_catches else targets[fleet]
    for _ in range(MOST_SCALINGS):
        highest = 0.0
        for a in range(ages):
            f[a] = 0.0
            for fleet in range(fleets):
                f[a] += levels[fleet] * partial_f[fleet, a]
            highest = max(highest, f[a])
        cap = HIGHEST_F / highest if highest > HIGHEST_F else 1.0
        catch.fill(0.0)
        for a in range(ages):
            if f[a] > 0:
                share = share_caught(f[a] * cap, biology.m[a], biology.pope)
                per_f = numbers[a] * biology.catch_weight[a] * share / f[a]
                for fleet in range(fleets):
                    catch[fleet] += per_f * levels[fleet] * partial_f[fleet, a]
            f[a] *= cap
        change = 0.0
        for fleet in range(fleets):
            if are_catches and catch[fleet] > 0:
                change = max(change, abs(targets[fleet] / catch[fleet] - 1))
                levels[fleet] *= cap * min(targets[fleet] / catch[fleet], LARGEST_SCALING)
        if change < TOLERANCE:
            break
