"""The random numbers of each replicate, which every procedure and trial shares."""

import math
from typing import NamedTuple

import numpy as np

from assess.management.operating_model.dimensions import AGES
from assess.management.operating_model.reference_set import PROJECTED
from vpa.arrays import Floats
from vpa.compiled import kernel


class Noise(NamedTuple):
    """The first axis is the replicate, and the second the year. Counts are drawn through uniforms."""

    start: Floats
    recruitment: Floats
    longline: Floats
    surface: Floats
    cpue: Floats
    gene_tagging: Floats
    aged: Floats
    parents: Floats
    siblings: Floats
    aerial: Floats


def noise_of(seed: int, replicates: range, years: int, cohorts: int) -> Noise:
    """Each replicate has its own stream, so that neither the jobs nor the number of replicates can change it."""

    def draw(replicate: int) -> Noise:
        rng = np.random.default_rng([seed, replicate, 4])
        return Noise(
            start=rng.standard_normal(4),
            recruitment=rng.standard_normal(years),
            longline=rng.standard_normal((years, AGES)),
            surface=rng.standard_normal((years, 5)),
            cpue=rng.standard_normal(years),
            gene_tagging=rng.random((years + cohorts, 2)),
            aged=rng.random((years, len(PROJECTED), AGES)),
            parents=rng.random((cohorts, cohorts, 2)),
            siblings=rng.random((cohorts, cohorts)),
            aerial=rng.standard_normal(years + 1),  # a new series goes last, to leave the others' numbers as they are
        )

    by_replicate = [draw(replicate) for replicate in replicates]
    return Noise(*(np.array(field) for field in zip(*by_replicate, strict=True)))


def poisson(mean: Floats, uniform: Floats) -> Floats:
    """Counts by inverting the distribution, so that a larger mean never gives a smaller count."""
    mean, uniform = np.broadcast_arrays(mean, uniform)
    return _poisson(np.array(mean).ravel(), np.array(uniform).ravel()).reshape(mean.shape)


@kernel
def _poisson(means: Floats, uniforms: Floats) -> Floats:
    counts = np.zeros(len(means))
    for k in range(len(means)):
        mean = min(means[k], 1e6)  # a collapsed stock can expect any number
        if mean > 0:
            count = max(math.floor(mean - 8 * math.sqrt(mean)), 0)
            chance = math.exp(count * math.log(mean) - mean - math.lgamma(count + 1))
            below = chance
            while below < uniforms[k] and count < mean + 10 * math.sqrt(mean) + 20:
                count += 1
                chance *= mean / count
                below += chance
            counts[k] = count
    return counts
