"""From one VPA study to another, one change at a time."""

import copy
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from assess.commands.compare.tables.differences import Key, by_content
from assess.commands.vpa.inputs.model import build_model
from assess.commands.vpa.run.replay import recorded_values, replay
from assess.commands.vpa.schema import VpaStudy
from assess.commands.vpa.tables.fit import yearly_totals
from assess.results.result import Result
from assess.studies.study import Study
from vpa.errors import InputError

NOT_THE_FIT = ("bootstrap", "diagnostics", "sensitivity", "projection")
ABSENT = object()


def changes_between(old: Any, new: Any, key: Key = ()) -> list[tuple[Key, Any]]:
    """A table that only one side has is one change, and so are the terminal rules."""
    if isinstance(old, Mapping) and isinstance(new, Mapping) and key not in (("terminal",), ("recorded",)):
        return [
            each
            for name in {**old, **new}
            for each in changes_between(old.get(name, ABSENT), new.get(name, ABSENT), (*key, name))
        ]
    return [] if old == new else [(key, new)]


def _applied(settings: dict[str, Any], changes: list[tuple[Key, Any]]) -> dict[str, Any]:
    settings = copy.deepcopy(settings)
    for key, value in changes:
        table = settings
        for name in key[:-1]:
            table = table[name]
        table[key[-1]] = value
        if value is ABSENT:
            del table[key[-1]]
    return settings


def _totals(settings: dict[str, Any], files: dict[str, bytes]) -> pd.DataFrame:
    study = Study.of(settings, files)
    checked = study.checked(VpaStudy)
    model = build_model(study, checked)
    fit = replay(model, recorded_values(study, checked.recorded)) if checked.run.replay else model.fit()
    if not fit.converged:
        raise InputError("This step does not converge.")
    return pd.DataFrame(yearly_totals(fit, checked.stock), fit.model.stock.years)


def _fit_settings(result: Result) -> tuple[dict[str, Any], dict[str, bytes]]:
    settings, files = by_content(result)
    kept = {key: value for key, value in settings.items() if key not in NOT_THE_FIT}
    return kept | {"run": {"replay": settings["run"]["replay"]}}, files


def bridge(first: Result, second: Result) -> pd.DataFrame:
    """Each step takes the first change that the model can run with, or else all that are left."""
    (settings, files), (goal, more_files) = _fit_settings(first), _fit_settings(second)
    files, pending = files | more_files, changes_between(settings, goal)
    steps = {"Start": _totals(settings, files)}
    while pending:
        for tried in [*([change] for change in pending), pending]:
            try:
                totals = _totals(_applied(settings, tried), files)
                break
            except InputError:
                if tried is pending:
                    raise
        steps[", ".join(".".join(key) for key, _ in tried)] = totals
        settings, pending = _applied(settings, tried), [change for change in pending if change not in tried]
    quantity = "spawning_biomass" if all(step["spawning_biomass"].sum() > 0 for step in steps.values()) else "numbers"
    common = pd.DataFrame({name: step[quantity] for name, step in steps.items()}).dropna()
    table = pd.DataFrame({"level": common.iloc[-1], "trend": common.iloc[-1] / common.iloc[0]}).rename_axis("change")
    whole = table["level"].iloc[-1] - table["level"].iloc[0]
    table = table.assign(effect=table["level"].diff(), share_of_difference=table["level"].diff() / (whole or np.nan))
    return table.assign(quantity=quantity, year=common.index[-1]).reset_index()
