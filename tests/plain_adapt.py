"""The western bluefin ADAPT written plainly with numpy, scipy's root finder and lmfit.

It shares no code with the package. The tests use it as an independent check, and the benchmarks as
their baseline.
"""

import lmfit
import numpy as np
import pandas as pd
from scipy.optimize import brentq

from tests.cases import ROOT

M = 0.14
CATCH = pd.read_csv(ROOT / "datasets/wbft-1990/catch.csv", index_col=0).to_numpy(float)
INDICES = pd.read_csv(ROOT / "datasets/wbft-1990/indices.csv", index_col=0).reindex(range(1970, 1990))
WEIGHT = 2.861e-5 * (380 * (1 - np.exp(-0.079 * (np.r_[1:10, 14] + 0.5 + 0.731)))) ** 2.929
# first age, last age, weight at age, time of year, weight of the index
SERIES = {
    "larval": (8, 10, WEIGHT, 0.5, 0.01946),
    "tended_line": (10, 10, 1, 0.5, 0.19039),
    "japan_ll_3_5": (3, 5, 1, 0, 0.03378),
    "japan_ll_6_7": (6, 7, 1, 0, 0.12754),
    "rod_reel_large": (8, 10, 1, 0.5, 0.4663),
    "rod_reel_small": (1, 3, 1, 0.5, 0.16221),
}
OBSERVED = {name: INDICES[name].to_numpy() for name in SERIES}


def survivors(catch, f):
    return catch * (f + M) / (f * np.expm1(f + M))


def cohorts(terminal_f):
    """N and F from the last year's F at ages 2-8."""
    numbers, f = np.zeros((2, *CATCH.shape))
    f[-1] = [0.33 * terminal_f[0], *terminal_f, terminal_f[-1], terminal_f[-1]]
    for y in range(len(CATCH) - 1, -1, -1):
        if y < len(CATCH) - 1:
            for a, catch in enumerate([*CATCH[y, :8], CATCH[y, 8:].sum()]):
                f[y, a] = brentq(lambda x, c, n: survivors(c, x) - n, 1e-12, 30, (catch, numbers[y + 1, a + 1]))
            f[y, 9] = f[y, 8]
        numbers[y] = survivors(CATCH[y], f[y]) * np.exp(f[y] + M)
    return numbers, f


def residuals(parameters, observed):
    numbers, f = cohorts([parameters[f"F_{age}"].value for age in range(2, 9)])
    rows = []
    for name, (first, last, at_age, time, weight) in SERIES.items():
        seen = ~np.isnan(observed[name])
        x = (numbers * at_age * np.exp(-(f + M) * time))[seen, first - 1 : last].sum(axis=1)
        index = observed[name][seen] / observed[name][seen].mean()
        rows.append(np.sqrt(weight) * (index - x * (index @ x) / (x @ x)))
    return np.concatenate(rows)


def fit(observed=OBSERVED, start=(0.2,) * 7):
    parameters = lmfit.Parameters()
    for age, value in zip(range(2, 9), start, strict=True):
        parameters.add(f"F_{age}", value, min=1e-6, max=10)
    return lmfit.minimize(residuals, parameters, args=(observed,))
