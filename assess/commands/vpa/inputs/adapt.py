"""ADAPT's rules, parameters and options, from a study."""

from typing import Any

from assess.commands.vpa.schema import VpaStudy
from assess.commands.vpa.schema.adapt import LinkSection, TerminalSection
from assess.commands.vpa.schema.methods import MeanRecruits
from assess.studies.by_age import by_year
from assess.studies.keys import age_range
from tuning.adapt.method import Adapt
from tuning.adapt.parameters import Parameter, Prior
from tuning.adapt.penalties import Link
from tuning.separable import Separable
from vpa.cohort.layout import refuse_ages_without_rules
from vpa.cohort.rules import Rules, Terminal, ages_needing_rules
from vpa.errors import InputError
from vpa.recruitment import StockRecruit
from vpa.stock import Stock

DEFAULT_TERMINAL_F = 0.3


def build_adapt(settings: VpaStudy, stock: Stock) -> Adapt:
    tuning = settings.tuning
    if tuning.objective == "likelihood" and tuning.weighting != "given":
        raise InputError('A likelihood estimates each index\'s variance itself. Set tuning.weighting = "given".')
    return Adapt(
        parameters=_parameters(settings, stock),
        rules=_rules(settings, stock),
        tuned=settings.model.is_tuned,
        objective=tuning.objective,
        weighting=tuning.weighting,
        tricube_years=tuning.tricube_years,
        recruitment_years=_recruitment_years(settings),
        estimates_variance=tuning.variance == "estimated",
        adds_scale=tuning.variance_scaler == "add",
        likelihood_constants=tuning.likelihood_constants,
        vulnerability_link=_link(settings.penalties.vulnerability, stock),
        recruitment_link=_link(settings.penalties.recruitment, stock),
        ridge=settings.penalties.ridge,
    )


def _parameters(settings: VpaStudy, stock: Stock) -> dict[str, Parameter]:
    """The F-ratios of [oldest], with [parameters] laid over them."""
    ratio = settings.oldest.f_ratio
    if isinstance(ratio, float | int):
        parameters = {"f_ratio": Parameter(ratio)}
    else:
        ratios = by_year(ratio, stock.years, "oldest.f_ratio")
        parameters = {f"f_ratio_{year}": Parameter(r) for year, r in zip(stock.years, ratios, strict=True)}
    for name, section in settings.parameters.items():
        given: dict[str, Any] = section.model_dump(exclude_none=True)
        if section.prior:
            given["prior"] = Prior(**dict(section.prior))
        parameters[name] = parameters.get(name, Parameter())._replace(**given)
    return parameters


def _recruitment_years(settings: VpaStudy) -> tuple[int, int] | None:
    if settings.recruitment is None or settings.recruitment.fit_years is None:
        return None
    first, last = settings.recruitment.fit_years
    return first, last


def _link(section: LinkSection | None, stock: Stock) -> Link:
    if section is None:
        return Link()
    return Link(section.years, section.sd, age_range(section.ages, int(stock.ages[-1]), "A link's ages"))


def _rules(settings: VpaStudy, stock: Stock) -> Rules:
    oldest = settings.oldest
    if oldest.rule == "constant_numbers" and oldest.numbers is None:
        raise InputError("The oldest-age rule constant_numbers needs oldest.numbers as its starting value.")
    model = settings.model
    if model.least_f_below and not 0 < model.least_f <= model.least_f_below:
        raise InputError("model.least_f_below needs a positive model.least_f that is no larger. Set both, or neither.")
    if model.next_recruits == "estimate" and not model.is_tuned:
        raise InputError("An untuned VPA cannot estimate the next recruits. Set model.next_recruits.years instead.")
    rules = Rules(
        recent_years=_recent_years(settings, stock),
        recruitment=_stock_recruit(settings),
        terminal=_terminal_rules(settings, stock),
        catch_equation=settings.model.catch_equation or "baranov",
        oldest=oldest.rule,
        younger_ages=oldest.younger_ages,
        oldest_numbers=oldest.numbers or 1.0,
        recruitment_lag=recruitment_lag(settings, stock),
        drawn_ages=None if oldest.ages is None else age_range(oldest.ages, int(stock.ages[-1]), "oldest.ages"),
        forward_plus_group=oldest.plus_group == "forward",
        plus_f_ratios=_plus_f_ratios(settings, stock),
        full_f_ages=tuple(oldest.full_f_ages or ()),
        least_f=model.least_f,
        least_f_below=model.least_f_below or 0.0,
        next_recruit_years=_next_recruit_years(settings, stock),
        estimates_next_recruits=model.next_recruits == "estimate",
    )
    refuse_ages_without_rules(ages_needing_rules(stock, oldest.rule), rules)
    return rules


def _plus_f_ratios(settings: VpaStudy, stock: Stock) -> dict[int, float]:
    """Those that differ from 1."""
    ratios = by_year(settings.oldest.plus_f_ratio, stock.years, "oldest.plus_f_ratio")
    return {int(year): float(ratio) for year, ratio in zip(stock.years, ratios, strict=True) if ratio != 1}


def _next_recruit_years(settings: VpaStudy, stock: Stock) -> tuple[int, int] | None:
    mean = settings.model.next_recruits
    if not isinstance(mean, MeanRecruits):
        return None
    for year in mean.years:
        stock.row(year, "model.next_recruits")  # refuses a year that the stock lacks
    return mean.years[0], mean.years[1]


def _recent_years(settings: VpaStudy, stock: Stock) -> tuple[int, int]:
    """The reference years, counted back from the last catch year."""
    last_year = int(stock.years[-1])
    first, last = settings.model.reference_years or (last_year - 3, last_year - 1)
    if last >= last_year:
        raise InputError(f"model.reference_years must end before the last catch year, {last_year}.")
    return last_year - first, last_year - last


def _stock_recruit(settings: VpaStudy) -> StockRecruit | None:
    section = settings.recruitment
    if section is None:
        return None
    if section.form != "linear" and min(section.a, section.b) <= 0:
        raise InputError(f"A {section.form} relation needs positive recruitment.a and recruitment.b.")
    return StockRecruit(section.form, section.a, section.b, section.c)


def recruitment_lag(settings: VpaStudy, stock: Stock) -> int:
    """Years from spawning to recruitment: the first age, unless the study says otherwise."""
    lag = settings.recruitment.lag if settings.recruitment else None
    return int(stock.ages[0]) if lag is None else lag


def _terminal_rules(settings: VpaStudy, stock: Stock) -> dict[int, Terminal]:
    if not settings.terminal:
        default = Terminal("recent_mean") if settings.model.method == "untuned" else Terminal("f", DEFAULT_TERMINAL_F)
        return dict.fromkeys(ages_needing_rules(stock, settings.oldest.rule), default)
    rules: dict[int, Terminal] = {}
    last_age = int(stock.ages[stock.plus_columns[-1]])
    for ages, section in settings.terminal.items():
        first, last = age_range(ages, last_age, "A key of [terminal]")
        stock.column(last, "[terminal]")  # refuses an age that the stock lacks
        if last > last_age:
            raise InputError(f"[terminal] has a rule for age {last}, but the last year ends at {last_age}+. Remove it.")
        for age in range(first, last + 1):
            if age in rules:
                raise InputError(f"[terminal] gives age {age} two rules. Keep one.")
            if isinstance(section, TerminalSection):
                rules[age] = _terminal(section, age, settings, stock)
            else:
                rules[age] = Terminal(section)
    return rules


def _terminal(section: TerminalSection, age: int, settings: VpaStudy, stock: Stock) -> Terminal:
    if section.ratio == "separable":
        if settings.separable is None or section.of is None:
            raise InputError('A terminal ratio of "separable" needs a [separable] section.')
        selectivity = Separable(**dict(settings.separable)).separated(stock).selectivity
        oldest_column = len(selectivity) - 1
        own = min(stock.column(age, "[terminal]"), oldest_column)
        other = min(stock.column(section.of, "[terminal]"), oldest_column)
        return Terminal("ratio", selectivity[own] / selectivity[other], section.of)
    if section.ratio:
        return Terminal("ratio", section.ratio, section.of)
    if section.survivors:
        return Terminal("n", section.survivors)
    if section.selectivity:
        return Terminal("selectivity", section.selectivity)
    if section.recent_selectivity:
        return Terminal("recent_selectivity", section.recent_selectivity)
    return Terminal("f", section.f or DEFAULT_TERMINAL_F)
