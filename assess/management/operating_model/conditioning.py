"""Fitting every cell of the grid, each from its neighbour, and drawing the errors within them."""

from collections.abc import Callable, Mapping
from functools import partial

import numpy as np

from assess.management.operating_model.cell_data import CellData, cell_data
from assess.management.operating_model.data import OmInputs
from assess.management.operating_model.fitting import CellFit, fit_cell, rounding, times_hessian
from assess.management.operating_model.grid import Grid
from assess.management.operating_model.normal_draws import inverse_root
from assess.management.operating_model.reference_set import recent_years
from assess.management.operating_model.selectivity import selectivity_blocks
from assess.management.operating_model.settings import OmSettings
from assess.management.operating_model.within_cell import CellErrors, cell_errors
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


def draw_within_cells(
    inputs: OmInputs,
    settings: OmSettings,
    grid: Grid,
    wanted: Mapping[int, tuple[CellFit, int]],
    seed: int,
    jobs: int | None,
    known: Mapping[int, CellErrors],
    on_draw: Callable[[int, CellErrors], None],
) -> dict[int, CellErrors]:
    """`wanted` has each cell's fit and its number of draws. Those not yet `known` go to `on_draw` as they finish.

    Each cell has its own stream of random numbers, so neither the jobs nor an interruption changes the result.
    """
    found = dict(known)
    work = [(cell, fit.x, count) for cell, (fit, count) in wanted.items() if cell not in found]
    root = None
    if work and len(wanted) > 1:
        central = next(cell for wave in grid.waves() for cell in wave if cell in wanted)
        x = wanted[central][0].x
        root, _ = inverse_root(partial(times_hessian, x, _data(inputs, settings, grid, central)), len(x))
    finished = as_they_finish(partial(_draw, inputs, settings, grid, seed, root), work, jobs, "Draws within cells")
    for (cell, _, _), errors in zip(work, finished, strict=True):
        found[cell] = errors
        on_draw(cell, errors)
    return {cell: found[cell] for cell in wanted}


def _draw(
    inputs: OmInputs, settings: OmSettings, grid: Grid, seed: int, root: Floats | None, work: tuple[int, Floats, int]
) -> CellErrors:
    cell, x, count = work
    rng = np.random.default_rng([seed, cell, 5])
    return cell_errors(x, _data(inputs, settings, grid, cell), count, rng, recent_years(inputs.years), root)


def _start(neighbour: CellFit, centre: CellFit) -> Floats:
    return neighbour.x if neighbour.converged else centre.x


def _data(inputs: OmInputs, settings: OmSettings, grid: Grid, cell: int) -> CellData:
    return cell_data(inputs, selectivity_blocks(inputs, settings), settings, grid.values(cell))


def _fit(
    inputs: OmInputs, settings: OmSettings, grid: Grid, basis: Floats | None, work: tuple[int, Floats | None]
) -> CellFit:
    cell, start = work
    return fit_cell(_data(inputs, settings, grid, cell), start, basis)
