"""One cell's posterior, with steepness, M0 and M10 held at the cell's values or estimated.

The parameters are the model's own, then one without bounds for each quantity that is estimated.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from scipy.optimize import minimize
from scipy.special import logit
from scipy.stats import norm

from assess.management.operating_model.cell_data import CellData
from assess.management.operating_model.fitting import CONVERGED, MOST_ROUNDS, STEPS_A_ROUND
from assess.management.operating_model.model import LEADING, Array, history
from assess.management.operating_model.objective import components
from assess.management.operating_model.sampler import Chains, SamplerSettings, Target, sample
from vpa.arrays import Floats

# Equation A13 of Hiramatsu (2004). The mean of steepness is the middle of its range.
PRIOR_MEAN = {"m0": 0.4, "m10": 0.1}
PRIOR_SD = {"steepness": 0.1, "m0": 0.04, "m10": 0.06}
LEAST_CURVATURE = 0.05  # given to a direction in which the objective is flatter
NORMAL_95 = norm.ppf([0.025, 0.5, 0.975])


@dataclass(frozen=True)
class Priors:
    estimate: list[str]  # of steepness, m0 and m10
    steepness_range: list[float]

    def value(self, name: str, position: Array) -> Array:
        """Steepness stays within its range, and mortality above 0."""
        if name != "steepness":
            return jnp.exp(position)
        low, high = self.steepness_range
        return low + (high - low) * jax.nn.sigmoid(position)

    def position(self, name: str, value: float) -> float:
        """The inverse of `value`, for a start. A steepness at or beyond an end of its range is brought inside."""
        if name != "steepness":
            return np.log(value)
        low, high = self.steepness_range
        return logit(np.clip((value - low) / (high - low), 0.05, 0.95))

    def penalty(self, name: str, position: Array) -> Array:
        """Equation A13 is a density of the value, so that of the position has the Jacobian too."""
        value, slope = jax.value_and_grad(partial(self.value, name))(position)
        mean = np.mean(self.steepness_range) if name == "steepness" else PRIOR_MEAN[name]
        return ((value - mean) / PRIOR_SD[name]) ** 2 / 2 - jnp.log(slope)


class Posterior(NamedTuple):
    chains: Chains
    samples: dict[str, Floats]  # by chain and sample; relative TRO by year too
    hessian: dict[str, Floats]  # the delta method's 2.5% point, mode and 97.5% point, on the first axis
    largest_gradient: float  # at the mode


class _Cell(NamedTuple):
    data: CellData
    priors: Priors
    relative_tro: Floats  # by year, as fitted with the cell's own values


def cell_posterior(x: Floats, data: CellData, priors: Priors, settings: SamplerSettings, seed: int) -> Posterior:
    """Sample about the cell's estimates `x`."""
    start = np.r_[x, [priors.position(name, getattr(data.biology, name)) for name in priors.estimate]]
    fitted = jax.device_get(jax.jit(history)(x, data))
    cell = _Cell(jax.device_put(data), priors, fitted.tro / fitted.unfished_tro)
    target, largest_gradient = at_mode(partial(_objective, cell), start)
    chains = sample(target, settings, seed)
    positions = partial(_positions, cell)
    sampled = jax.jit(lambda rows: jax.lax.map(positions, rows))(chains.x.reshape(-1, len(start)))
    by_chain = {name: each.reshape(chains.x.shape[:2] + each.shape[1:]) for name, each in sampled.items()}
    limits = _delta_method(positions, target)
    return Posterior(chains, _values(priors, by_chain), _values(priors, limits), largest_gradient)


def _split(cell: _Cell, parameters: Array) -> tuple[Array, CellData, dict[str, Array]]:
    """The model's own parameters, its data with the estimated quantities put in, and their positions."""
    data, priors = cell.data, cell.priors
    own = len(parameters) - len(priors.estimate)
    positions = dict(zip(priors.estimate, parameters[own:], strict=True))
    values = {name: priors.value(name, position) for name, position in positions.items()}
    x = parameters[:own]
    if "steepness" in values:
        x = _keeping_recruits(x, cell, values["steepness"])
    return x, data._replace(biology=data.biology._replace(**values)), positions


def _keeping_recruits(x: Array, cell: _Cell, steepness: Array) -> Array:
    """Shift the recruitment deviations by as much as steepness moves the curve, at the fitted TRO.

    The data fix the recruits, so without this steepness and the deviations lie on a narrow curved ridge, along which
    chains barely move. The shift has a Jacobian of 1, and so leaves the posterior as it is.
    """
    count = len(x) - len(cell.data.blocks.start) - LEADING
    tro = cell.relative_tro[1 : count + 1]

    def log_recruits(h: Array) -> Array:
        return jnp.log(4 * h * tro / (1 - h + (5 * h - 1) * tro))

    shift = log_recruits(cell.data.biology.steepness) - log_recruits(steepness)
    return x.at[LEADING : LEADING + count].add(shift)


def _objective(cell: _Cell, parameters: Array) -> Array:
    x, data, positions = _split(cell, parameters)
    penalty = sum(cell.priors.penalty(name, position) for name, position in positions.items())
    return sum(components(x, data).values()) + penalty


def _positions(cell: _Cell, parameters: Array) -> dict[str, Array]:
    """What is reported, on the scales without bounds where the delta method works."""
    x, data, positions = _split(cell, parameters)
    stock = history(x, data)
    return positions | {
        "m4": jnp.log(stock.m[4]),
        "m30": jnp.log(stock.m[30]),
        "unfished_tro": jnp.log(stock.unfished_tro),
        "unfished_recruits": jnp.log(stock.unfished_recruits),
        "relative_tro": jnp.log(stock.tro / stock.unfished_tro),
    }


def _values(priors: Priors, positions: dict[str, Array]) -> dict[str, Floats]:
    return {name: np.asarray(priors.value(name, each)) for name, each in positions.items()}


def _delta_method(positions: Callable[[Array], dict[str, Array]], target: Target) -> dict[str, Floats]:
    modes, slopes = jax.device_get(jax.jit(lambda at: (positions(at), jax.jacrev(positions)(at)))(target.mode))
    errors = {name: np.linalg.norm(slope @ target.basis, axis=-1) for name, slope in slopes.items()}
    return {name: modes[name] + np.multiply.outer(NORMAL_95, error) for name, error in errors.items()}


def at_mode(objective: Callable[[Array], Array], start: Floats) -> tuple[Target, float]:
    """The posterior with its mode and the Hessian's rounding there, and the largest gradient that remains."""
    compiled = jax.jit(jax.value_and_grad(objective))

    def evaluate(at: Floats) -> tuple[float, Floats]:
        return jax.device_get(compiled(at))

    mode = start
    basis = _rounding(evaluate, mode)
    for _ in range(MOST_ROUNDS):
        if np.abs(evaluate(mode)[1]).max() < CONVERGED:
            break
        mode = _descend(evaluate, mode, basis)
        basis = _rounding(evaluate, mode)
    return Target(objective, mode, basis), float(np.abs(evaluate(mode)[1]).max())


def _rounding(evaluate: Callable[[Floats], tuple[float, Floats]], at: Floats) -> Floats:
    """The symmetric H^(-1/2), which unlike the eigenvectors is unique."""
    gradients = np.array([evaluate(at + 1e-6 * step)[1] for step in np.eye(len(at))])
    hessian = (gradients - evaluate(at)[1]) / 1e-6
    curvatures, directions = np.linalg.eigh((hessian + hessian.T) / 2)
    return directions / np.sqrt(np.maximum(np.abs(curvatures), LEAST_CURVATURE)) @ directions.T


def _descend(evaluate: Callable[[Floats], tuple[float, Floats]], start: Floats, basis: Floats) -> Floats:
    ceiling = evaluate(start)[0] + 1e4

    def rounded(z: Floats) -> tuple[float, Floats]:
        value, gradient = evaluate(start + basis @ z)
        if value < ceiling and np.isfinite(gradient).all():
            return value, gradient @ basis
        return ceiling, np.zeros(len(z))  # the stock has collapsed: make the line search step back

    options = {"maxiter": STEPS_A_ROUND, "ftol": 0, "gtol": 1e-7}
    return start + basis @ minimize(rounded, np.zeros(len(start)), jac=True, method="L-BFGS-B", options=options).x
