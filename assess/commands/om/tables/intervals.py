"""Medians with their 95% and 80% intervals: over the grid alone, and with the error within each cell."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from assess.management.operating_model.cell_data import FOLLOWING_YEARS
from assess.management.operating_model.saved_draws import drawn_cells
from vpa.arrays import Floats

QUANTILES = {"lower": 0.025, "lower_80": 0.1, "median": 0.5, "upper_80": 0.9, "upper": 0.975}
AT_95 = ["lower", "median", "upper"]


class Sample(NamedTuple):
    """Each has a row for each draw."""

    cells: pd.DataFrame
    tro: pd.DataFrame  # by year
    recruits: pd.DataFrame


def grid_sample(tables: Mapping[str, pd.DataFrame]) -> Sample:
    """Each cell's best estimates, as many times as the cell was drawn."""
    cells = tables["cells"]
    drawn = np.repeat(cells["cell"].to_numpy(), cells["draws"])
    yearly = tables["cell_years"].pivot(index="cell", columns="year").loc[drawn].reset_index(drop=True)
    return Sample(cells.iloc[drawn].reset_index(drop=True), yearly["tro"], yearly["recruits"])


def with_errors(sample: Sample, errors: dict[str, Floats], recruitment_sd: float, seed: int) -> Sample:
    """The last recruitments are not estimated, so they also take the AR(1) process error that a projection adds."""
    cells = drawn_cells(sample.cells, errors)
    rho = cells["recruitment_autocorrelation"].to_numpy()
    rng = np.random.default_rng([seed, 6])
    log_error = errors["recruits"].copy()
    process = np.zeros(len(cells))
    for year in range(-FOLLOWING_YEARS, 0):
        process = rho * process + np.sqrt(1 - rho**2) * recruitment_sd * rng.standard_normal(len(cells))
        log_error[:, year] += process
    return Sample(cells, sample.tro * np.exp(errors["tro"]), sample.recruits * np.exp(log_error))


def interval_tables(samples: dict[str, Sample]) -> dict[str, pd.DataFrame]:
    """`samples` has one for each kind of uncertainty."""
    by_year, others = {}, {}
    for kind, (cells, tro, recruits) in samples.items():
        last = tro.columns[-1]
        quantities = cells[["unfished_tro", "unfished_recruits", "m4", "m30", "msy", "harvest_msy"]].assign(
            tro_msy_over_unfished=cells["tro_msy"] / cells["unfished_tro"],
            **{f"tro_{last}_over_tro_msy": tro[last] / cells["tro_msy"]},
        )
        by_year[kind, "relative_tro"] = _spread(tro.div(cells["unfished_tro"], axis=0))
        by_year[kind, "recruitment"] = _spread(recruits)
        others[kind] = _spread(quantities)
    return {
        "intervals": pd.concat(by_year, names=["uncertainty", "quantity", "year"]).reset_index(),
        "quantity_intervals": pd.concat(others, names=["uncertainty", "quantity"]).reset_index(),
    }


def _spread(by_draw: pd.DataFrame) -> pd.DataFrame:
    return by_draw.quantile(list(QUANTILES.values())).set_axis(list(QUANTILES)).T


def shown_tables(intervals: Mapping[str, pd.DataFrame], uncertainty: str) -> dict[str, pd.DataFrame]:
    """The 95% intervals of one kind, which are those that other commands read."""
    by_year, others = (intervals[name] for name in ("intervals", "quantity_intervals"))
    by_year = by_year[by_year["uncertainty"] == uncertainty]
    tables = {str(name): rows[["year", *AT_95]] for name, rows in by_year.groupby("quantity", sort=False)}
    tables["quantities"] = others.loc[others["uncertainty"] == uncertainty, ["quantity", *AT_95]]
    return {name: table.reset_index(drop=True) for name, table in tables.items()}
