"""Fitted cells, saved as each finishes so that an interrupted run can go on. It needs JAX."""

import os
from pathlib import Path

import numpy as np

from assess.management.operating_model.fitting import CellFit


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
