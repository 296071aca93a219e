"""Simulated longline logbooks with a known abundance, from a fleet that retreats to its best grounds."""

import numpy as np
import pandas as pd

# Area, western edge of its 10° of longitude, and log density relative to the mean.
GROUNDS = np.array([(4, 150, -0.7), (5, 170, -0.7), (6, 160, 0.1), (7, 135, 0.1), (8, 95, -0.2), (9, 10, 0.7)])
AREA, WESTERN_EDGE, LOG_DENSITY = GROUNDS.T
VESSELS = 80


def simulate_logbooks(seed: int, sets: int, years: range) -> tuple[pd.DataFrame, pd.Series]:
    """The sets, and the true abundance by year (mean 1).

    The pattern of density in space and season never changes, but effort moves to where it is high, so
    nominal CPUE hides much of the decline. A few sets break each of the CCSBT's filters.
    """
    rng = np.random.default_rng(seed)
    progress = np.linspace(0, 1, len(years))
    abundance = np.exp(-1.4 * progress + 0.5 * progress**4 + rng.normal(0, 0.07, len(years)))
    abundance /= abundance.mean()
    year = np.sort(rng.integers(len(years), size=sets))
    preference = np.exp(1.8 * progress[:, None] * LOG_DENSITY).cumsum(axis=1)
    ground = (rng.random(sets)[:, None] * preference[year, -1:] > preference[year]).sum(axis=1)
    month = np.where(rng.random(sets) < 0.04, rng.integers(1, 13, sets), rng.integers(4, 10, sets))
    lat = np.where(rng.random(sets) < 0.005, rng.uniform(-53, -50, sets), rng.uniform(-49.99, -35, sets))
    skill = rng.normal(0, 0.15, VESSELS)
    activity = rng.dirichlet(np.full(VESSELS, 2.0))
    vessel = rng.choice(VESSELS, sets, p=activity)
    hooks = rng.integers(24, 37, sets) * 100
    log_density = LOG_DENSITY[ground] + 0.25 * np.sin(month * np.pi / 4) - 0.2 * (np.trunc(lat / 5) + 8) + skill[vessel]
    rate = 4 * abundance[year] * np.exp(log_density + rng.normal(-0.08, 0.4, sets))
    rate = np.where(rng.random(sets) < 2e-4, 150, rate)
    records = {
        "year": years[0] + year,
        "month": month,
        "lat": lat.round(2),
        "lon": (WESTERN_EDGE[ground] + rng.uniform(0, 9.99, sets)).round(2),
        "area": AREA[ground].astype(int),
        "vessel": vessel + 1,
        "hooks": hooks,
        "catch": rng.poisson(rate * hooks / 1000),
        "bet": rng.poisson(0.5 * hooks / 1000),
        "yft": rng.poisson(0.2 * hooks / 1000),
    }
    return pd.DataFrame(records), pd.Series(abundance, pd.Index(years, name="year"))
