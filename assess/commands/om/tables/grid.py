"""The tables of the whole grid: its cells and their weights, and quantiles over the draws."""

import numpy as np
import pandas as pd

from assess.commands.om.schema import OmStudy
from assess.commands.om.tables.cells import best_cell_tables, cell_tables
from assess.commands.om.tables.fits import aerial_tables, fit_tables
from assess.management.operating_model.cell_data import cell_data
from assess.management.operating_model.data import OmInputs
from assess.management.operating_model.estimates import cell_quantities, described
from assess.management.operating_model.fitting import CellFit
from assess.management.operating_model.grid import Grid, draws
from assess.management.operating_model.selectivity import selectivity_blocks
from assess.management.operating_model.settings import OmSettings
from vpa.arrays import Integers

QUANTILES = {"lower": 0.025, "median": 0.5, "upper": 0.975}


def grid_tables(
    inputs: OmInputs, model: OmSettings, grid: Grid, fits: list[CellFit], settings: OmStudy
) -> dict[str, pd.DataFrame]:
    cells = _cells(grid, fits)
    usable = np.flatnonzero(cells["converged"]).tolist()
    if not usable:
        return {"cells": cells}
    blocks = selectivity_blocks(inputs, model)
    quantities, by_cell, best = {}, [], {}
    for cell in usable:
        found = described(fits[cell], cell_data(inputs, blocks, model, grid.values(cell)))
        quantities[cell] = cell_quantities(found)
        by_cell.append(cell_tables(cell, found, inputs))
        if cell == cells["weight"].idxmax():
            best = best_cell_tables(found, inputs) | aerial_tables(found, inputs)
            if settings.keep_inputs:
                best |= fit_tables(found, inputs)
    tables = {name: pd.concat([each[name] for each in by_cell]) for name in by_cell[0]} | best
    tables = {name: _rounded(table) for name, table in tables.items()}
    sample = draws(cells["weight"].to_numpy(), grid.strata(), settings.draws, settings.seed)
    cells = cells.assign(draws=np.bincount(sample, minlength=len(fits)))
    cells = cells.join(pd.DataFrame.from_dict(quantities, orient="index"))
    return _over_draws(cells, tables["cell_years"], sample, list(grid.axes)) | {"cells": cells} | tables


def _cells(grid: Grid, fits: list[CellFit]) -> pd.DataFrame:
    converged = np.array([fit.converged for fit in fits])
    objectives = np.array([fit.objective for fit in fits])
    values = pd.DataFrame(grid.values(cell) for cell in range(len(fits)))
    values["cpue_ages"] = values["cpue_ages"].map(lambda ages: f"{ages[0]}-{ages[1]}")
    cells = values.rename_axis("cell").reset_index()
    return cells.assign(
        converged=converged,
        objective=objectives,
        largest_gradient=[fit.largest_gradient for fit in fits],
        stratum=grid.strata(),
        weight=grid.weights(objectives, converged),
    )


def _rounded(table: pd.DataFrame) -> pd.DataFrame:
    """Seven digits are more than a fit determines, and keep a saved grid small."""
    floats = table.select_dtypes(float).columns
    return table.assign(**{name: [float(f"{value:.7g}") for value in table[name]] for name in floats})


def _over_draws(
    cells: pd.DataFrame, yearly: pd.DataFrame, sample: Integers, axes: list[str]
) -> dict[str, pd.DataFrame]:
    def spread(table: pd.DataFrame) -> pd.DataFrame:
        return table.loc[sample].quantile(list(QUANTILES.values())).set_axis(list(QUANTILES)).T

    tro, recruits = (yearly.pivot(index="cell", columns="year", values=name) for name in ("tro", "recruits"))
    last = tro.columns[-1]
    quantities = cells[["unfished_tro", "unfished_recruits", "m4", "m30", "msy", "harvest_msy"]].assign(
        tro_msy_over_unfished=cells["tro_msy"] / cells["unfished_tro"],
        **{f"tro_{last}_over_tro_msy": tro[last] / cells["tro_msy"]},
    )
    by_axis = {axis: cells.groupby(cells[axis].astype(str))["weight"].sum() for axis in axes}
    return {
        "relative_tro": spread(tro.div(cells["unfished_tro"].dropna(), axis=0)).reset_index(),
        "recruitment": spread(recruits).reset_index(),
        "quantities": spread(quantities).rename_axis("quantity").reset_index(),
        "grid_weights": pd.concat(by_axis, names=["axis", "value"]).reset_index(),
    }
