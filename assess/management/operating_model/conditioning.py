"""Fitting every cell of the grid, each from its neighbour, saving each as it finishes."""

import os
from functools import partial
from pathlib import Path

import numpy as np

from assess.commands.om.inputs.data import OmInputs
from assess.commands.om.schema import OmStudy
from assess.management.operating_model.cell_data import cell_data
from assess.management.operating_model.fitting import CellFit, fit_cell, rounding
from assess.management.operating_model.grid import Grid
from assess.management.operating_model.selectivity import selectivity_blocks
from tuning.parallel import as_they_finish
from vpa.arrays import Floats


def fit_grid(
    inputs: OmInputs, settings: OmStudy, grid: Grid, jobs: int | None, checkpoints: Path | None
) -> list[CellFit]:
    """The starts depend on the grid alone, so neither the jobs nor an interruption changes the result."""
    (centre,), *waves = grid.waves()
    fits = {cell: fit for cell in range(len(grid.levels)) if (fit := _saved(checkpoints, cell))}
    if centre not in fits:
        fits[centre] = _save(checkpoints, centre, _fit(inputs, settings, grid, None, (centre, None)))
    if len(fits) < len(grid.levels):
        basis = rounding(
            fits[centre].x, cell_data(inputs, selectivity_blocks(inputs, settings), settings, grid.values(centre))
        )
        for number, wave in enumerate(waves, start=1):
            parents = {cell: fits[grid.neighbour(cell)] for cell in wave if cell not in fits}
            work = [(cell, (parent if parent.converged else fits[centre]).x) for cell, parent in parents.items()]
            finished = as_they_finish(
                partial(_fit, inputs, settings, grid, basis), work, jobs, f"Cells, step {number} of {len(waves)}"
            )
            for (cell, _), fit in zip(work, finished, strict=True):
                fits[cell] = _save(checkpoints, cell, fit)
    return [fits[cell] for cell in range(len(grid.levels))]


def _fit(
    inputs: OmInputs, settings: OmStudy, grid: Grid, basis: Floats | None, work: tuple[int, Floats | None]
) -> CellFit:
    cell, start = work
    return fit_cell(cell_data(inputs, selectivity_blocks(inputs, settings), settings, grid.values(cell)), start, basis)


def _save(folder: Path | None, cell: int, fit: CellFit) -> CellFit:
    if folder:
        folder.mkdir(parents=True, exist_ok=True)
        np.save(draft := folder / f"draft-{os.getpid()}.npy", np.r_[fit.objective, fit.largest_gradient, fit.x])
        draft.replace(folder / f"cell-{cell}.npy")
    return fit


def _saved(folder: Path | None, cell: int) -> CellFit | None:
    if folder is None or not (folder / f"cell-{cell}.npy").exists():
        return None
    values = np.load(folder / f"cell-{cell}.npy")
    return CellFit(values[2:], float(values[0]), float(values[1]))
