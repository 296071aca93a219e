"""ADAPT's rules, parameters and options, from a study."""

from typing import Any

import numpy as np

from assess.commands.vpa.schema import LinkSection, TerminalSection, VpaStudy
from assess.studies.by_age import by_year
from assess.studies.keys import age_range
from tuning.adapt.method import Adapt
from tuning.adapt.parameters import Parameter, Prior
from tuning.adapt.penalties import Link
from tuning.separable import Separable
from vpa.cohort.rules import Rules, Terminal, ages_needing_rules
from vpa.errors import InputError
from vpa.projection.recruitment import StockRecruit
from vpa.stock import Stock

DEFAULT_TERMINAL_F = 0.3


def build_adapt(settings: VpaStudy, stock: Stock) -> Adapt:
    tuning, recruitment = settings.tuning, settings.recruitment
    if tuning.objective == "likelihood" and tuning.weighting != "given":
        raise InputError('A likelihood estimates each index\'s variance itself. Set tuning.weighting = "given".')
    ratio = settings.oldest.f_ratio
    if isinstance(ratio, float | int):
        parameters = {"f_ratio": Parameter(ratio)}
    else:
        ratios = by_year(ratio, stock.years, "oldest.f_ratio")
        parameters = {f"f_ratio_{year}": Parameter(r) for year, r in zip(stock.years, ratios, strict=True)}
    for name, section in settings.parameters.items():
        given: dict[str, Any] = section.model_dump(exclude_none=True) | (
            {"prior": Prior(**dict(section.prior))} if section.prior else {}
        )
        parameters[name] = parameters.get(name, Parameter())._replace(**given)
    fit_years = recruitment.fit_years if recruitment else None
    return Adapt(
        _rules(settings, stock),
        settings.model.method != "untuned",
        tuning.objective,
        tuning.weighting,
        tuning.tricube_years,
        parameters,
        (fit_years[0], fit_years[1]) if fit_years else None,
        tuning.variance == "estimated",
        tuning.variance_scaler == "add",
        tuning.likelihood_constants,
        _link(settings.penalties.vulnerability, stock),
        _link(settings.penalties.recruitment, stock),
        settings.penalties.ridge,
    )


def _link(section: LinkSection | None, stock: Stock) -> Link:
    return (
        Link(section.years, section.sd, age_range(section.ages, int(stock.ages[-1]), "A link's ages"))
        if section
        else Link()
    )


def _rules(settings: VpaStudy, stock: Stock) -> Rules:
    oldest, recruitment, last = settings.oldest, settings.recruitment, int(stock.years[-1])
    if oldest.rule == "constant_numbers" and oldest.numbers is None:
        raise InputError("The oldest-age rule constant_numbers needs oldest.numbers as its starting value.")
    reference = settings.model.reference_years or [last - 3, last - 1]
    if reference[1] >= last:
        raise InputError(f"model.reference_years must end before the last catch year, {last}.")
    if recruitment and recruitment.form != "linear" and min(recruitment.a, recruitment.b) <= 0:
        raise InputError(f"A {recruitment.form} relation needs positive recruitment.a and recruitment.b.")
    return Rules(
        _terminal_rules(settings, stock),
        settings.model.catch_equation or "baranov",
        oldest.rule,
        oldest.younger_ages,
        oldest.numbers or 1.0,
        (last - reference[0], last - reference[1]),
        StockRecruit(recruitment.form, recruitment.a, recruitment.b, recruitment.c) if recruitment else None,
        recruitment_lag(settings, stock),
    )


def recruitment_lag(settings: VpaStudy, stock: Stock) -> int:
    """Years from spawning to recruitment: the first age, unless the study says otherwise."""
    lag = settings.recruitment.lag if settings.recruitment else None
    return int(stock.ages[0]) if lag is None else lag


def _terminal_rules(settings: VpaStudy, stock: Stock) -> dict[int, Terminal]:
    if not settings.terminal:
        default = Terminal("recent_mean") if settings.model.method == "untuned" else Terminal("f", DEFAULT_TERMINAL_F)
        return dict.fromkeys(ages_needing_rules(stock, settings.oldest.rule), default)
    rules: dict[int, Terminal] = {}
    for ages, section in settings.terminal.items():
        first, last = age_range(ages, int(stock.ages[-1]), "A key of [terminal]")
        stock.column(last, "[terminal]")
        for age in np.arange(first, last + 1).tolist():
            if age in rules:
                raise InputError(f"[terminal] gives age {age} two rules. Keep one.")
            rules[age] = (
                _terminal(section, age, settings, stock) if isinstance(section, TerminalSection) else Terminal(section)
            )
    return rules


def _terminal(section: TerminalSection, age: int, settings: VpaStudy, stock: Stock) -> Terminal:
    if section.ratio == "separable":
        if settings.separable is None or section.of is None:
            raise InputError('A terminal ratio of "separable" needs a [separable] section.')
        selectivity = Separable(**dict(settings.separable)).separated(stock).selectivity
        own, other = (min(stock.column(each, "[terminal]"), len(selectivity) - 1) for each in (age, section.of))
        return Terminal("ratio", selectivity[own] / selectivity[other], section.of)
    if section.ratio:
        return Terminal("ratio", section.ratio, section.of)
    if section.survivors:
        return Terminal("n", section.survivors)
    if section.recent_selectivity:
        return Terminal("recent_selectivity", section.recent_selectivity)
    return Terminal("f", section.f or DEFAULT_TERMINAL_F)
