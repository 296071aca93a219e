"""How much error to allow the program that made the printed tables."""

import math
from dataclasses import replace

import numpy as np
from scipy.special import bdtrc

from vpa.arrays import Floats
from vpa.audit.misfit import Readings, Relation, misfit

# Fewer failures than this are taken for slips, however small the tables.
FEWEST_SYSTEMATIC = 8

# The most that is put down to the old program, in each form that its error may take.
LARGEST_ERROR_IN_UNITS = 2
LARGEST_RELATIVE_ERROR = 1e-3
LARGEST_ERROR_IN_F = 1e-3


def with_slack(relations: list[Relation], readings: Readings) -> list[Relation]:
    """Allow for the old program's own error, if the residuals show any.

    Rounding never exceeds its bound and slips spread over orders of magnitude, but a solver's tolerance
    or a twice-rounded catch piles residuals just beyond the bound, or pushes a large share past it.
    """
    fits = [misfit(relation, readings) for relation in relations]
    size = np.abs([fit.residual for fit in fits])
    bound = np.array([fit.tolerance for fit in fits])
    beyond = size > bound
    near = beyond & (size <= 2 * bound)
    wider = beyond & (size <= 16 * bound)
    widespread = beyond.sum() >= max(len(relations) / 4, FEWEST_SYSTEMATIC)
    # Slips alone would fill the four doublings from 1 to 16 bounds about evenly.
    piled = near.any() and bdtrc(near.sum() - 1, wider.sum(), 0.25) < 0.01
    if not (piled or widespread):
        return relations
    predicted = [readings[relation.cells[-1]] for relation in relations]
    largest_errors = (
        np.array([LARGEST_ERROR_IN_UNITS * reading.unit for reading in predicted]),
        np.array([LARGEST_RELATIVE_ERROR * abs(reading.value) for reading in predicted]),
        np.array([LARGEST_ERROR_IN_F * abs(fit.slopes[1]) for fit in fits]),
    )
    sample = beyond if widespread else near
    slacks = [largest * _noise_edge((size - bound) / np.maximum(largest, 1e-30), sample) for largest in largest_errors]
    # The likeliest form: residuals uniform within tolerance, and slips over a range 1000 times as wide.
    slack = min(slacks, key=lambda s: np.log(bound + s).sum() + math.log(1000) * (size > bound + s).sum())
    return [replace(relation, slack=float(s)) for relation, s in zip(relations, slack, strict=True)]


def _noise_edge(excess: Floats, sample: np.ndarray) -> float:
    """Where the pile of excesses ends: 2.5 times its 90th percentile, or 4 sigma if normal. At most 1."""
    typical = float(np.median(excess[sample]))
    if typical > 0.5:
        return 0.0
    pile = excess[(excess > 0) & (excess <= 6 * typical)]
    return min(2.5 * float(np.quantile(pile, 0.9)), 1.0)
