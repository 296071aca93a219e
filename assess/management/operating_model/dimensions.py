"""The ages, fisheries, seasons and length bins of the operating model."""

import numpy as np

FISHERIES = ("LL1", "LL2", "LL3", "LL4", "Indonesia", "Australia")
SEASONS = np.array([1, 1, 0, 0, 0, 0])  # in which each fishery fishes, counted from 0
LENGTH_FISHERIES = 4  # the first four are sampled by length, and the others by age
CPUE_FLEET = "LL_CPUE"  # the part of LL1 that gives the CPUE: it has samples of length, and no catch of its own
SAMPLED = (*FISHERIES, CPUE_FLEET)
SAMPLED_SEASONS = np.r_[SEASONS, SEASONS[0]]
AGES = 31
FIRST_CPUE_AGE = 4
LENGTH_EDGES = np.r_[-np.inf, np.arange(86.0, 179, 4), np.inf]  # 25 bins
