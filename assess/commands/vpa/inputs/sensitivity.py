"""The sensitivity study: Tsuji's (1991) factors, singly or as a grid."""

import itertools
import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from assess.commands.vpa.inputs.model import build_model
from assess.commands.vpa.run.reference_points import spawners_and_recruits
from assess.commands.vpa.schema import VpaStudy
from assess.commands.vpa.schema.diagnostics import SensitivitySection
from assess.commands.vpa.tables.refits import Gauge, failures_check, successes
from assess.results.findings import Findings
from assess.results.result import at_most
from assess.studies.by_age import WeightFromGrowth
from assess.studies.growth import growth_curve
from assess.studies.keys import as_toml
from assess.studies.slicing import LengthTable
from assess.studies.study import Study
from tuning.adapt.method import Adapt
from tuning.model import Model
from tuning.refits import variants
from tuning.refits.members import Refitter
from vpa.errors import InputError
from vpa.growth import Growth
from vpa.projection.recruitment import FORMS, fit_stock_recruit

RECENT_YEARS = 10
MOST_RUNS = 20_000
LARGEST_TREND_CHANGE = 0.5
Run = tuple[tuple[str, Any], ...]  # each factor with its level

FACTORS = {
    "catch": "Catch, all years ×",
    "recent_catch": f"Catch, last {RECENT_YEARS} years ×",
    "growth_k": "Growth rate k ×",
    "exponent": "CPUE exponent",
    "natural_mortality": "M ×",
    "stock_recruit": "Stock-recruit form",
    "plus_age": "Plus-group age",
    "oldest_rule": "Oldest-age rule",
    "f_ratio": "F-ratio ×",
    "weighting": "Weighting",
}


def _growth(settings: VpaStudy) -> Growth | None:
    if settings.slice:
        return None if isinstance(settings.slice.growth, LengthTable) else growth_curve(settings.slice.growth)
    return growth_curve(settings.stock.weight.growth) if isinstance(settings.stock.weight, WeightFromGrowth) else None


def _inapplicable(model: Model, settings: VpaStudy) -> dict[str, str]:
    """The factors that this study cannot vary, and why."""
    adapt = model.method if isinstance(model.method, Adapt) else None
    reasons = (
        {} if adapt else dict.fromkeys(("exponent", "oldest_rule", "f_ratio", "weighting"), "It is an option of ADAPT.")
    )
    if not adapt or all(terminal.rule != "recruit" for terminal in adapt.rules.terminal.values()):
        reasons["stock_recruit"] = "No cohort is run forward, so it matters only to reference points and projections."
    if adapt and adapt.rules.oldest == "constant_numbers":
        reasons["f_ratio"] = "The oldest-age rule has no F-ratio."
    if _growth(settings) is None:
        reasons["growth_k"] = "The study names no growth curve."
    return reasons


def _standard(model: Model, settings: VpaStudy) -> dict[str, list[Any]]:
    levels: dict[str, list[Any]] = {
        "catch": [1.2],
        "recent_catch": [1.2],
        "growth_k": [0.9, 1.1],
        "exponent": [0.5, 2.0, "shared"],
        "natural_mortality": [0.7, 1.3],
        "stock_recruit": list(FORMS),
        "plus_age": model.stock.ages[3:-1][-2:].tolist(),
        "oldest_rule": [rule for rule in ("ratio", "mean_f", "pooled") if rule != settings.oldest.rule],
        "f_ratio": [0.7, 1.4],
        "weighting": ["equal", *["single_index", "iterative"] * (settings.tuning.objective == "least_squares")],
    }
    if settings.slice:
        levels["slice.method"] = ["probabilistic" if settings.slice.method == "slicing" else "slicing"]
    return {name: values for name, values in levels.items() if name not in _inapplicable(model, settings)}


def _model_for(run: Run, study: Study, gauge: Gauge) -> Model:
    """Changes to the study's keys come first, and then those to the model built from it."""
    base, settings, levels = gauge.base, gauge.settings, dict(run)
    keys, growth = {name: level for name, level in run if name not in FACTORS}, _growth(settings)
    regrown = growth and replace(growth, k=growth.k * levels.get("growth_k", 1))
    if "growth_k" in levels and settings.slice and regrown:
        keys["slice.growth"], growth = vars(regrown), None
    changed = study.changed(as_toml(keys, str))
    model = build_model(changed, changed.checked(VpaStudy)) if keys else base.model
    m = model.stock.natural_mortality if keys else base.m
    changes: dict[str, Callable[[Model, Any], Model]] = {
        "natural_mortality": lambda model, k: variants.with_mortality(model, m * k),
        "catch": variants.with_more_catch,
        "recent_catch": lambda model, k: variants.with_more_catch(model, k, RECENT_YEARS),
        "growth_k": lambda model, _: variants.resliced(model, growth, regrown) if growth and regrown else model,
        "exponent": variants.with_exponent,
        "stock_recruit": lambda model, form: variants.with_recruitment(
            model, fit_stock_recruit(form, *spawners_and_recruits(base, settings)[1:])
        ),
        "plus_age": variants.with_plus_age,
        "oldest_rule": variants.with_oldest_rule,
        "f_ratio": variants.with_f_ratio_times,
        "weighting": variants.with_weighting,
    }
    for name, change in changes.items():
        model = change(model, levels[name]) if name in levels else model
    return model


def sensitivity_findings(study: Study, refitter: Refitter, gauge: Gauge) -> Findings:
    model, settings = refitter.base.model, gauge.settings
    section, inapplicable = settings.sensitivity or SensitivitySection(), _inapplicable(model, settings)
    chosen = {name: getattr(section, name) for name in FACTORS if getattr(section, name)} | section.settings
    for name in [name for name in chosen if name in inapplicable][:1]:
        raise InputError(f"sensitivity.{name} cannot be varied in this study. {inapplicable[name]}")
    for key, values in section.settings.items():
        for value in values:  # a misspelt key is bad input, not a failed run
            study.changed({key: value}).checked(VpaStudy)
    levels = chosen or _standard(model, settings)
    runs: list[Run] = [((name, value),) for name, values in levels.items() for value in values]
    if section.design == "grid":
        if (size := math.prod(len(values) + 1 for values in levels.values())) > MOST_RUNS:
            raise InputError(
                f"The grid has {size:,} runs, and the limit is {MOST_RUNS:,}. List fewer factors under [sensitivity]."
            )
        axes = [[(), *(((name, value),) for value in values)] for name, values in levels.items()]
        runs = [sum(cell, ()) for cell in itertools.product(*axes)][1:]
    fits = refitter.each("Sensitivity", runs, lambda run: _model_for(run, study, gauge))
    table = gauge.members(fits).drop(columns="objective")
    table.insert(0, "factor", [FACTORS.get(run[0][0], run[0][0]) if len(run) == 1 else "Several" for run in runs])
    table.insert(
        1, "setting", [str(run[0][1]) if len(run) == 1 else "; ".join(f"{k} {v}" for k, v in run) for run in runs]
    )
    skipped = pd.DataFrame(
        [] if chosen else [(FACTORS[name], why) for name, why in inapplicable.items()], columns=["factor", "reason"]
    )
    largest = np.abs(successes(table)["trend_change"]).max()
    advice = "The direction or depth of the trend rests on an assumption. See the tornado plot."
    checks = [
        failures_check("sensitivity runs", fits),
        at_most("Largest change in trend under the sensitivities", largest, LARGEST_TREND_CHANGE, advice),
    ]
    return Findings({"sensitivity": table, "sensitivity_skipped": skipped}, checks)
