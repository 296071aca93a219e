"""What reference points and projections assume, from a study and its fit."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from assess.commands.vpa.inputs.adapt import recruitment_lag
from assess.commands.vpa.inputs.ages import mean_f_columns
from assess.commands.vpa.schema import VpaStudy
from assess.commands.vpa.schema.projection import ProjectionSection
from tuning.adapt.method import Adapt
from tuning.model import Fit
from vpa.arrays import Floats, Integers
from vpa.errors import InputError
from vpa.projection.per_recruit import Biology, recent_biology
from vpa.projection.scenarios import WHOLE_FISHERY, Scenario, Start, log_residuals
from vpa.recruitment import StockRecruit, fit_stock_recruit
from vpa.stock import Stock, spawning_weight

STANDARD_CATCHES = (0, 0.5, 1, 1.5)  # as multiples of the last year's
OTHER_FLEETS = "other"
ROUNDING = 0.01  # the share of a catch by which the fleets' sum may miss it


class StockRecruitData(NamedTuple):
    years: Integers  # of spawning
    spawners: Floats
    recruits: Floats


def projection_section(settings: VpaStudy) -> ProjectionSection:
    return settings.projection or ProjectionSection()


def has_biology(stock: Stock) -> bool:
    return bool((spawning_weight(stock) * stock.catch_weight).sum() > 0)


def stock_recruit_data(fit: Fit, settings: VpaStudy) -> StockRecruitData:
    """Without the cohorts that were themselves run forward from a relation."""
    stock = fit.model.stock
    lag = recruitment_lag(settings, stock)
    run_forward = 0
    if isinstance(fit.model.method, Adapt):
        run_forward = sum(terminal.rule == "recruit" for terminal in fit.model.method.rules.terminal.values())
    rows = np.arange(len(stock.years) - lag - run_forward)
    span = projection_section(settings).stock_recruit_years
    if span is None and settings.recruitment:
        span = settings.recruitment.fit_years
    if span:
        rows = rows[(stock.years[rows] >= span[0]) & (stock.years[rows] <= span[1])]
    return StockRecruitData(stock.years[rows], fit.spawning_biomass[rows], fit.recruitment[rows + lag])


def stock_recruit_relation(fit: Fit, settings: VpaStudy) -> StockRecruit:
    """The form asked for, fitted; or else the VPA's own relation; or else a fitted Beverton-Holt."""
    form = projection_section(settings).stock_recruit
    method = (fit.settled or fit.model).method
    if form is None and isinstance(method, Adapt) and method.rules.recruitment:
        return method.rules.recruitment
    data = stock_recruit_data(fit, settings)
    return fit_stock_recruit(form or "beverton_holt", data.spawners, data.recruits)


def biology_and_selectivity(fit: Fit, settings: VpaStudy) -> tuple[Biology, Floats]:
    """Means of the recent years. Selectivity is scaled so that its multiplier is the mean F that the study reports."""
    stock = fit.model.stock
    years = projection_section(settings).recent_years
    if years > len(stock.years):
        raise InputError(f"projection.recent_years is {years}, but there are only {len(stock.years)} years of catches.")
    biology = recent_biology(stock, fit.m, years, fit.model.method.catch_equation == "pope")
    f = fit.f[-years:].mean(axis=0)
    return biology, f / f[mean_f_columns(stock, settings.stock)].mean()


def scenarios_of(stock: Stock, section: ProjectionSection) -> list[Scenario]:
    """Those that the study lists, or else multiples of the last year's catch, to three figures."""
    catches = section.catch
    if not (section.catch or section.f_multiplier or section.fleet_catch):
        exact = [multiple * stock.catch[-1] @ stock.catch_weight[-1] for multiple in STANDARD_CATCHES]
        catches = [float(f"{catch:.3g}") for catch in exact]
    scenarios = [Scenario(f"Catch {catch:,.10g}", {WHOLE_FISHERY: catch}, are_catches=True) for catch in catches]
    for multiplier in section.f_multiplier:
        scenarios.append(Scenario(f"F × {multiplier:g}", {WHOLE_FISHERY: multiplier}, are_catches=False))
    for by_fleet in section.fleet_catch:
        name = ", ".join(f"{fleet} {catch:,.10g}" for fleet, catch in by_fleet.items())
        scenarios.append(Scenario(name, by_fleet, are_catches=True))
    return scenarios


def projection_start(fit: Fit, settings: VpaStudy, scenarios: Sequence[Scenario]) -> Start:
    """All that a projection takes from one fit."""
    stock = fit.model.stock
    relation = stock_recruit_relation(fit, settings)
    biology, selectivity = biology_and_selectivity(fit, settings)
    data = stock_recruit_data(fit, settings)
    recent_years = projection_section(settings).recent_years
    return Start(
        survivors=fit.numbers[-1],
        past_spawners=fit.spawning_biomass,
        biology=biology,
        selectivity=selectivity,
        partial_f=[_partial_f(fit, list(scenario.targets), recent_years) for scenario in scenarios],
        relation=relation,
        recruitment_residuals=log_residuals(relation, data.spawners, data.recruits),
        recruitment_lag=recruitment_lag(settings, stock),
        mean_f_ages=mean_f_columns(stock, settings.stock),
        first_recruits=float(fit.numbers[-1, 0]) if settings.model.next_recruits else np.nan,
    )


def _partial_f(fit: Fit, fleets: list[str], years: int) -> Floats:
    """Each fleet's mean F at age over the last years."""
    f = fit.f[-years:]
    if fleets == [WHOLE_FISHERY]:
        return f.mean(axis=0, keepdims=True)
    shares = _catch_shares(fit.model.stock, years)
    if set(fleets) != set(shares):
        raise InputError(
            f"Each projection.fleet_catch must give a catch for exactly these fleets: {', '.join(shares)}."
        )
    return np.array([(f * shares[name]).mean(axis=0) for name in fleets])


def _catch_shares(stock: Stock, years: int) -> dict[str, Floats]:
    """Each fleet's share of each catch of the last years. Catch in no fleet's table belongs to `other`."""
    is_fished = stock.catch[-years:] > 0
    total = np.where(is_fished, stock.catch[-years:], np.inf)  # so that every share of no catch is 0
    shares = {name: catch[-years:] / total for name, catch in stock.fleets.items()}
    rest = np.where(is_fished, 1.0, 0.0) - sum(shares.values())
    if not np.all(rest > -ROUNDING):
        raise InputError(f"In the last {years} years the fleets' catches at age have gaps, or exceed the total.")
    if rest.max() > ROUNDING:
        shares[OTHER_FLEETS] = np.maximum(rest, 0) + shares.get(OTHER_FLEETS, 0)
    return shares
