"""Where each fishery's selectivity lies in the vector of parameters, and which differences are penalised."""

from typing import NamedTuple

import numpy as np

from assess.management.operating_model.data import OmInputs
from assess.management.operating_model.dimensions import AGES, CPUE_FLEET, FISHERIES, SAMPLED
from assess.management.operating_model.settings import OmSettings, SelectivitySettings
from vpa.arrays import Floats, Integers

THIRD_DIFFERENCE = (-1.0, 3.0, -3.0, 1.0)
LEVEL_SD = 0.5  # only fixes each fishery's scale, which normalising removes


Penalty = tuple[list[int], list[float]]  # four parameters, and their weights


class Blocks(NamedTuple):
    position: Integers  # of the log selectivity of each year, fishery and age
    selected: Floats  # 1, or 0 at the ages that a fishery does not take
    terms: Integers  # each penalty is the square of a weighted sum of four parameters: equation A14
    weights: Floats
    start: Floats


def change_years(section: SelectivitySettings, first: int, last: int) -> list[int]:
    """Those after the first catch and up to the last sample."""
    later = range(max(section.changes, default=first), last + 1, section.then_every) if section.then_every else []
    return sorted(year for year in {*section.changes, *later} if first < year <= last)


def selectivity_blocks(inputs: OmInputs, settings: OmSettings) -> Blocks:
    years = inputs.years
    samples = inputs.compositions
    fleets = SAMPLED if settings.cpue.fleet_lengths else FISHERIES
    position = np.zeros((len(years), len(fleets), AGES), dtype=np.int64)
    selected = np.zeros(position.shape)
    penalties: list[Penalty] = []
    count = 0  # of parameters so far
    for fishery, name in enumerate(fleets):
        section = settings.selectivity[name]
        youngest, oldest = section.ages
        sampled = samples.fishery == fishery
        if name == CPUE_FLEET:
            first_catch = years[samples.row[sampled].min()]
        else:
            first_catch = years[np.argmax(inputs.catch[:, fishery] > 0)]
        last_sample = years[samples.row[sampled].max(initial=0)]
        changes = change_years(section, first_catch, last_sample)
        blocks = len(changes) + 1
        parameters = count + np.arange(blocks * (oldest - youngest + 1)).reshape(blocks, -1)
        block_of_year = np.searchsorted(changes, years, "right")
        column_of_age = np.clip(np.arange(AGES), youngest, oldest) - youngest
        position[:, fishery] = parameters[block_of_year][:, column_of_age]
        last_selected = oldest if section.zero_above else AGES - 1
        selected[:, fishery, youngest : last_selected + 1] = 1
        penalties += _penalties(parameters, section, bool(sampled.any()))
        count += parameters.size
    terms, weights = zip(*penalties, strict=True)
    return Blocks(position, selected, np.array(terms), np.array(weights), np.zeros(count))


def _penalties(parameters: Integers, section: SelectivitySettings, has_samples: bool) -> list[Penalty]:
    """On smoothness over ages, on change between blocks, and on level. `parameters` is by block and age."""
    penalties: list[Penalty] = []
    smoothness = [weight / section.smoothness_sd for weight in THIRD_DIFFERENCE]
    for block in parameters.tolist():
        penalties += [(block[age : age + 4], smoothness) for age in range(len(block) - 3)]
    for before, after in zip(parameters[:-1].ravel().tolist(), parameters[1:].ravel().tolist(), strict=True):
        penalties.append(([before, after, 0, 0], [-1 / section.change_sd, 1 / section.change_sd, 0, 0]))
    # A fishery without samples has nothing else to hold its shape, and stays flat.
    anchors = [parameters[0, parameters.shape[1] // 2]] if has_samples else parameters[0]
    return penalties + [([anchor, 0, 0, 0], [1 / LEVEL_SD, 0, 0, 0]) for anchor in anchors]
