"""The procedure's adult model written plainly from the specification, and fitted with finite differences.

It shares no code with the package: an independent check, a simulator of pairs, and the benchmarks' baseline.
"""

import numpy as np
import pandas as pd
from scipy.optimize import minimize

from tests.cases import ROOT

FOLDER = ROOT / "datasets/sbt-2020"
PHI = pd.read_csv(FOLDER / "reproductive_output.csv")["phi"].to_numpy()
ADULT_AGES = pd.read_csv(FOLDER / "adult_ages.csv")
PARENTS = pd.read_csv(FOLDER / "parent_offspring.csv").query("capture_year > cohort")
SIBLINGS = pd.read_csv(FOLDER / "half_siblings.csv").query("cohort1 < cohort2")
AGES = np.arange(6, 31)
YEARS = 14


def population(theta):
    """N, Z at age and TRO for 2002-2019. `theta` is ln R, each ξ, the first χ, and each ζ."""
    xi = np.r_[theta[1 : 1 + YEARS], np.zeros(4)]
    chi = np.cumsum(np.r_[theta[1 + YEARS :], np.zeros(4)])
    z = (0.4 * np.exp(chi) + 0.05) / (1 + np.exp(chi))
    z = z[:, None] + np.maximum(AGES - 25, 0) / 5 * (0.5 - z[:, None])
    numbers = np.zeros(z.shape)
    epsilon = xi[0]
    numbers[0] = np.exp(theta[0] + epsilon - 0.25**2 / 2 - np.r_[0, np.cumsum(z[0, :-1])])
    numbers[0, -1] /= 1 - np.exp(-z[0, -1])
    for y in range(1, len(z)):
        epsilon = 0.5 * epsilon + np.sqrt(0.75) * xi[y]
        left = numbers[y - 1] * np.exp(-z[y - 1])
        numbers[y] = [np.exp(theta[0] + epsilon - 0.25**2 / 2), *left[:-2], left[-2:].sum()]
    return numbers, z, numbers @ PHI[6:]


def probabilities(theta):
    numbers, z, tro = population(theta)
    shares = ADULT_AGES["proportion"].to_numpy() / ADULT_AGES["proportion"].sum()
    then = ADULT_AGES["age"].to_numpy() - (PARENTS["capture_year"] - PARENTS["cohort"]).to_numpy()[:, None]
    parents = 2 * np.where(then > 0, PHI[np.maximum(then, 0)], 0) @ shares / tro[PARENTS["cohort"] - 2002]
    siblings = []
    for older, younger in zip(SIBLINGS["cohort1"] - 2002, SIBLINGS["cohort2"] - 2002, strict=True):
        alive = numbers[older] * PHI[6:] / tro[older]
        for k in range(younger - older):
            alive = alive * np.exp(-z[older + k, np.minimum(AGES + k, 30) - 6])
        siblings.append(4 * 0.7467647 * alive @ PHI[np.minimum(AGES + younger - older, 30)] / tro[younger])
    return parents, np.array(siblings)


def objective(theta):
    total = (theta[1 : 1 + YEARS] ** 2).sum() / (2 * 0.25**2) + (theta[1 + YEARS] + 1.38) ** 2 / (2 * 0.2**2)
    total += (theta[2 + YEARS :] ** 2).sum() / (2 * 0.15**2)
    for table, p in zip((PARENTS, SIBLINGS), probabilities(theta), strict=True):
        n, k = table["comparisons"].to_numpy(), table["pairs"].to_numpy()
        total -= k @ np.log(p) + (n - k) @ np.log1p(-p)
    return total


def fit():
    return minimize(objective, np.r_[13.0, np.zeros(YEARS), -1.38, np.zeros(YEARS - 1)], method="L-BFGS-B", tol=1e-11)


def random_truth(rng):
    """Parameters drawn from the model's priors."""
    return np.r_[13.0, rng.normal(0, 0.25, YEARS), rng.normal(-1.38, 0.2), rng.normal(0, 0.15, YEARS - 1)]
