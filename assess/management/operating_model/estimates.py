"""What a fitted cell says: its history, its predictions, and the quantities that a projection needs."""

from typing import Any, NamedTuple

import jax
import numpy as np

from assess.management.operating_model.cell_data import Biology, CellData
from assess.management.operating_model.dimensions import FISHERIES, SEASONS
from assess.management.operating_model.fitting import CellFit
from assess.management.operating_model.model import History
from assess.management.operating_model.msy import msy_quantities
from assess.management.operating_model.objective import describe
from assess.management.operating_model.reference_set import PROJECTED, SPLIT
from vpa.arrays import Floats
from vpa.slicing import length_given_age, slicing_key

ACTIVE = [FISHERIES.index(name) for name in PROJECTED]
STOCK_WEIGHT = FISHERIES.index("Indonesia")  # at the start of the year


class Described(NamedTuple):
    data: CellData
    history: History
    predicted: dict[str, Floats]
    components: dict[str, float]
    catch_at_age: Floats


def described(fit: CellFit, data: CellData) -> Described:
    return Described(data, *jax.device_get(describe(fit.x, data)))


def msy_of(biology: Biology, m: Floats, selectivity: Floats, unfished: tuple[Any, Any]) -> dict[str, Any]:
    """With the last year's growth, and the selectivities of the projected fisheries."""
    weight = biology.weight[-1]
    return msy_quantities(
        m,
        biology.phi[-1],
        selectivity,
        weight[ACTIVE],
        SEASONS[ACTIVE],
        SPLIT,
        biology.steepness,
        unfished,
        weight[STOCK_WEIGHT],
    )


def cell_quantities(found: Described) -> dict[str, Any]:
    history, biology, cpue = found.history, found.data.biology, found.data.cpue
    residuals = (cpue.log_observed - found.predicted["log_cpue"])[cpue.used > 0]
    unfished_tro, unfished_recruits = float(history.unfished_tro), float(history.unfished_recruits)
    msy = msy_of(biology, history.m, history.selectivity[-1, ACTIVE], (unfished_tro, unfished_recruits))
    young = history.numbers[-11:-1, 1:6]  # ages 1-5 in the last ten years
    return {
        "unfished_tro": unfished_tro,
        "unfished_recruits": unfished_recruits,
        "m4": history.m[4],
        "m30": history.m[30],
        **msy,
        "recruitment_autocorrelation": float(history.autocorrelation),
        "cpue_log_q": float(found.predicted["log_q"]),
        "aerial_log_q": float(found.predicted["aerial_log_q"]),
        "cpue_first_age": int(np.flatnonzero(cpue.mean_ages)[0]),
        "cpue_last_age": int(np.flatnonzero(cpue.mean_ages)[-1]),
        "cpue_sd": residuals.std(),
        "cpue_autocorrelation": residuals[1:] @ residuals[:-1] / (residuals @ residuals),
        "cpue_last_residual": residuals[-1],
        "age_3_share": (young[:, 2] / young.sum(axis=1)).mean(),
        "largest_harvest": history.wanted.max(),
        **{f"fit_{name}": float(value) for name, value in found.components.items()},
    }


def slicing_matrix(mean: Floats, sd: Floats) -> Floats:
    """The share of each true age (rows) that slicing gives to each age."""
    edges = np.r_[-1e3, (mean[1:] + mean[:-1]) / 2, 1e3]
    return length_given_age(edges[:-1], edges[1:], mean, sd).T @ slicing_key(edges[:-1], edges[1:], edges[1:-1])
