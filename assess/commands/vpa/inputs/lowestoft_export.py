"""A model's data as a set of Lowestoft files."""

from typing import Any

import numpy as np
import pandas as pd

from assess.io.archives.lowestoft import files
from tuning.model import Model
from vpa.errors import InputError


def export_lowestoft(model: Model, title: str) -> dict[str, bytes]:
    """The content of each file, by name."""
    stock = model.stock
    tables = {name: getattr(stock, name) for name in files.QUANTITIES[1:]}
    if any(np.isnan(table).any() for table in tables.values()) or stock.spawns_all_year:
        raise InputError("Lowestoft files need weights, maturity and one time of spawning. Add them to [stock].")
    landings = (stock.catch * stock.catch_weight).sum(axis=1, keepdims=True) * np.ones(len(stock.ages))
    written = {}
    for code, (name, table) in enumerate({"landings": landings, **tables}.items(), start=1):
        layout = files.BY_YEAR if name == "landings" else files.BY_YEAR_AND_AGE
        written[f"{name}.dat"] = files.write_quantity(title, code, pd.DataFrame(table, stock.years, stock.ages), layout)
    return {
        "stock.idx": files.write_index(title, list(written), "tuning.dat"),
        **written,
        "tuning.dat": files.write_tuning(title, _fleets(model)),
    }


def _fleets(model: Model) -> list[files.Fleet]:
    """The indices in use, gathered into one table by year and age for each fleet and season."""
    groups: dict[tuple[str, tuple[float, float]], dict[int, Any]] = {}
    for index in model.indices:
        if index.weight == 0:
            continue
        if index.ages[0] != index.ages[1] or index.weight_at_age is not None:
            raise InputError(
                f"A tuning file holds numbers at single ages, so {index.name} cannot be written. To export the "
                "rest, give it weight = 0 in a separate run: that also takes it out of the fit."
            )
        by_age = groups.setdefault((index.fleet or index.name, index.timing), {})
        by_age[index.ages[0]] = index.observed
    fleets = []
    for (name, timing), by_age in groups.items():
        table = pd.DataFrame(by_age, model.index_years).reindex(columns=range(min(by_age), max(by_age) + 1))
        fleets.append(files.Fleet(name, timing, table.loc[table.first_valid_index() : table.last_valid_index()]))
    return fleets
