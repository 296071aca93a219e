"""The draws within cells in a form small enough to save, and the reference set that they make. It needs no JAX.

A draw has some 1,600 errors, which move together. They are saved as principal components: scores by draw, and
loadings by error.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from assess.management.operating_model.dimensions import AGES
from assess.management.operating_model.reference_set import PROJECTED, ReferenceSet
from vpa.arrays import Floats, Integers

KEPT_VARIANCE = 0.98  # of every error, at least
NO_ERROR = 1e-6  # a smaller sd is rounding
FIRST_SPAWNING_AGE = 5
LOGGED = ("unfished_tro", "unfished_recruits", "msy", "tro_msy", "harvest_msy")
ADDED = ("cpue_log_q", "cpue_last_residual", "aerial_log_q")


class Components(NamedTuple):
    """The errors are `scores @ loadings.T * sd`."""

    scores: Floats  # by draw and component
    loadings: Floats  # by error and component
    sd: Floats


def principal_components(errors: Floats) -> Components:
    """Of errors about zero, by draw (rows)."""
    sd = np.sqrt((errors**2).mean(axis=0))
    varies = sd > NO_ERROR
    standard = np.divide(errors, sd, out=np.zeros(errors.shape), where=varies)
    left, sizes, right = np.linalg.svd(standard, full_matrices=False)
    scores = left * np.sqrt(len(errors))
    loadings = right.T * sizes / np.sqrt(len(errors))
    least_kept = np.cumsum(loadings[varies] ** 2, axis=1).min(axis=0)
    count = int(np.argmax(least_kept >= KEPT_VARIANCE)) + 1
    signs = np.where(scores[0, :count] < 0, -1, 1)  # which the decomposition leaves open
    return Components(scores[:, :count] * signs, loadings[:, :count] * signs, sd * varies)


def selectivity_factor(log_error: Floats) -> Floats:
    """Linear upwards. An age that is hardly caught has a wide log error, but the data rule out a large catch of it."""
    return np.where(log_error > 0, 1 + log_error, np.exp(np.minimum(log_error, 0)))


def drawn_cells(cells: pd.DataFrame, errors: dict[str, Floats]) -> pd.DataFrame:
    """The quantities of each draw. `cells` has the row of each draw's cell."""
    drawn = cells.reset_index(drop=True)
    for name in LOGGED:
        drawn[name] *= np.exp(errors[name])
    for name in drawn.columns.intersection(list(ADDED)):
        drawn[name] += errors[name]
    drawn["m4"] *= np.exp(errors["m"][:, 4])
    drawn["m30"] *= np.exp(errors["m"][:, 30])
    rho = "recruitment_autocorrelation"
    drawn[rho] = np.tanh(np.arctanh(drawn[rho]) + errors[rho])
    return drawn.assign(weight=1 / len(drawn))


def with_draws(modes: ReferenceSet, cell_of_draw: Integers, flat_errors: dict[str, Floats]) -> ReferenceSet:
    """A reference set with a row for each draw. The errors of each quantity are by draw and position."""
    rows = np.searchsorted(modes.cells["cell"].to_numpy(), cell_of_draw)
    errors = {name: each[:, 0] if each.shape[1] == 1 else each for name, each in flat_errors.items()}

    def drawn(name: str, by_cell: Floats) -> Floats:
        return by_cell[rows] * np.exp(errors[name].reshape(len(rows), *by_cell.shape[1:]))

    by_year = {name: drawn(name, modes.by_year[name]) for name in ("tro", "recruits")}
    by_year["deviation"] = modes.by_year["deviation"][rows] + errors["deviation"]
    at_age = {name: modes.at_age[name][rows] * selectivity_factor(errors[name]) for name in PROJECTED}
    at_age |= {"m": drawn("m", modes.at_age["m"]), "phi": modes.at_age["phi"][rows]}
    numbers = drawn("numbers", modes.numbers)
    phi = at_age["phi"][:, None]
    tro = (modes.numbers[rows] * phi).sum(axis=2) * np.exp(errors["tro"][:, -numbers.shape[1] :])
    return replace(
        modes,
        cells=drawn_cells(modes.cells.iloc[rows], errors),
        by_year=by_year,
        at_age=at_age,
        numbers=_scaled_to(tro, numbers, phi),
        survival=np.minimum(drawn("survival", modes.survival), 1),
        within_cell=True,
    )


def _scaled_to(tro: Floats, numbers: Floats, phi: Floats) -> Floats:
    """A sum of lognormal ages lies a little above the draw's own TRO, so the spawning ages are scaled to give that."""
    spawning = np.arange(AGES) >= FIRST_SPAWNING_AGE
    output = numbers * phi
    factor = (tro - output[..., ~spawning].sum(axis=2)) / output[..., spawning].sum(axis=2)
    return numbers * np.where(spawning, factor[..., None], 1)
