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


def noise_of(seed: int, replicates: range, years: int, cohorts: int) -> Noise:
    """Each replicate has its own stream, so that neither the jobs nor the number of replicates can change it."""

    def draw(replicate: int) -> list[Floats]:
        rng = np.random.default_rng([seed, replicate, 4])
        normal = [rng.standard_normal(shape) for shape in (4, years, (years, AGES), (years, 5), years)]
        shapes = (years + cohorts, 2), (years, len(PROJECTED), AGES), (cohorts, cohorts, 2), (cohorts, cohorts)
        return normal + [rng.random(shape) for shape in shapes]

    return Noise(*map(np.array, zip(*map(draw, replicates), strict=True)))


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
