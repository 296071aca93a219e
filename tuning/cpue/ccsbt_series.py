"""From the CCSBT's GLM to the procedure's CPUE series: equations 1-6 of section 6 of CCSBT (2020)."""

import numpy as np
import pandas as pd
from scipy import sparse

from tuning.cpue.ccsbt_records import STRATUM, Tally
from tuning.cpue.options import EmptyCells
from tuning.cpue.standardise import Standardisation
from vpa.errors import InputError

MODELS = {
    1: "year + month + area + lat5 + numeric(bet_cpue) + numeric(yft_cpue) + month:area + year:lat5 + year:area",
    5: "year + quarter + month + area + lat5 + quarter:area + year:quarter + year:area",
    6: "year + month + area + lat5 + month:area",
}
CONSTANT = 0.2
BLENDS = {"w0.5": 0.5, "w0.8": 0.8}

# Table 2: the CPUE multiplier and the case-1 catch multiplier. In other years there is no adjustment.
OVERCATCH = {
    1989: (0.244, 1.28), 1990: (0.249, 1.8), 1991: (0.25, 1.53), 1992: (0.275, 1.24), 1993: (0.273, 1.62),
    1994: (0.266, 2.66), 1995: (0.247, 2.14), 1996: (0.25, 2.2), 1997: (0.246, 2.6), 1998: (0.247, 1.82),
    1999: (0.248, 1.77), 2000: (0.247, 2.13), 2001: (0.248, 2.16), 2002: (0.249, 2.13), 2003: (0.249, 1.92),
    2004: (0.248, 1.75), 2005: (0.249, 1.69),
}  # fmt: skip


def area_weighted(
    fit: Standardisation, weights: pd.DataFrame, rule: EmptyCells, tally: Tally
) -> tuple[pd.DataFrame, list[str]]:
    """Constant and variable squares, their blends, and the CV of the blends' mean; and the cells filled.

    Bigeye and yellowfin CPUE are held at their means, and σ² is the mean squared error.
    """
    part = fit.log_cpue
    known = weights[["year", *STRATUM]].apply(lambda column: column.isin(part.design.levels[column.name])).all(axis=1)
    grid = tally.keep(weights, known, "Area weights of a year, month, area or latitude not in the GLM")
    grid = grid.assign(quarter=(grid["month"] + 2) // 3)
    empty = part.design.empty_cells(grid)
    rows = part.settled(part.design.matrix(grid).toarray(), grid["year"].to_numpy(), empty, rule)
    rate = np.exp(rows @ part.glm.coefficients + part.glm.mean_squared_error / 2)
    series = grid[["constant", "variable"]].mul(rate - fit.constant, axis=0).groupby(grid["year"]).sum()
    for name, w in BLENDS.items():
        series[name] = w * series["constant"] + (1 - w) * series["variable"]

    # The delta method, for the mean of the blends.
    mean_w = sum(BLENDS.values()) / len(BLENDS)
    area = (mean_w * grid["constant"] + (1 - mean_w) * grid["variable"]).to_numpy()
    sum_by_year = sparse.csr_array(series.index.to_numpy()[:, None] == grid["year"].to_numpy())
    slopes = sum_by_year @ (rows * (rate * area)[:, None])
    variance = ((slopes @ part.glm.covariance) * slopes).sum(axis=1)
    series["cv"] = np.sqrt(variance) / series[list(BLENDS)].mean(axis=1)
    return series, empty


def logbook_correction(pairs: pd.DataFrame, latest: int) -> float:
    """The mean ratio of logbook to RTMP CPUE in the three most recent earlier years that have both."""
    recent = pairs.dropna().sort_index().loc[: latest - 1].tail(3)
    if len(recent) < 3 or not (recent > 0).all(axis=None):
        raise InputError(
            f"The logbook correction needs positive logbook and RTMP CPUE for three years before {latest}."
        )
    return float((recent["logbook"] / recent["rtmp"]).mean())


def calibrated(recent: pd.Series, historical: pd.Series) -> pd.Series:
    """The recent series, scaled to the historical one's mean over their common years, after its earlier years."""
    common = recent.index.intersection(historical.index)
    if common.empty:
        raise InputError("The historical series shares no year with the standardised one, so it cannot calibrate it.")
    earlier = historical[historical.index < recent.index[0]]
    return pd.concat([earlier, recent * historical[common].mean() / recent[common].mean()])


def overcatch_factor(years: pd.Index) -> pd.Series:
    multipliers = [OVERCATCH.get(year, (0.0, 1.0)) for year in years]
    return pd.Series([1 + (catch - 1) * cpue for cpue, catch in multipliers], years)
