"""The runs of a sensitivity study: Tsuji's (1991) factors, singly or as a grid, and the model of each."""

import itertools
import math
from dataclasses import replace
from typing import Any, NamedTuple

from assess.commands.vpa.inputs.model import build_model
from assess.commands.vpa.inputs.projection import stock_recruit_data
from assess.commands.vpa.schema import VpaStudy
from assess.commands.vpa.schema.diagnostics import SensitivitySection
from assess.studies.by_age import WeightFromGrowth
from assess.studies.growth import growth_curve
from assess.studies.keys import as_toml
from assess.studies.slicing import KEY_METHODS, LengthTable
from assess.studies.study import Study
from tuning.adapt.method import Adapt
from tuning.model import Fit, Model
from tuning.refits import variants
from vpa.errors import InputError
from vpa.growth import Growth
from vpa.recruitment import FORMS, fit_stock_recruit

RECENT_YEARS = 10
MOST_RUNS = 20_000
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
ADAPT_FACTORS = ("exponent", "oldest_rule", "f_ratio", "weighting")

Run = tuple[tuple[str, Any], ...]  # each factor or study key that the run changes, with its level
Levels = dict[str, list[Any]]  # by factor or study key


class Design(NamedTuple):
    runs: list[Run]
    skipped: dict[str, str]  # the standard factors that were left out, and why


def sensitivity_design(study: Study, settings: VpaStudy, model: Model) -> Design:
    """The levels that the study lists, or else the standard ones that apply to it."""
    section = settings.sensitivity or SensitivitySection()
    inapplicable = _inapplicable(model, settings)
    levels = _chosen_levels(study, section, inapplicable)
    skipped = {}
    if not levels:
        if _zeros_need_constant_numbers(model, settings):
            inapplicable["oldest_rule"] = "The oldest age has years without catch, which the other rules cannot use."
        standard = _standard_levels(model, settings)
        levels = {name: values for name, values in standard.items() if name not in inapplicable}
        skipped = inapplicable
    runs = _grid(levels) if section.design == "grid" else _singly(levels)
    return Design(runs, skipped)


def model_of_run(run: Run, study: Study, settings: VpaStudy, base: Fit) -> Model:
    """Changes to the study's keys come first, and then those to the model built from it."""
    levels = dict(run)
    keys = {name: level for name, level in run if name not in FACTORS}
    growth = _growth(settings)
    other_growth = None
    if growth and "growth_k" in levels:
        other_growth = replace(growth, k=growth.k * levels["growth_k"])
    if other_growth and settings.slice:  # the size samples themselves can be sliced again
        keys["slice.growth"] = vars(other_growth)

    if keys:
        changed = study.changed(as_toml(keys, str))
        model = build_model(changed, changed.checked(VpaStudy))
        m = model.stock.natural_mortality
    else:
        model = base.model
        m = base.m

    if "natural_mortality" in levels:
        model = variants.with_mortality(model, m * levels["natural_mortality"])
    if "catch" in levels:
        model = variants.with_more_catch(model, levels["catch"])
    if "recent_catch" in levels:
        model = variants.with_more_catch(model, levels["recent_catch"], RECENT_YEARS)
    if growth and other_growth and not settings.slice:
        model = variants.resliced(model, growth, other_growth)
    if "exponent" in levels:
        model = variants.with_exponent(model, levels["exponent"])
    if "stock_recruit" in levels:
        data = stock_recruit_data(base, settings)
        relation = fit_stock_recruit(levels["stock_recruit"], data.spawners, data.recruits)
        model = variants.with_recruitment(model, relation)
    if "plus_age" in levels:
        model = variants.with_plus_age(model, levels["plus_age"])
    if "oldest_rule" in levels:
        model = variants.with_oldest_rule(model, levels["oldest_rule"])
    if "f_ratio" in levels:
        model = variants.with_f_ratio_times(model, levels["f_ratio"])
    if "weighting" in levels:
        model = variants.with_weighting(model, levels["weighting"])
    return model


def _growth(settings: VpaStudy) -> Growth | None:
    """The curve by which the study slices its catch or, if it slices none, weighs its fish."""
    if settings.slice:
        return None if isinstance(settings.slice.growth, LengthTable) else growth_curve(settings.slice.growth)
    if isinstance(settings.stock.weight, WeightFromGrowth):
        return growth_curve(settings.stock.weight.growth)
    return None


def _inapplicable(model: Model, settings: VpaStudy) -> dict[str, str]:
    """The factors that this study cannot vary, and why."""
    rules = model.method.rules if isinstance(model.method, Adapt) else None
    reasons: dict[str, str] = {}
    if rules is None:
        reasons = dict.fromkeys(ADAPT_FACTORS, "It is an option of ADAPT.")
    if rules is None or all(terminal.rule != "recruit" for terminal in rules.terminal.values()):
        reasons["stock_recruit"] = "No cohort is run forward, so it matters only to reference points and projections."
    if rules is not None and rules.oldest == "constant_numbers":
        reasons["f_ratio"] = "The oldest-age rule has no F-ratio."
    if settings.slice and settings.slice.method in KEY_METHODS:
        reasons["growth_k"] = "An age-length key ages the catch, and not the growth curve."
    elif settings.slice and all(fleet.measure == "age" for fleet in settings.slice.fleet.values()):
        reasons["growth_k"] = "The samples are of ages, so no growth curve ages the catch."
    elif _growth(settings) is None:
        reasons["growth_k"] = "The study names no growth curve."
    elif model.stock.plus_ages is not None and not settings.slice:
        reasons["growth_k"] = "A catch whose plus group changes its age cannot be sliced again."
    return reasons


def _zeros_need_constant_numbers(model: Model, settings: VpaStudy) -> bool:
    return settings.oldest.rule == "constant_numbers" and bool((model.stock.catch[:, -1] == 0).any())


def _younger_plus_ages(model: Model, settings: VpaStudy) -> list[int]:
    """Each leaves at least three true ages, and the last of them a catch from which to size its cohorts."""
    stock = model.stock
    ages = stock.ages[3:-1]
    if _zeros_need_constant_numbers(model, settings):
        ages = ages[(stock.catch[:, 2:-2] > 0).all(axis=0)]
    return [int(age) for age in ages]


def _chosen_levels(study: Study, section: SensitivitySection, inapplicable: dict[str, str]) -> Levels:
    levels = {name: getattr(section, name) for name in FACTORS if getattr(section, name)}
    levels |= section.settings
    for name in levels:
        if name in inapplicable:
            raise InputError(f"sensitivity.{name} cannot be varied in this study. {inapplicable[name]}")
    for key, values in section.settings.items():
        for value in values:  # a misspelt key is bad input, not a failed run
            study.changed({key: value}).checked(VpaStudy)
    return levels


def _standard_levels(model: Model, settings: VpaStudy) -> Levels:
    weightings = ["equal"]
    if settings.tuning.objective == "least_squares":
        weightings += ["single_index", "iterative"]
    levels: Levels = {
        "catch": [1.2],
        "recent_catch": [1.2],
        "growth_k": [0.9, 1.1],
        "exponent": [0.5, 2.0, "shared"],
        "natural_mortality": [0.7, 1.3],
        "stock_recruit": list(FORMS),
        "plus_age": _younger_plus_ages(model, settings)[-2:],
        "oldest_rule": [rule for rule in _possible_oldest_rules(model, settings) if rule != settings.oldest.rule],
        "f_ratio": [0.7, 1.4],
        "weighting": weightings,
    }
    if settings.slice:
        levels["slice.method"] = ["probabilistic" if settings.slice.method == "slicing" else "slicing"]
    return levels


def _possible_oldest_rules(model: Model, settings: VpaStudy) -> list[str]:
    oldest = settings.oldest
    rules = []
    if oldest.plus_group == "backward" and oldest.plus_f_ratio == 1:  # `ratio` has its own way with the plus group
        rules.append("ratio")
    below_oldest_true_age = model.stock.plus_columns[-1] - model.stock.plus_group
    if oldest.ages is not None or below_oldest_true_age >= oldest.younger_ages:
        rules += ["mean_f", "pooled"]
    return rules


def _singly(levels: Levels) -> list[Run]:
    runs: list[Run] = []
    for name, values in levels.items():
        for value in values:
            change = (name, value)
            runs.append((change,))
    return runs


def _grid(levels: Levels) -> list[Run]:
    """Every combination, in which each factor is at one of its levels or left alone."""
    size = math.prod(len(values) + 1 for values in levels.values())
    if size > MOST_RUNS:
        raise InputError(
            f"The grid has {size:,} runs, and the limit is {MOST_RUNS:,}. List fewer factors under [sensitivity]."
        )
    axes = []
    for name, values in levels.items():
        changes = [(name, value) for value in values]
        axes.append([None, *changes])
    runs = []
    for cell in itertools.product(*axes):
        run = tuple(change for change in cell if change is not None)
        if run:  # the cell that changes nothing is the base fit
            runs.append(run)
    return runs
