"""The original assessment: replaying its estimates, and comparing with its printed tables."""

from dataclasses import replace

import numpy as np
import pandas as pd

from assess.commands.vpa.inputs.corrections import corrected
from assess.commands.vpa.inputs.model import refuse_unknown_parameters
from assess.commands.vpa.schema import RecordedSection
from assess.io.records import read_records
from assess.io.tables import read_age_table
from assess.studies.by_age import as_frame
from assess.studies.study import Study
from tuning.adapt.method import Adapt, set_up
from tuning.adapt.parameters import Parameter
from tuning.model import Fit, Model
from vpa.cohort.rules import Terminal
from vpa.errors import InputError


def recorded_values(study: Study, recorded: RecordedSection | None) -> dict[str, float]:
    """The estimates file, if there is one, in place of the values written in the study."""
    if recorded is None or recorded.estimates is None:
        return dict(recorded.parameters) if recorded else {}
    rows = read_records(
        study.open(recorded.estimates), text=["name"], numbers=["estimate"], aliases={"estimate": ["value"]}
    )
    for line in rows.index[rows["name"].duplicated()][:1]:
        raise InputError(f"{study.open(recorded.estimates).label}, line {line}: {rows['name'][line]} is given twice.")
    return dict(zip(rows["name"], rows["estimate"], strict=True))


def replay(model: Model, values: dict[str, float]) -> Fit:
    """Evaluate the model at recorded values. A recorded terminal F stands in for that age's rule."""
    adapt = model.method
    if not isinstance(adapt, Adapt):
        raise InputError("Only ADAPT has parameters to replay.")
    if not values:
        raise InputError("There is nothing to replay. Add [recorded.parameters] to the study, or give --estimates.")
    given_f = {age: Terminal("f") for age in model.stock.ages.tolist() if f"F_{age}" in values}
    adapt = replace(adapt, rules=replace(adapt.rules, terminal={**adapt.rules.terminal, **given_f}))
    _, coordinates = set_up(replace(model, method=adapt))
    refuse_unknown_parameters(list(values), coordinates.names, "The recorded estimates")
    if missing := [name for name in coordinates.estimated if name not in values]:
        raise InputError(f"The recorded estimates lack {', '.join(missing)}, so the model cannot be replayed.")
    fixed = {name: adapt.parameters.get(name, Parameter())._replace(value=value) for name, value in values.items()}
    adapt = replace(adapt, tuned=False, parameters={**adapt.parameters, **fixed}, recruitment_years=None)
    if adapt.weighting == "single_index":
        raise InputError(
            'Single-index weights come from fits. To replay, give the weights and set weighting = "given".'
        )
    return replace(model, method=adapt).fit()


def compare_with_print(
    study: Study, recorded: RecordedSection, corrections: pd.DataFrame, numbers: pd.DataFrame, f: pd.DataFrame
) -> pd.DataFrame:
    """One row for each printed cell that the model also has. N differs relatively, F absolutely."""
    comparisons = []
    for which, name, computed, tolerance in (
        ("n", recorded.numbers, numbers, recorded.numbers_tolerance),
        ("f", recorded.fishing_mortality, f, recorded.f_tolerance),
    ):
        if name is None:
            continue
        file = study.open(name)
        printed = as_frame(read_age_table(file, complete=False))
        mended = corrected(printed, corrections, which, file.label)
        tables = {"printed": printed, "mended": mended, "computed": computed}
        cells = pd.concat({key: table.stack(future_stack=True) for key, table in tables.items()}, axis=1).dropna()
        cells = cells.rename_axis(["year", "age"]).sort_index().reset_index()
        unit = cells["printed"].where(cells["printed"] > 0, 1.0) if which == "n" else 1.0
        cells["difference"] = (cells["computed"] - cells["printed"]) / unit
        cells["agrees"] = cells["difference"].abs() <= tolerance
        scale = np.maximum(cells["mended"], 1e-300) if which == "n" else 1.0
        cells["known_slip"] = ~cells["agrees"] & ((cells["computed"] - cells.pop("mended")).abs() <= tolerance * scale)
        cells.insert(0, "table", which)
        comparisons.append(cells)
    return pd.concat(comparisons) if comparisons else pd.DataFrame()
