"""A fit beside the original assessment: its recorded estimates and its printed tables."""

import numpy as np
import pandas as pd

from assess.commands.vpa.inputs.recorded import Printed
from assess.commands.vpa.tables.fit import by_age, numbers_by_age
from tuning.model import Fit


def recorded_parameters_table(fit: Fit, original: Fit, names: list[str]) -> pd.DataFrame:
    """A recorded terminal F need not be a parameter of the refit, which may derive it by a rule."""
    terminal_f = {f"F_{age}": f for age, f in zip(fit.model.stock.ages, fit.f[-1], strict=True)}
    recorded = [original.values[name] for name in names]
    refitted = [fit.values.get(name, terminal_f.get(name)) for name in names]
    return pd.DataFrame({"name": names, "recorded": recorded, "refit": refitted})


def comparison_table(fit: Fit, printed: dict[str, Printed]) -> pd.DataFrame:
    """One row for each printed cell that the model also has."""
    if not printed:
        return pd.DataFrame()
    computed = {"n": numbers_by_age(fit), "f": by_age(fit.model.stock, fit.f)}
    return pd.concat([_compared(which, table, computed[which]) for which, table in printed.items()])


def _compared(which: str, printed: Printed, computed: pd.DataFrame) -> pd.DataFrame:
    """N differs relatively, F absolutely. A known slip is a cell that agrees only once it is corrected."""
    tables = {"printed": printed.transcribed, "mended": printed.mended, "computed": computed}
    columns = {name: table.stack(future_stack=True) for name, table in tables.items()}
    cells = pd.concat(columns, axis=1).dropna().rename_axis(["year", "age"]).sort_index().reset_index()
    mended = cells.pop("mended")
    difference = cells["computed"] - cells["printed"]
    mended_tolerance = printed.tolerance
    if which == "n":
        difference /= cells["printed"].where(cells["printed"] > 0, 1.0)
        mended_tolerance = printed.tolerance * np.maximum(mended, 1e-300)
    cells["difference"] = difference
    cells["agrees"] = difference.abs() <= printed.tolerance
    cells["known_slip"] = ~cells["agrees"] & ((cells["computed"] - mended).abs() <= mended_tolerance)
    cells.insert(0, "table", which)
    return cells
