"""A conditioned operating model, read from its result's tables. It needs no JAX."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from assess.commands.om.schema import AGES
from assess.management.operating_model.grid import draws
from assess.results.result import Result
from vpa.arrays import Floats, Integers
from vpa.errors import InputError

PROJECTED = ("LL1", "LL2", "Indonesia", "Australia")
PROJECTED_SEASONS = np.array([1, 1, 0, 0])
SPLIT = np.array([0.593, 0.072, 0.054, 0.282]) / 1.001
ADULT_YEARS = 18  # of numbers at age kept for each cell: enough to reach the first close-kin cohort


def by_age(table: pd.DataFrame) -> Floats:
    return np.ascontiguousarray(table.iloc[:, -AGES:].to_numpy(float))


@dataclass(frozen=True, eq=False)
class ReferenceSet:
    """The first axis of each array is the usable cell."""

    first_year: int  # of the projection
    first_cpue_year: int
    cells: pd.DataFrame
    years: Integers  # of `tro`, `recruits` and `deviation`, up to the first of the projection
    by_year: dict[str, Floats]
    at_age: dict[str, Floats]
    numbers: Floats  # recent years, up to the first of the projection
    survival: Floats
    weights: pd.DataFrame  # tonnes, by fishery and age
    slicing: Floats  # by season
    settings: dict[str, Any]

    @classmethod
    def of(cls, result: Result) -> "ReferenceSet":
        if result.kind != "om" or "cell_years" not in result.tables:
            raise InputError("Projections need a conditioned operating model, with at least one cell that converged.")
        tables = result.tables
        cells = tables["cells"].query("converged").reset_index(drop=True)
        yearly, ages = tables["cell_years"], tables["cell_ages"]
        years = yearly["year"].unique()
        return cls(
            int(years[-1]),
            int(tables["best_cpue"]["year"].iloc[0]),
            cells,
            years,
            {name: yearly[name].to_numpy().reshape(len(cells), -1) for name in ("tro", "recruits", "deviation")},
            {name: by_age(rows) for name, rows in ages.groupby("quantity")},
            by_age(tables["cell_numbers"]).reshape(len(cells), -1, AGES),
            by_age(tables["cell_survival"]).reshape(len(cells), -1, AGES),
            tables["weights"].set_index("fishery"),
            by_age(tables["slicing"]).reshape(2, AGES, AGES),
            result.provenance["settings"],
        )

    def draws(self, count: int, seed: int) -> Integers:
        return draws(self.cells["weight"].to_numpy(), self.cells["stratum"].to_numpy(), count, seed)
