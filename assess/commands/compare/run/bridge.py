"""From one VPA study to another, one change at a time."""

from contextlib import suppress
from typing import Any

import pandas as pd

from assess.commands.compare.inputs.settings import Change, changes_between, fit_settings, with_changes
from assess.commands.compare.tables.bridge import bridge_table
from assess.commands.vpa.run import stock_history
from assess.results.result import Result
from assess.studies.study import Study
from vpa.errors import InputError


def bridge(first: Result, second: Result) -> pd.DataFrame:
    settings, first_files = fit_settings(first)
    goal, second_files = fit_settings(second)
    files = first_files | second_files
    pending = changes_between(settings, goal)
    steps = {"Start": _fitted_stock(settings, files)}
    while pending:
        made, stock = _next_step(settings, files, pending)
        name = ", ".join(".".join(change.key) for change in made)
        steps[name] = stock
        settings = with_changes(settings, made)
        pending = [change for change in pending if change not in made]
    return bridge_table(steps)


def _next_step(
    settings: dict[str, Any], files: dict[str, bytes], pending: list[Change]
) -> tuple[list[Change], pd.DataFrame]:
    """The first change that the model can run with alone, or else all that are left."""
    for change in pending:
        with suppress(InputError):
            return [change], _fitted_stock(with_changes(settings, [change]), files)
    return pending, _fitted_stock(with_changes(settings, pending), files)


def _fitted_stock(settings: dict[str, Any], files: dict[str, bytes]) -> pd.DataFrame:
    stock = stock_history(Study.of(settings, files))
    if stock is None:
        raise InputError("This step does not converge.")
    return stock.set_index("year")
