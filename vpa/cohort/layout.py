"""Check that a VPA's rules determine every cohort, and lay them out as arrays for the cohort pass."""

from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple, get_args

import numpy as np

from vpa.arrays import Floats, Integers
from vpa.cohort.rules import (
    CATCH_SHARE,
    CONSTANT_NUMBERS,
    GIVEN_N,
    INTERPOLATE,
    MEAN_F,
    OLDEST,
    PLUS_RATIO,
    POOLED,
    RECENT_MEAN,
    RECENT_SELECTIVITY,
    RECRUIT,
    OldestRule,
    Rules,
    TerminalRule,
    ages_needing_rules,
)
from vpa.errors import InputError
from vpa.recruitment import FORMS, StockRecruit
from vpa.stock import Stock


class Layout(NamedTuple):
    """A stock and its rules as the compiled pass reads them. Ages and years are positions from 0."""

    catch: Floats
    mortality_offset: Floats  # M minus its value in the last year, which is a parameter
    pope: bool
    plus_group: bool
    oldest: int
    younger_ages: int
    terminal: Integers
    terminal_order: Integers
    below: Integers  # the age that a ratio refers to, or the younger end of an interpolation
    above: Integers
    recent_first: int
    recent_last: int
    recruited_ages: int
    recruitment_form: int
    recruitment: Floats
    recruitment_lag: int
    spawning_weight: Floats
    f_before_spawning: Floats
    m_before_spawning: Floats
    spawns_all_year: bool


def lay_out(stock: Stock, rules: Rules) -> Layout:
    """Check that the rules determine every cohort, and turn them into arrays."""
    oldest, younger = _oldest_code(stock, rules)
    codes = _terminal_codes(stock, rules)
    below, above = _references(stock, rules, codes)
    recruited = _recruited_ages(stock, rules, codes, younger)
    last = len(stock.years) - 1
    if np.isin(codes, (RECENT_MEAN, RECENT_SELECTIVITY)).any() and rules.recent_years[0] > last:
        raise InputError("The reference years for terminal F begin before the catches do. Use fewer.")
    relation = rules.recruitment or StockRecruit("linear", np.nan, np.nan)
    layout = Layout(
        catch=_table(stock.catch),
        mortality_offset=_table(stock.natural_mortality - stock.natural_mortality[-1]),
        pope=rules.catch_equation == "pope",
        plus_group=stock.plus_group,
        oldest=oldest,
        younger_ages=younger,
        terminal=codes,
        terminal_order=_order(stock, codes, below, above, younger),
        below=below,
        above=above,
        recent_first=last - rules.recent_years[0],
        recent_last=last - rules.recent_years[1],
        recruited_ages=recruited,
        recruitment_form=FORMS.index(relation.form),
        recruitment=np.array([relation.a, relation.b, relation.c], dtype=float),
        recruitment_lag=rules.recruitment_lag,
        spawning_weight=_table(stock.weight * stock.maturity),
        f_before_spawning=_table(stock.f_before_spawning),
        m_before_spawning=_table(stock.m_before_spawning),
        spawns_all_year=stock.spawns_all_year,
    )
    if not stock.catch.all():
        _refuse_emptied_cohorts(stock, layout)
    return layout


def _table(values: Floats) -> Floats:
    # A fresh C-ordered array: any other kind would make numba compile the pass again.
    return np.array(values, dtype=float, order="C")


def _oldest_code(stock: Stock, rules: Rules) -> tuple[int, int]:
    """The code of the oldest-age rule, and how many younger ages it draws on."""
    code = get_args(OldestRule).index(rules.oldest)
    younger = rules.younger_ages if code in (MEAN_F, POOLED) else 0
    if code == CATCH_SHARE and not stock.plus_group:
        raise InputError("The oldest-age rule catch_share divides a plus group, and this stock has none.")
    if code == PLUS_RATIO and not stock.plus_group:
        code = MEAN_F
        younger = 1
    if len(stock.ages) - stock.plus_group - younger < 1 or len(stock.ages) < 2 or len(stock.years) < 2:
        raise InputError(
            f"The stock has {len(stock.years)} years and {len(stock.ages)} ages: too few for a VPA whose "
            f"oldest-age rule draws on {max(younger, 1)} younger ages."
        )
    return code, younger


def _terminal_codes(stock: Stock, rules: Rules) -> Integers:
    missing = [age for age in ages_needing_rules(stock, rules.oldest) if age not in rules.terminal]
    if missing:
        raise InputError(
            f"No terminal rule covers age {', '.join(map(str, missing))}. Add it under [terminal], "
            f"for example `{missing[0]} = {{ f = 0.3 }}`."
        )
    codes = np.full(len(stock.ages), OLDEST, dtype=np.int64)
    for age, terminal in rules.terminal.items():
        codes[stock.column(age, "A terminal rule")] = get_args(TerminalRule).index(terminal.rule)
    return codes


def _references(stock: Stock, rules: Rules, codes: Integers) -> tuple[Integers, Integers]:
    """The ages from which each terminal ratio or interpolation is made; -1 where there is none."""
    below, above = np.full((2, len(codes)), -1, dtype=np.int64)
    for age, terminal in rules.terminal.items():
        column = age - stock.ages[0]
        if terminal.reference_age is not None:
            below[column] = stock.column(terminal.reference_age, f"The terminal ratio at age {age}")
        elif terminal.rule == "interpolate":
            anchors = np.flatnonzero((codes != INTERPOLATE) & (codes != RECRUIT))
            if not anchors.size or not anchors[0] < column < anchors[-1]:
                raise InputError(
                    f"Terminal F at age {age} is interpolated, but there is no age with its own F on "
                    "each side of it. Give it another rule."
                )
            below[column] = anchors[anchors < column][-1]
            above[column] = anchors[anchors > column][0]
    return below, above


def _recruited_ages(stock: Stock, rules: Rules, codes: Integers, younger: int) -> int:
    """How many of the youngest ages are run forward from the stock-recruit relation."""
    count = int((codes == RECRUIT).sum())
    if not count:
        return 0
    if (codes[:count] != RECRUIT).any() or count > len(codes) - 1 - stock.plus_group - younger:
        raise InputError(
            "Only the youngest ages, without gaps, can be run forward from recruitment, and none that the "
            "oldest-age rule draws on. Change the ages whose terminal rule is `recruit`."
        )
    if rules.recruitment is None or np.isnan(stock.weight * stock.maturity).any():
        raise InputError("The terminal rule `recruit` needs a [recruitment] relation, weights and maturity.")
    if count + rules.recruitment_lag > len(stock.years):
        raise InputError("The cohorts run forward were spawned before the catches begin. Use fewer ages.")
    if rules.recruitment_lag == 0 and stock.maturity[:, 0].any():
        raise InputError("Recruits cannot spawn themselves: set maturity at the first age to 0, or a lag.")
    return count


def _order(stock: Stock, codes: Integers, below: Integers, above: Integers, younger: int) -> Integers:
    """An order in which each terminal F comes after those it is made from."""
    last_true = len(codes) - 1 - stock.plus_group
    needs = {a: {int(below[a]), int(above[a])} - {-1} for a in range(len(codes)) if codes[a] != RECRUIT}
    for column in np.flatnonzero(codes == OLDEST).tolist():
        needs[column] = {last_true} if column > last_true else set(range(last_true - younger, last_true))
    for column, needed in needs.items():
        if not needed <= needs.keys():
            raise InputError(
                f"Terminal F at age {stock.ages[column]} refers to an age that is run forward from "
                "recruitment. Refer to an older age."
            )
    try:
        return np.array(list(TopologicalSorter(needs).static_order()), dtype=np.int64)
    except CycleError as error:
        ages = ", ".join(str(stock.ages[a]) for a in sorted(set(error.args[1])))
        raise InputError(
            f"The terminal rules at ages {ages} refer to each other in a circle. Give one its own F or N."
        ) from error


def _cells_sized_by_f(stock: Stock, layout: Layout) -> list[tuple[int, int]]:
    """The year and age of each cell that ends a cohort and takes its N from its catch and an F."""
    years, ages = stock.catch.shape
    last_year = years - 1
    last_true = ages - 1 - stock.plus_group
    joined = layout.oldest in (PLUS_RATIO, CATCH_SHARE)
    ends = [(last_year, a) for a in range(ages) if layout.terminal[a] not in (GIVEN_N, RECRUIT, OLDEST)]
    if layout.oldest == CONSTANT_NUMBERS:
        return ends
    # A plus group that is not joined to the oldest true age ends no cohort.
    oldest = last_true + 1 if joined else last_true
    ends += [(last_year, a) for a in range(oldest + 1) if layout.terminal[a] == OLDEST]
    for y in range(last_year):
        ends += [(y, a) for a in range(last_true, oldest + 1)]
    return ends


def _refuse_emptied_cohorts(stock: Stock, layout: Layout) -> None:
    """A cohort's size comes from catch and F at its last cell. With no catch there, it has no fish."""
    years, ages = stock.catch.shape
    last_true = ages - 1 - stock.plus_group
    for y, a in _cells_sized_by_f(stock, layout):
        if stock.catch[y, a] > 0:
            continue
        if a > last_true and layout.oldest in (PLUS_RATIO, CATCH_SHARE):
            earlier = bool(stock.catch[max(y - 1, 0) : y, last_true:].any())
        else:
            earlier = any(stock.catch[y - k, a - k] > 0 for k in range(1, min(y, a) + 1))
        if earlier:
            remedy = "make its survivors a parameter (`n`)" if y == years - 1 else "set a younger plus_age"
            raise InputError(
                f"The catch at age {stock.age_labels[a]} in {stock.years[y]} is 0, so an F there cannot give "
                f"the size of a cohort that was fished earlier. Either {remedy}, or replace zeros by a "
                "small catch with stock.zero_catch."
            )
