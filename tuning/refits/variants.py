"""A model with one assumption changed: the factors of the table that ends Tsuji (1991)."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from tuning.adapt.method import Adapt, settings_of
from tuning.adapt.parameters import Parameter
from tuning.adapt.weights import with_weights
from tuning.index import Index
from tuning.model import Model
from vpa.arrays import Floats
from vpa.cohort.rules import JOINED_RULES, OldestRule, Rules, Terminal, ages_needing_rules
from vpa.growth import Growth
from vpa.recruitment import StockRecruit
from vpa.slicing import slicing_key
from vpa.stock import catch_weighted, with_plus_group

STARTING_F = 0.3


def _with_adapt(model: Model, **changes: Any) -> Model:
    return replace(model, method=replace(settings_of(model), **changes))


def _without_overrides(model: Model, symbol: str) -> Model:
    if not isinstance(model.method, Adapt):
        return model
    kept = {name: override for name, override in model.method.parameters.items() if name.split("_")[0] != symbol}
    return _with_adapt(model, parameters=kept)


def _with_catches(model: Model, change: Callable[[Floats], Floats]) -> Model:
    fleets = {name: change(catch) for name, catch in model.stock.fleets.items()}
    return replace(model, stock=replace(model.stock, catch=change(model.stock.catch), fleets=fleets))


def with_fixed(model: Model, name: str, value: float) -> Model:
    adapt = settings_of(model)
    indices = tuple(replace(i, catchability="parameter") if name == f"q_{i.name}" else i for i in model.indices)
    return _with_adapt(
        replace(model, indices=indices), parameters={**adapt.parameters, name: Parameter(value, estimate=False)}
    )


def with_mortality(model: Model, natural_mortality: Floats) -> Model:
    return replace(_without_overrides(model, "M"), stock=replace(model.stock, natural_mortality=natural_mortality))


def with_exponent(model: Model, exponent: Any) -> Model:
    indices = tuple(replace(index, exponent=exponent) for index in model.indices)
    return replace(_without_overrides(model, "b"), indices=indices)


def with_more_catch(model: Model, multiplier: float, last_years: int | None = None) -> Model:
    factor = np.ones((len(model.stock.years), 1))
    rows = slice(-last_years, None) if last_years else slice(None)
    factor[rows] = multiplier
    return _with_catches(model, lambda catch: catch * factor)


def resliced(model: Model, old: Growth, new: Growth) -> Model:
    """The catch put back into the lengths that `old` sliced it from, evenly within each age, and sliced by `new`."""
    ages = model.stock.ages.astype(float)
    end = np.inf if model.stock.plus_group else ages[-1] + 1
    edges = old.length(np.r_[ages, end])
    key = slicing_key(edges[:-1], edges[1:], new.length(ages[1:]))
    return _with_catches(model, lambda catch: catch @ key)


def with_weighting(model: Model, weighting: str) -> Model:
    equal = with_weights(model, np.array([index.weight > 0 for index in model.indices], dtype=float))
    return _with_adapt(equal, weighting="given" if weighting == "equal" else weighting)


def with_recruitment(model: Model, relation: StockRecruit) -> Model:
    adapt = settings_of(model)
    years = model.stock.years
    fit_years = adapt.recruitment_years or (years[0], years[-1])
    return _with_adapt(model, rules=replace(adapt.rules, recruitment=relation), recruitment_years=fit_years)


def with_f_ratio_times(model: Model, multiplier: float) -> Model:
    overrides = {"f_ratio": Parameter(1.0), **settings_of(model).parameters}
    for name, override in overrides.items():
        if name.startswith("f_ratio") and override.value is not None:
            overrides[name] = override._replace(value=override.value * multiplier)
    return _with_adapt(model, parameters=overrides)


def with_oldest_rule(model: Model, rule: OldestRule) -> Model:
    """An age whose terminal rule no longer has what it refers to gets an F of its own."""
    rules = settings_of(model).rules
    needed = ages_needing_rules(model.stock, rule)

    def terminal(age: int) -> Terminal:
        kept = rules.terminal.get(age)
        if kept is None:
            return Terminal("f", STARTING_F)
        lost_reference = (kept.reference_age or age) > needed[-1]
        lost_upper_end = kept.rule == "interpolate" and age == needed[-1]
        return Terminal("f", STARTING_F) if lost_reference or lost_upper_end else kept

    rules = replace(rules, oldest=rule, terminal={age: terminal(age) for age in needed})
    if rule in JOINED_RULES:
        rules = replace(rules, drawn_ages=None)
    return _with_adapt(model, rules=replace(rules, full_f_ages=_remaining_full_f_ages(rules)))


def _remaining_full_f_ages(rules: Rules) -> tuple[int, ...]:
    """If none of the named ages still has a terminal rule, the oldest age with its own F stands in for them."""
    remaining = tuple(age for age in rules.full_f_ages if age in rules.terminal)
    if remaining or not rules.full_f_ages:
        return remaining
    own = sorted(age for age, terminal in rules.terminal.items() if terminal.rule in ("f", "n"))
    return tuple(own[-1:])


def with_plus_age(model: Model, plus_age: int) -> Model:
    """An index of ages within the new plus group is tuned to the whole group.

    The ages that the oldest-age rule draws on move down with the plus group.
    """
    stock = model.stock
    columns = model.stock.column(plus_age, "plus_age") + 1
    # The year after the last catch, which the indices may have, is pooled as the last year is.
    catch = stock.catch[np.minimum(model.index_years, stock.years[-1]) - stock.years[0]]

    def pooled(index: Index) -> Index:
        tables: dict[str, Any] = {}
        for name in ("weight_at_age", "pattern"):
            table = getattr(index, name)
            if table is not None:
                tables[name] = catch_weighted(np.nan_to_num(table), catch, columns)
        return replace(index, ages=(min(index.ages[0], plus_age), min(index.ages[1], plus_age)), **tables)

    model = Model(with_plus_group(stock, plus_age), tuple(map(pooled, model.indices)), model.method)
    if not isinstance(model.method, Adapt):
        return model
    rules = model.method.rules
    if rules.drawn_ages:
        fall = int(stock.plus_columns[-1] - model.stock.plus_columns[-1])
        if not stock.plus_group:
            fall += 1  # the last age was a true one
        first, last = (age - fall for age in rules.drawn_ages)
        model = _with_adapt(model, rules=replace(rules, drawn_ages=(max(first, int(stock.ages[0])), last)))
    rule = rules.oldest
    return with_oldest_rule(model, "ratio" if rule == "constant_numbers" else rule)
