"""The estimation error within a cell: the delta method's joint normal of its log states, drawn from the Hessian.

The dynamics are linearised at the mode. Put through them as they are, normal draws of the parameters leave the curved
ridge along which the model fits its data, and their stock is far from the estimate.
"""

from functools import partial
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from assess.management.operating_model.cell_data import CellData
from assess.management.operating_model.estimates import ACTIVE, msy_of
from assess.management.operating_model.fitting import times_hessian
from assess.management.operating_model.model import Array, history
from assess.management.operating_model.normal_draws import normal_steps
from assess.management.operating_model.predictions import predictions
from assess.management.operating_model.reference_set import ADULT_YEARS, PROJECTED
from assess.management.operating_model.saved_draws import selectivity_factor
from vpa.arrays import Floats


class CellErrors(NamedTuple):
    errors: dict[str, Floats]  # by quantity, with the draw as first axis, on the scales of `_state`
    at_minimum: bool


def _log(values: Array) -> Array:
    """An age that a fishery never selects has no error."""
    return jnp.log(jnp.where(values > 0, values, 1))


def _state(x: Array, data: CellData) -> dict[str, Array]:
    """What intervals and projections rest on, each on a scale without bounds."""
    stock = history(x, data)
    predicted = predictions(stock, data)
    last_cpue = jnp.argmax(jnp.cumsum(data.cpue.used))
    return {
        "tro": _log(stock.tro),
        "recruits": _log(stock.numbers[:, 0]),
        "deviation": stock.deviations,
        "numbers": _log(stock.numbers),
        "survival": _log(stock.survival),
        "m": _log(stock.m),
        **{name: _log(stock.selectivity[-1, f]) for name, f in zip(PROJECTED, ACTIVE, strict=True)},
        "unfished_tro": _log(stock.unfished_tro),
        "unfished_recruits": _log(stock.unfished_recruits),
        "recruitment_autocorrelation": jnp.arctanh(stock.autocorrelation),
        "cpue_log_q": predicted["log_q"],
        "cpue_last_residual": (data.cpue.log_observed - predicted["log_cpue"])[last_cpue],
        "aerial_log_q": predicted["aerial_log_q"],
    }


@jax.jit
def _state_and_error(x: Array, step: Array, data: CellData) -> tuple[dict[str, Array], dict[str, Array]]:
    return jax.jvp(lambda at: _state(at, data), (x,), (step,))


def cell_errors(
    x: Floats,
    data: CellData,
    count: int,
    rng: np.random.Generator,
    recent: int = ADULT_YEARS,
    similar_root: Floats | None = None,
) -> CellErrors:
    """`count` draws about the mode `x`. Numbers and survival are kept for the `recent` years of catch."""
    on_device = jax.device_put(data)
    normals = rng.standard_normal((count, len(x)))
    steps, at_minimum = normal_steps(partial(times_hessian, x, on_device), normals, similar_root)
    draws = []
    for step in steps:
        error = {name: np.asarray(value) for name, value in _state_and_error(x, step, on_device)[1].items()}
        error["numbers"] = error["numbers"][-recent - 1 :].copy()
        error["survival"] = error["survival"][-recent:].copy()
        draws.append(error)
    errors = {name: np.array([draw[name] for draw in draws]) for name in draws[0]}
    mode = jax.device_get(_state_and_error(x, np.zeros(len(x)), on_device)[0])
    return CellErrors(errors | _msy_errors(mode, errors, data), at_minimum)


def _msy_errors(mode: dict[str, Floats], errors: dict[str, Floats], data: CellData) -> dict[str, Floats]:
    """MSY is found anew for each draw's mortality, selectivities and unfished stock."""
    selectivity = np.exp([mode[name] for name in PROJECTED]) * data.blocks.selected[-1, ACTIVE]
    factors = selectivity_factor(np.stack([errors[name] for name in PROJECTED], axis=1))
    m, tro, recruits = (np.exp(mode[name] + errors[name]) for name in ("m", "unfished_tro", "unfished_recruits"))
    drawn = msy_of(data.biology, m, selectivity * factors, (tro, recruits))
    unfished = np.exp(mode["unfished_tro"]), np.exp(mode["unfished_recruits"])
    at_mode = msy_of(data.biology, np.exp(mode["m"]), selectivity, unfished)
    return {name: np.log(drawn[name] / at_mode[name]) for name in drawn}
