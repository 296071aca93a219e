"""Fitted cells and their draws, saved as each finishes so that an interrupted run can go on. It needs JAX."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from assess.management.operating_model.fitting import CellFit
from assess.management.operating_model.within_cell import CellErrors


def save_cell(folder: Path | None, cell: int, fit: CellFit) -> None:
    if folder is None:
        return
    folder.mkdir(parents=True, exist_ok=True)
    draft = folder / f"draft-{os.getpid()}.npy"
    np.save(draft, np.r_[fit.objective, fit.largest_gradient, fit.x])
    draft.replace(folder / f"cell-{cell}.npy")


def saved_cells(folder: Path | None, count: int) -> dict[int, CellFit]:
    if folder is None:
        return {}
    fits = {}
    for cell in range(count):
        path = folder / f"cell-{cell}.npy"
        if path.exists():
            values = np.load(path)
            fits[cell] = CellFit(values[2:], float(values[0]), float(values[1]))
    return fits


def save_errors(folder: Path | None, cell: int, drawn: CellErrors) -> None:
    if folder is None:
        return
    draft = folder / f"draft-{os.getpid()}.npz"
    arrays: dict[str, Any] = {**drawn.errors, "at_minimum": drawn.at_minimum}
    np.savez(draft, **arrays)
    draft.replace(folder / f"draws-{cell}.npz")


def saved_errors(folder: Path | None, counts: Mapping[int, int]) -> dict[int, CellErrors]:
    """Those of the cells that were saved with the number of draws now wanted."""
    if folder is None:
        return {}
    found = {}
    for cell, count in counts.items():
        path = folder / f"draws-{cell}.npz"
        if path.exists():
            with np.load(path) as saved:
                errors = dict(saved)
            at_minimum = bool(errors.pop("at_minimum"))
            if len(errors["tro"]) == count:
                found[cell] = CellErrors(errors, at_minimum)
    return found
