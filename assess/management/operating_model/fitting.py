"""Conditioning one cell: quasi-Newton search in coordinates that a Hessian has made round."""

from typing import NamedTuple

import jax
import numpy as np
from scipy.optimize import minimize

from assess.management.operating_model.cell_data import CellData
from assess.management.operating_model.model import first_guess
from assess.management.operating_model.objective import value_and_gradient
from vpa.arrays import Floats

CONVERGED = 1e-3  # the largest gradient
MOST_ROUNDS = 8
STEPS_A_ROUND = 400
SIZE_SHIFTS = (0, -0.8, -0.4, -0.2, -0.1, -0.05, 0.05, 0.1, 0.2, 0.4, 0.8)  # of ln B0


class CellFit(NamedTuple):
    x: Floats
    objective: float
    largest_gradient: float

    @property
    def converged(self) -> bool:
        return self.largest_gradient < CONVERGED


def _evaluate(x: Floats, data: CellData) -> tuple[float, Floats]:
    value, gradient = value_and_gradient(x, data)
    value, gradient = float(value), np.asarray(gradient)
    if not np.isfinite(value + gradient.sum()):
        return np.inf, np.zeros(len(x))
    return value, gradient


def times_hessian(x: Floats, data: CellData, steps: Floats) -> Floats:
    """The Hessian at `x` times each row of `steps`, from differences of the gradient."""
    data = jax.device_put(data)
    base = _evaluate(x, data)[1]
    return np.array([_evaluate(x + 1e-6 * step, data)[1] - base for step in steps]) / 1e-6


def rounding(x: Floats, data: CellData) -> Floats:
    """H^(-1/2). Neighbouring cells have nearly the same, and so share one."""
    hessian = times_hessian(x, data, np.eye(len(x)))
    curvatures, directions = np.linalg.eigh((hessian + hessian.T) / 2)
    return directions / np.sqrt(np.maximum(np.abs(curvatures), 0.05))


def _search(x: Floats, data: CellData, basis: Floats | None) -> CellFit:
    best = CellFit(x, np.inf, np.inf)

    def objective(z: Floats) -> tuple[float, Floats]:
        nonlocal best
        trial = x + (z if basis is None else basis @ z)
        value, gradient = _evaluate(trial, data)
        if value < best.objective + 1e-9:
            best = CellFit(trial, value, float(np.abs(gradient).max()))
        if value > best.objective + 1e4:  # the stock has collapsed: make the line search step back, not give up
            return best.objective + 1e4, np.zeros(len(x))
        return value, gradient if basis is None else gradient @ basis

    def stop_when_converged(_: Floats) -> None:
        if best.converged:
            raise StopIteration

    options = {"maxiter": STEPS_A_ROUND, "maxcor": 30, "ftol": 0, "gtol": 0}
    minimize(objective, np.zeros(len(x)), jac=True, method="L-BFGS-B", callback=stop_when_converged, options=options)
    return best


def fit_cell(data: CellData, start: Floats | None = None, basis: Floats | None = None) -> CellFit:
    """From a neighbour's estimates and the shared rounding; a search that stalls makes a rounding of its own."""
    x = first_guess(data) if start is None else start
    data = jax.device_put(data)
    # A less productive cell may collapse under its neighbour's B0, so the size of the stock is set first.
    sizes = [np.r_[x[0] + shift, x[1:]] for shift in SIZE_SHIFTS]
    fit = _search(min(sizes, key=lambda each: _evaluate(each, data)[0]), data, basis)
    for _ in range(MOST_ROUNDS):
        if fit.converged or not np.isfinite(fit.objective):
            break
        fit = _search(fit.x, data, rounding(fit.x, data))
    return fit
