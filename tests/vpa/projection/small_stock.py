"""A stock small enough to work out by hand."""

import numpy as np

from vpa.projection.per_recruit import Biology

M = 0.2


def biology(ages, plus_group=True, spawns_all_year=True):
    ones = np.ones(ages)
    return Biology(M * ones, ones, ones, 0 * ones, 0 * ones, spawns_all_year, plus_group, False)
