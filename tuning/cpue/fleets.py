"""Simulated fleets on which nominal CPUE misleads, with catches drawn from any of the families.

Abundance falls by about two thirds. Meanwhile effort moves to the best areas and the luckier vessels fish more,
so the catch per hook hardly falls. Between 35 and 60% of the sets catch nothing, unless the family is lognormal.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import expit

from tuning.cpue.options import Family
from vpa.arrays import Floats, Integers

FIRST_YEAR = 2001
AREAS = np.array([-0.7, -0.3, 0.0, 0.3, 0.7])  # log density, relative to the mean
LUCK_SD = 0.4
LOG_SD = 0.7  # of a lognormal catch
GAMMA_SHAPE = 1.5
THETA = 0.8
TWEEDIE_POWER = 1.4
TWEEDIE_DISPERSION = 2.5


@dataclass(frozen=True, eq=False)
class Fleet:
    """A vessel's luck and an area's density add to the log of the mean, and to the logit of presence."""

    records: pd.DataFrame  # year, area, vessel, effort in thousands of hooks, catch and cpue
    log_abundance: Floats  # by year
    luck: Floats  # by vessel


def simulate_fleet(seed: int, family: Family, sets: int, years: int = 10, vessels: int = 40) -> Fleet:
    rng = np.random.default_rng(seed)
    progress = np.linspace(-0.5, 0.5, years)
    log_abundance = -0.8 - 1.1 * progress + rng.normal(0, 0.1, years)
    luck = rng.normal(0, LUCK_SD, vessels)
    year = np.sort(rng.integers(years, size=sets))
    area = _choices(rng, year, np.exp(2 * np.outer(progress, AREAS)))
    vessel = _choices(rng, year, np.exp(2 * np.outer(progress, luck)))
    effort = rng.integers(15, 36, sets) / 10
    catch = _catches(rng, family, log_abundance[year] + AREAS[area] + luck[vessel], effort)
    records = {"year": FIRST_YEAR + year, "area": area + 1, "vessel": vessel + 1, "effort": effort, "catch": catch}
    return Fleet(pd.DataFrame(records | {"cpue": catch / effort}), log_abundance, luck)


def presence_of(linear: Floats) -> Floats:
    """The chance of a catch in the presence and delta families."""
    return expit(linear + 0.5)


def _choices(rng: np.random.Generator, year: Integers, preferences: Floats) -> Integers:
    """A level for each set, in proportion to its year's row of `preferences`."""
    chosen = np.zeros(len(year), dtype=np.int64)
    for number, weights in enumerate(preferences):
        in_year = year == number
        chosen[in_year] = rng.choice(len(weights), in_year.sum(), p=weights / weights.sum())
    return chosen


def _catches(rng: np.random.Generator, family: Family, linear: Floats, effort: Floats) -> Floats:
    mean = effort * np.exp(linear)
    if family == "poisson":
        return rng.poisson(mean).astype(float)
    if family == "negative_binomial":
        return rng.poisson(rng.gamma(THETA, mean / THETA)).astype(float)
    if family == "tweedie":  # a Poisson number of gamma weights
        power = TWEEDIE_POWER
        schools = rng.poisson(mean ** (2 - power) / (TWEEDIE_DISPERSION * (2 - power)))
        return rng.gamma(schools * (2 - power) / (power - 1), TWEEDIE_DISPERSION * (power - 1) * mean ** (power - 1))
    if family == "delta_gamma":
        positive = rng.gamma(GAMMA_SHAPE, mean / GAMMA_SHAPE)
    else:
        positive = mean * rng.lognormal(-(LOG_SD**2) / 2, LOG_SD, len(mean))
    if family == "lognormal":
        return positive
    return np.where(rng.random(len(mean)) < presence_of(linear), positive, 0.0)
