"""Stock-recruit fits and reference points of a fitted VPA."""

import numpy as np
import pandas as pd

from assess.commands.vpa.inputs.adapt import recruitment_lag
from assess.commands.vpa.schema import VpaStudy
from assess.commands.vpa.schema.diagnostics import ProjectionSection
from assess.commands.vpa.tables.fit import age_columns, yearly_totals
from assess.results.findings import Findings
from assess.results.result import at_most
from tuning.adapt.method import Adapt
from tuning.model import Fit
from vpa.arrays import Floats, Integers
from vpa.errors import InputError
from vpa.projection.per_recruit import HIGHEST_F, Biology, msy_points, per_recruit, per_recruit_points, recent_biology
from vpa.projection.recruitment import FORMS, StockRecruit, fit_stock_recruit


def section_of(settings: VpaStudy) -> ProjectionSection:
    return settings.projection or ProjectionSection()


def has_biology(fit: Fit) -> bool:
    stock = fit.model.stock
    return bool((stock.weight * stock.maturity * stock.catch_weight).sum() > 0)


def spawners_and_recruits(fit: Fit, settings: VpaStudy) -> tuple[Integers, Floats, Floats]:
    """By year of spawning, without the cohorts that were themselves run forward from a relation."""
    stock, method = fit.model.stock, fit.model.method
    lag = recruitment_lag(settings, stock)
    assumed = sum(rule.rule == "recruit" for rule in method.rules.terminal.values()) if isinstance(method, Adapt) else 0
    rows = np.arange(len(stock.years) - lag - assumed)
    if span := section_of(settings).stock_recruit_years or (settings.recruitment and settings.recruitment.fit_years):
        rows = rows[(stock.years[rows] >= span[0]) & (stock.years[rows] <= span[1])]
    return stock.years[rows], fit.spawning_biomass[rows], fit.recruitment[rows + lag]


def relation_of(fit: Fit, settings: VpaStudy) -> StockRecruit:
    """The form asked for, fitted; or else the VPA's own relation; or else a fitted Beverton-Holt."""
    form, method = section_of(settings).stock_recruit, (fit.settled or fit.model).method
    if form is None and isinstance(method, Adapt) and method.rules.recruitment:
        return method.rules.recruitment
    return fit_stock_recruit(form or "beverton_holt", *spawners_and_recruits(fit, settings)[1:])


def log_residuals(relation: StockRecruit, spawners: Floats, recruited: Floats) -> Floats:
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.log(recruited / relation(spawners))


def future_of(fit: Fit, settings: VpaStudy) -> tuple[Biology, Floats]:
    """Biology, and selectivity scaled so that its multiplier is the mean F that the study reports."""
    years, stock = section_of(settings).recent_years, fit.model.stock
    if years > len(stock.years):
        raise InputError(f"projection.recent_years is {years}, but there are only {len(stock.years)} years of catches.")
    f = fit.f[-years:].mean(axis=0)
    biology = recent_biology(stock, fit.m, years, fit.model.method.catch_equation == "pope")
    return biology, f / f[age_columns(stock, settings.stock.mean_f_ages, "stock.mean_f_ages")].mean()


def reference_findings(fit: Fit, settings: VpaStudy) -> Findings:
    (biology, selectivity), chosen = future_of(fit, settings), relation_of(fit, settings)
    years, spawners, recruited = spawners_and_recruits(fit, settings)
    forms = [form for form in FORMS if form != chosen.form and len(years) >= 4]
    relations = [chosen, *(fit_stock_recruit(form, spawners, recruited) for form in forms)]
    fits = pd.DataFrame(
        {
            **vars(each),
            "log_sd": np.sqrt(np.mean(log_residuals(each, spawners, recruited) ** 2)),
            **msy_points(biology, selectivity, each),
        }
        for each in relations
    )
    grid = np.linspace(0, 1.1 * spawners.max(), 60)
    points = per_recruit_points(biology, selectivity)
    totals = yearly_totals(fit, settings.stock)
    reach = min(HIGHEST_F / selectivity.max(), 2 * np.nanmax([*points.values(), totals["mean_f"][-1]]))
    curve = pd.DataFrame(
        [(f, *per_recruit(biology, selectivity, f)) for f in np.linspace(0, reach, 101)],
        columns=["f", "yield", "spawning_biomass"],
    )
    msy = fits.iloc[0]
    kobe = {
        "year": fit.model.stock.years,
        "biomass_ratio": totals["spawning_biomass"] / msy["spawning_biomass_msy"],
        "f_ratio": totals["mean_f"] / msy["f_msy"],
    }
    tables = {
        "stock_recruit": pd.DataFrame({"year": years, "spawning_biomass": spawners, "recruitment": recruited}),
        "stock_recruit_fits": fits,
        "stock_recruit_curves": pd.DataFrame(
            {"spawning_biomass": grid} | {str(each.form): each(grid) for each in relations}
        ),
        "per_recruit": curve,
        "reference_points": pd.DataFrame({"point": list(points), "f": list(points.values())}),
        "kobe": pd.DataFrame(kobe).dropna(),
    }
    advice = (
        f"With a {chosen.form} relation MSY is undefined, or lies far outside the data. Use the per-recruit points."
    )
    check = at_most(
        "Spawning biomass at MSY over the largest estimated", msy["spawning_biomass_msy"] / spawners.max(), 2, advice
    )
    return Findings(
        tables, [check], {"reference_points": points | msy.iloc[-4:].to_dict(), "stock_recruit": chosen.form}
    )
