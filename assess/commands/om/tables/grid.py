"""The tables of the whole grid: its cells and their weights, and the intervals over the draws."""

import numpy as np
import pandas as pd

from assess.commands.om.schema import OmStudy
from assess.commands.om.tables.cells import best_cell_tables, cell_tables
from assess.commands.om.tables.draws import draw_tables
from assess.commands.om.tables.fits import aerial_tables, fit_tables
from assess.commands.om.tables.intervals import grid_sample, interval_tables, shown_tables, with_errors
from assess.management.operating_model.cell_data import cell_data
from assess.management.operating_model.data import OmInputs
from assess.management.operating_model.estimates import cell_quantities, described
from assess.management.operating_model.fitting import CellFit
from assess.management.operating_model.grid import Grid, draws
from assess.management.operating_model.selectivity import selectivity_blocks
from assess.management.operating_model.settings import OmSettings
from assess.management.operating_model.within_cell import CellErrors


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
    tables = {"grid_weights": _weights_by_axis(cells, list(grid.axes)), "cells": cells} | tables
    intervals = interval_tables({"grid": grid_sample(tables)})
    return shown_tables(intervals, "grid") | intervals | tables


def within_cell_tables(
    tables: dict[str, pd.DataFrame], by_cell: dict[int, CellErrors], settings: OmStudy
) -> dict[str, pd.DataFrame]:
    """The tables that the draws within cells add to those of the grid, or replace. `by_cell` is in the cells' order."""
    each_cell = [drawn.errors for drawn in by_cell.values()]
    errors = {name: np.concatenate([each[name] for each in each_cell]) for name in each_cell[0]}
    modes = grid_sample(tables)
    drawn = with_errors(modes, errors, settings.recruitment_sd, settings.seed)
    intervals = interval_tables({"within_cell": drawn, "grid": modes})
    return shown_tables(intervals, "within_cell") | intervals | draw_tables(modes.cells["cell"].to_numpy(), errors)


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


def _weights_by_axis(cells: pd.DataFrame, axes: list[str]) -> pd.DataFrame:
    by_axis = {axis: cells.groupby(cells[axis].astype(str))["weight"].sum() for axis in axes}
    return pd.concat(by_axis, names=["axis", "value"]).reset_index()
