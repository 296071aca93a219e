"""A simulated bluefin fishery, written plainly from the sources' equations, in the CCSBT's file layout."""

import numpy as np
import pandas as pd
from scipy.stats import norm

AGES, YEARS = np.arange(31), np.arange(1975, 2015)
FISHERIES = ["LL1", "LL2", "LL3", "LL4", "Indonesia", "Australia"]
LENGTH = 185 * (1 - np.exp(-0.18 * (AGES + np.array([[1.5], [2.0]]))))
SD = 5 + AGES / 10
STEEPNESS, UNFISHED_RECRUITS = 0.7, 6e6
# M0 0.4, M4 0.18, M10 0.1 and M30 0.4
M = 0.4 - 0.3 * np.clip((AGES - 1) / 9, 0, 1) ** (np.log(0.22 / 0.3) / np.log(1 / 3)) + 0.06 * np.maximum(AGES - 25, 0)
STUDY = f"""
kind = "om"
first_year = {YEARS[0]}
grid = {{ steepness = {STEEPNESS}, m0 = 0.4, m10 = 0.1, psi = 1.75 }}
cpue.least_sd = 0.05
tag_sd = 0.5
[files]
unaccounted = false
longline_overcatch = false
surface_overcatch = false
tag_releases = "releases.csv"
tag_recaptures = "recaptures.csv"
""" + "".join(f"[selectivity.{name}]\nchanges = []\nthen_every = 0\n" for name in FISHERIES)


def over_lengths(function, season):
    z = np.linspace(-1.98, 1.98, 15)
    return np.average(function(LENGTH[season, :, None] + SD[:, None] * z), axis=1, weights=norm.pdf(z))


def dome(first, last, peak, width, zero_above=False):
    selectivity = np.exp(-(((np.minimum(AGES, last) - peak) / width) ** 2))
    selectivity[:first] = 0
    if zero_above:
        selectivity[last + 1 :] = 0
    return selectivity


PHI = over_lengths(lambda x: x**5.25 / (1 + 19 ** ((150 - x) / 30)), 1) * (AGES > 0)
PHI /= PHI[-1]
ADULT = np.where(
    LENGTH[0] > 130,
    over_lengths(lambda x: 1.15 * 1.8241e-7 * x**3.9056, 0),
    over_lengths(lambda x: 1.5577e-5 * x**3.0214, 0),
)
JUVENILE = [over_lengths(lambda x: 3.13088e-5 * x**2.9058, season) for season in (0, 1)]
WEIGHT = (
    np.array([over_lengths(lambda x: 1.15 * 2.942e-6 * x**3.3438, 1), JUVENILE[1], ADULT, ADULT, ADULT, JUVENILE[0]])
    / 1000
)
SELECTIVITY = np.array(
    [
        dome(2, 17, 8, 7),
        dome(2, 9, 4, 3, True),
        dome(2, 17, 11, 6),
        dome(8, 22, 15, 7),
        dome(6, 25, 20, 8),
        dome(0, 7, 3, 1.5, True),
    ]
)
CATCH = np.outer(
    np.interp(YEARS, [1979, 1980, 1995, 2003, 2014], [0, 1, 1.3, 0.5, 0.4]), [20000, 1500, 6000, 2000, 1500, 7000]
)


def older(numbers):
    return np.r_[0, numbers[:-2], numbers[-2:].sum()]


def history(rng, h=STEEPNESS, recruitment_sd=0.4):
    """N on 1 January and at mid-year, survival, and each fishery's catch as a share of 1 January's fish."""
    alive = np.exp(-np.r_[0, np.cumsum(M[:-1])]) / np.r_[np.ones(30), 1 - np.exp(-M[-1])]
    numbers = [UNFISHED_RECRUITS * alive]
    unfished = UNFISHED_RECRUITS * alive @ PHI
    middles, survivals, shares = [], [], []
    for year, catch in zip(YEARS, CATCH, strict=True):
        left, share = np.ones(31), np.zeros((6, 31))
        for fisheries in (slice(2, 6), slice(0, 2)):
            middle = numbers[-1] * left
            rates = catch[fisheries] / ((SELECTIVITY * WEIGHT)[fisheries] @ middle)
            share[fisheries] = left * rates[:, None] * SELECTIVITY[fisheries]
            left = (left - share[fisheries].sum(axis=0)) * np.exp(-M / 2)
        following = older(numbers[-1] * left)
        tro = following @ PHI
        deviation = rng.normal(0, recruitment_sd) if year < 2011 else 0
        following[0] = (
            4 * h * UNFISHED_RECRUITS * tro / (unfished * (1 - h) + (5 * h - 1) * tro) * np.exp(deviation - 0.18)
        )
        numbers.append(following)
        middles.append(middle)
        survivals.append(left)
        shares.append(share)
    return tuple(map(np.array, (numbers, middles, survivals, shares)))


def write_fishery(folder, seed=1, stock=None, sample_size=1000, cpue_sd=0.05):
    """Writes the files and a study, with sampling error, and returns the true TRO. `stock` is a `history`."""
    rng = np.random.default_rng(seed)
    numbers, middles, survivals, shares = stock or history(rng)
    tro = numbers @ PHI
    fished = range(5, len(YEARS))
    edges = np.r_[-np.inf, np.arange(40, 230, 2), np.inf]
    lengths, ages, releases, recaptures = [], [], [], []
    tagged = np.zeros(31)
    for y in fished:
        for f, caught in enumerate(shares[y] * numbers[y]):
            caught = caught / caught.sum()
            if f < 4:
                bins = np.diff(norm.cdf(edges[:, None], LENGTH[int(f < 2)], SD), axis=0) @ caught
                lengths.append([f + 1, YEARS[y], sample_size, *rng.multinomial(sample_size, bins / bins.sum())])
            else:
                span = (6, 30) if f == 4 else (0, 7)
                ages.append([f + 1, YEARS[y], sample_size, *span, *rng.multinomial(sample_size, caught)])
        recaptures += [
            (YEARS[y], a, rng.poisson(0.6 * tagged[a] * shares[y, :, a].sum()), 0.6)
            for a in np.flatnonzero(tagged[:12])
        ]
        released = 20_000 * np.isin(AGES, [1, 2, 3]) * (1991 <= YEARS[y] <= 1997)
        releases += [(YEARS[y], a, released[a], 500) for a in np.flatnonzero(released)]
        tagged = older(tagged * survivals[y] + np.maximum(released - 500, 0) * np.exp(-M))
    parents, siblings = [], []
    for c in range(27, 36):
        parents += [
            (YEARS[c], YEARS[y], a, rng.poisson(2e5 * 2 * PHI[a - y + c] / tro[c]), 2e5)
            for y in range(c + 1, 39)
            for a in range(12, 31, 2)
        ]
        alive = numbers[c] * PHI / tro[c]
        for later in range(c + 1, 36):
            alive = older(alive * survivals[later - 1])
            siblings.append((YEARS[c], YEARS[later], 1e7, rng.poisson(1e7 * 4 * 0.7467647 * alive @ PHI / tro[later])))
    cpue = middles[5:, 4:] @ SELECTIVITY[0, 4:] * (1 + 0.005 * np.arange(35)) * rng.lognormal(0, cpue_sd, 35)
    tables = {
        "catch": (["Year", *FISHERIES], np.c_[YEARS, CATCH][5:]),
        "lf_assessment": (["Fishery", "Year", "N", *range(40, 232, 2)], lengths),
        "age_freq": (["Fishery", "Year", "N", "MinAge", "MaxAge", *AGES], ages),
        "mean_length": (["Year", "Season", *AGES], [[year, s + 1, *LENGTH[s]] for year in YEARS for s in (0, 1)]),
        "sd_length": (["Age", "SD"], zip(AGES, SD, strict=True)),
        "cpue": (["Year", "CPUE"], zip(YEARS[5:], cpue / cpue.mean(), strict=True)),
        "GTs": (
            ["RelYear", "Nrel", "Nsam", "Nmatch"],
            [(YEARS[y], 2e4, 2e4, rng.poisson(4e8 / numbers[y, 2])) for y in range(34, 39)],
        ),
        "POPs_v1": (["Cohort", "CaptureYear", "CaptureAge", "NPOPs", "Comps"], parents),
        "HSPs": (["cohort1", "cohort2", "nC", "nK"], siblings),
        "releases": (["year", "age", "released", "recaptured"], releases),
        "recaptures": (["year", "age", "recaptured", "reporting_rate"], recaptures),
    }
    for name, (header, rows) in tables.items():
        pd.DataFrame(rows, columns=header).to_csv(folder / f"{name}.csv", index=False, float_format="%.10g")
    (folder / "study.toml").write_text(STUDY)
    return tro
