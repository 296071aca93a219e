"""Where each fishery's selectivity lies in the vector of parameters, and which differences are penalised."""

from typing import NamedTuple

import numpy as np

from assess.commands.om.inputs.data import OmInputs
from assess.commands.om.schema import AGES, FISHERIES, OmStudy, Selectivity
from vpa.arrays import Floats, Integers
from vpa.errors import InputError

THIRD_DIFFERENCE = (-1.0, 3.0, -3.0, 1.0)
LEVEL_SD = 0.5  # only fixes each fishery's scale, which normalising removes


class Blocks(NamedTuple):
    position: Integers  # of the log selectivity of each year, fishery and age
    selected: Floats  # 1, or 0 at the ages that a fishery does not take
    terms: Integers  # each penalty is the square of a weighted sum of four parameters: equation A14
    weights: Floats
    start: Floats


def change_years(section: Selectivity, first: int, last: int) -> list[int]:
    """Those after the first catch and up to the last sample."""
    later = range(max(section.changes, default=first), last + 1, section.then_every) if section.then_every else []
    return sorted(year for year in {*section.changes, *later} if first < year <= last)


def selectivity_blocks(inputs: OmInputs, settings: OmStudy) -> Blocks:
    years, samples = inputs.years, inputs.compositions
    position, selected = np.zeros((2, len(years), len(FISHERIES), AGES), dtype=np.int64)
    penalties: list[tuple[list[int], list[float]]] = []
    start: list[float] = []
    for f, name in enumerate(FISHERIES):
        section, sampled = settings.selectivity[name], samples.fishery == f  # type: ignore[index]
        (young, old), first = section.ages, years[np.argmax(inputs.catch[:, f] > 0)]
        if young < 0 or old >= AGES:
            raise InputError(f"selectivity.{name}.ages must lie within 0 to {AGES - 1}.")
        changes = change_years(section, first, years[samples.row[sampled].max(initial=0)])
        table = len(start) + np.arange((len(changes) + 1) * (old - young + 1)).reshape(len(changes) + 1, -1)
        position[:, f] = table[np.searchsorted(changes, years, "right")][
            :, np.clip(np.arange(AGES), young, old) - young
        ]
        selected[:, f, young : old + 1 if section.zero_above else AGES] = 1
        for block in table.tolist():
            penalties += [
                (block[a : a + 4], [k / section.smoothness_sd for k in THIRD_DIFFERENCE]) for a in range(len(block) - 3)
            ]
        for before, after in zip(table[:-1].ravel().tolist(), table[1:].ravel().tolist(), strict=True):
            penalties.append(([before, after, 0, 0], [-1 / section.change_sd, 1 / section.change_sd, 0, 0]))
        # A fishery without samples has nothing else to hold its shape, and stays flat.
        anchors = [table[0, table.shape[1] // 2]] if sampled.any() else table[0]
        penalties += [([anchor, 0, 0, 0], [1 / LEVEL_SD, 0, 0, 0]) for anchor in anchors]
        start += [0.0] * table.size
    terms, weights = zip(*penalties, strict=True)
    return Blocks(position, selected.astype(float), np.array(terms), np.array(weights), np.array(start))
