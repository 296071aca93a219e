"""A simulated stock, and a fit to it from which to refit."""

import numpy as np

from tests.simulated import simulate, surveys, tuned_model
from tuning.refits.members import Refitter

TRUTH = simulate(m=np.full((20, 7), 0.2))


def fitted(indices=None, truth=TRUTH, **options):
    return Refitter(tuned_model(truth, indices or surveys(truth, 0.2), **options).fit(), jobs=1)
