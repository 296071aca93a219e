"""The tables of each cell, which hold all that a projection needs, and the further ones of the best cell."""

from typing import Any

import numpy as np
import pandas as pd

from assess.management.operating_model.data import OmInputs
from assess.management.operating_model.dimensions import AGES, FISHERIES
from assess.management.operating_model.estimates import ACTIVE, Described, slicing_matrix
from assess.management.operating_model.reference_set import PROJECTED, recent_years
from vpa.arrays import Floats

AGE_LABELS = [str(age) for age in range(AGES)]


def _by_age(values: Floats, **keys: Any) -> pd.DataFrame:
    return pd.concat([pd.DataFrame(keys, range(len(values))), pd.DataFrame(values, columns=AGE_LABELS)], axis=1)


def cell_tables(cell: int, found: Described, inputs: OmInputs) -> dict[str, pd.DataFrame]:
    history = found.history
    years = np.r_[inputs.years, inputs.years[-1] + 1]
    by_age = {
        "m": history.m,
        "phi": found.data.biology.phi[-1],
        **{name: history.selectivity[-1, f] for name, f in zip(PROJECTED, ACTIVE, strict=True)},
    }
    recent = recent_years(inputs.years)
    return {
        "cell_years": pd.DataFrame(
            {
                "cell": cell,
                "year": years,
                "tro": history.tro,
                "recruits": history.numbers[:, 0],
                "deviation": history.deviations,
            }
        ),
        "cell_ages": _by_age(np.array(list(by_age.values())), cell=cell, quantity=list(by_age)),
        "cell_numbers": _by_age(history.numbers[-recent - 1 :], cell=cell, year=years[-recent - 1 :]),
        "cell_survival": _by_age(history.survival[-recent:], cell=cell, year=inputs.years[-recent:]),
    }


def best_cell_tables(found: Described, inputs: OmInputs) -> dict[str, pd.DataFrame]:
    history = found.history
    years = inputs.years
    # Selectivity is listed in the first year, and in each year in which it changes.
    changed = np.r_[np.ones((1, len(FISHERIES)), bool), (np.diff(history.selectivity, axis=0) != 0).any(axis=2)]
    rows, fisheries = np.nonzero(changed)
    used = np.flatnonzero(found.data.cpue.used)
    slicing = []
    for season in (0, 1):
        matrix = slicing_matrix(inputs.mean_length[-1, season], inputs.sd_length[-1, season])
        slicing.append(_by_age(matrix, season=season + 1, age=range(AGES)))
    catches = []
    for fishery, name in enumerate(FISHERIES):
        fished = inputs.catch[:, fishery] > 0
        catches.append(_by_age(found.catch_at_age[:, fishery], fishery=name, year=years)[fished])
    return {
        "weights": _by_age(inputs.weight[-1], fishery=FISHERIES),
        "slicing": pd.concat(slicing),
        "best_numbers": _by_age(history.numbers[:-1], year=years),
        "best_catch": pd.concat(catches),
        "best_selectivity": _by_age(
            history.selectivity[rows, fisheries], fishery=np.array(FISHERIES)[fisheries], year=years[rows]
        ),
        "best_cpue": pd.DataFrame({"year": years, "predicted": np.exp(found.predicted["log_cpue"])}).iloc[used[0] :],
    }
