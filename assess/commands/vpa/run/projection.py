"""Projections of a fitted VPA, and the chance of each outcome."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from assess.commands.vpa.inputs.adapt import recruitment_lag
from assess.commands.vpa.run.reference_points import (
    future_of,
    log_residuals,
    relation_of,
    section_of,
    spawners_and_recruits,
)
from assess.commands.vpa.schema import VpaStudy
from assess.commands.vpa.tables.fit import age_columns
from assess.results.findings import Findings
from tuning.model import Fit
from tuning.parallel import in_parallel
from vpa.arrays import Floats
from vpa.errors import InputError
from vpa.projection.forward import project
from vpa.projection.per_recruit import msy_points
from vpa.projection.recruitment import FORMS

QUANTITIES = ("spawning_biomass", "recruitment", "mean_f", "catch")
OUTCOMES = ("above_last_year", "above_msy_biomass", "below_f_msy", "catch_taken")
REMAINDER = "other"


class Scenario(NamedTuple):
    name: str
    targets: dict[str, float]  # by fleet; "" is the whole fishery
    are_catches: bool


def scenarios(fit: Fit, settings: VpaStudy) -> list[Scenario]:
    section, stock = section_of(settings), fit.model.stock
    catches = section.catch
    if not (catches or section.f_multiplier or section.fleet_catch):
        catches = [float(f"{share * stock.catch[-1] @ stock.catch_weight[-1]:.3g}") for share in (0, 0.5, 1, 1.5)]
    return [
        *(Scenario(f"Catch {catch:,.10g}", {"": catch}, True) for catch in catches),
        *(Scenario(f"F × {multiplier:g}", {"": multiplier}, False) for multiplier in section.f_multiplier),
        *(Scenario(", ".join(f"{k} {c:,.10g}" for k, c in each.items()), each, True) for each in section.fleet_catch),
    ]


def partial_f(fit: Fit, fleets: Sequence[str], years: int) -> Floats:
    """Each fleet's mean F at age over the last years. Catch in no fleet's table belongs to `other`."""
    stock, f = fit.model.stock, fit.f[-years:]
    if list(fleets) == [""]:
        return f.mean(axis=0, keepdims=True)
    total = np.where(stock.catch[-years:] > 0, stock.catch[-years:], np.inf)
    shares = {name: catch[-years:] / total for name, catch in stock.fleets.items()}
    rest = np.isfinite(total) - sum(shares.values())
    if not np.all(rest > -0.01):
        raise InputError(f"In the last {years} years the fleets' catches at age have gaps, or exceed the total.")
    shares |= {REMAINDER: np.maximum(rest, 0) + shares.get(REMAINDER, 0)} if rest.max() > 0.01 else {}
    if set(fleets) != set(shares):
        raise InputError(
            f"Each projection.fleet_catch must give a catch for exactly these fleets: {', '.join(shares)}."
        )
    return np.array([(f * shares[name]).mean(axis=0) for name in fleets])


def futures(fit: Fit, settings: VpaStudy, plans: list[Scenario], noise: Floats | None) -> Floats:
    """`QUANTITIES` and then `OUTCOMES`, by row of `noise`, scenario and year. No noise is the deterministic run."""
    section, stock, relation = section_of(settings), fit.model.stock, relation_of(fit, settings)
    (biology, selectivity), past = future_of(fit, settings), fit.spawning_biomass
    residuals = log_residuals(relation, *spawners_and_recruits(fit, settings)[1:])
    factors = (
        np.ones((1, section.years)) if noise is None else np.exp(np.nanmean(residuals) + np.nanstd(residuals) * noise)
    )
    msy, ages = (
        msy_points(biology, selectivity, relation),
        age_columns(stock, settings.stock.mean_f_ages, "stock.mean_f_ages"),
    )
    form, lag = FORMS.index(relation.form), recruitment_lag(settings, stock)
    curve = np.array([relation.a, relation.b, relation.c], dtype=float)
    found = np.empty((len(factors), len(plans), len(QUANTITIES + OUTCOMES), section.years))
    for k, plan in enumerate(plans):
        fishing = (
            partial_f(fit, list(plan.targets), section.recent_years),
            np.array(list(plan.targets.values()), dtype=float),
        )
        for row, factor in zip(found[:, k], factors, strict=True):
            numbers, f, spawners, catch = project(
                fit.numbers[-1], past, biology, *fishing, plan.are_catches, form, curve, lag, factor
            )
            row[:4] = spawners, numbers[:, 0], f[:, ages].mean(axis=1), catch.sum(axis=1)
        spawners, _, mean_f, catch = found[:, k, :4].transpose(1, 0, 2)
        margins = [spawners - past[-1], spawners - msy["spawning_biomass_msy"], msy["f_msy"] - mean_f]
        margins.append(catch - 0.99 * fishing[1].sum() * plan.are_catches)
        found[:, k, 4:] = np.heaviside(margins, 1).transpose(1, 0, 2)  # NaN where MSY is undefined
    return found


def projection_findings(fit: Fit, settings: VpaStudy, bootstraps: Sequence[Fit], jobs: int | None) -> Findings:
    section, plans = section_of(settings), scenarios(fit, settings)
    if section.start == "bootstrap" and not bootstraps:
        raise InputError('projection.start = "bootstrap" needs --bootstrap N, and some replicates that succeed.')
    starts = [fit] if section.start == "best_fit" or not bootstraps else bootstraps
    count = max(section.replicates, len(starts)) if section.replicates else 0
    noise = np.random.default_rng([settings.run.seed, 0, 2]).standard_normal((count, section.years))
    draws = np.concatenate(
        in_parallel(
            lambda k: futures(starts[k], settings, plans, noise[k :: len(starts)] if count else None),
            range(len(starts)),
            jobs,
            "Projections",
        )
    )
    years, level = fit.model.stock.years[-1] + 1 + np.arange(section.years), settings.bootstrap.level
    rows = pd.MultiIndex.from_product(
        [[plan.name for plan in plans], QUANTITIES, years], names=["scenario", "quantity", "year"]
    )
    spread = np.quantile(draws[:, :, :4], [(1 - level) / 2, 0.5, (1 + level) / 2], axis=0).reshape(3, -1)
    deterministic = futures(fit, settings, plans, None)[0, :, :4].ravel()
    paths = pd.DataFrame(
        {"deterministic": deterministic, "lower": spread[0], "median": spread[1], "upper": spread[2]}, rows
    )
    rows = pd.MultiIndex.from_product([[plan.name for plan in plans], years], names=["scenario", "year"])
    chances = pd.DataFrame(draws[:, :, 4:].mean(axis=0).transpose(0, 2, 1).reshape(-1, 4), rows, OUTCOMES)
    summary = {"replicates": len(draws), "start": "bootstrap" if starts is bootstraps else "best_fit", "level": level}
    return Findings(
        {"projections": paths.reset_index(), "projection_probabilities": chances.reset_index()},
        [],
        {"projection": summary},
    )
