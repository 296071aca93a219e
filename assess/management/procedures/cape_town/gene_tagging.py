"""Abundance at age 2 from gene tagging: section 4 of CCSBT (2020)."""

from typing import Any

import numpy as np

from vpa.arrays import Floats


def petersen(released: Floats, scanned: Floats, matches: Floats) -> Floats:
    """Equation 1. A year without matches has no estimate."""
    return released * scanned / np.where(matches > 0, matches, np.nan)


def petersen_cv(matches: Floats) -> Floats:
    """Equation 2."""
    return np.where(matches > 0, matches, np.nan) ** -0.5


def weighted_mean(estimates: Floats, matches: Floats) -> Any:
    """The mean over the last axis, weighted by matches, so that a year without any has no weight."""
    with np.errstate(invalid="ignore"):
        return np.where(matches > 0, estimates * matches, 0).sum(axis=-1) / matches.sum(axis=-1)
