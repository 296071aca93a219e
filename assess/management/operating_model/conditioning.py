"""Fitting every cell of the grid, each from its neighbour."""

from collections.abc import Callable, Mapping
from functools import partial

from assess.management.operating_model.cell_data import CellData, cell_data
from assess.management.operating_model.data import OmInputs
from assess.management.operating_model.fitting import CellFit, fit_cell, rounding
from assess.management.operating_model.grid import Grid
from assess.management.operating_model.selectivity import selectivity_blocks
from assess.management.operating_model.settings import OmSettings
from tuning.parallel import as_they_finish
from vpa.arrays import Floats


def fit_grid(
    inputs: OmInputs,
    settings: OmSettings,
    grid: Grid,
    jobs: int | None,
    known: Mapping[int, CellFit],
    on_fit: Callable[[int, CellFit], None],
) -> list[CellFit]:
    """Fit the cells that are not yet `known`, and hand each to `on_fit` as it finishes.

    The starts depend on the grid alone, so neither the jobs nor an interruption changes the result.
    """
    (centre,), *waves = grid.waves()
    count = len(grid.levels)
    fits = dict(known)
    if centre not in fits:
        fits[centre] = _fit(inputs, settings, grid, None, (centre, None))
        on_fit(centre, fits[centre])
    if len(fits) < count:
        basis = rounding(fits[centre].x, _data(inputs, settings, grid, centre))
        fit_one = partial(_fit, inputs, settings, grid, basis)
        for number, wave in enumerate(waves, start=1):
            work = [(cell, _start(fits[grid.neighbour(cell)], fits[centre])) for cell in wave if cell not in fits]
            finished = as_they_finish(fit_one, work, jobs, f"Cells, step {number} of {len(waves)}")
            for (cell, _), fit in zip(work, finished, strict=True):
                fits[cell] = fit
                on_fit(cell, fit)
    return [fits[cell] for cell in range(count)]


def _start(neighbour: CellFit, centre: CellFit) -> Floats:
    return neighbour.x if neighbour.converged else centre.x


def _data(inputs: OmInputs, settings: OmSettings, grid: Grid, cell: int) -> CellData:
    return cell_data(inputs, selectivity_blocks(inputs, settings), settings, grid.values(cell))


def _fit(
    inputs: OmInputs, settings: OmSettings, grid: Grid, basis: Floats | None, work: tuple[int, Floats | None]
) -> CellFit:
    cell, start = work
    return fit_cell(_data(inputs, settings, grid, cell), start, basis)
