"""Which ages the oldest-age rule closes in each year and which it draws on, and the combinations that it refuses."""

from typing import NamedTuple, get_args

import numpy as np

from vpa.arrays import Integers
from vpa.cohort.rules import (
    CATCH_SHARE,
    CONSTANT_NUMBERS,
    HEINCKE,
    JOINED_RULES,
    MEAN_F,
    PLUS_RATIO,
    POOLED,
    OldestRule,
    Rules,
)
from vpa.errors import InputError
from vpa.stock import Stock


class OldestAges(NamedTuple):
    """Each array has a row for each year, and holds positions of ages."""

    code: int
    last_true: Integers  # the youngest age whose survivors have no cell of their own
    last_age: Integers
    drawn: Integers


def oldest_ages(stock: Stock, rules: Rules) -> OldestAges:
    code = get_args(OldestRule).index(rules.oldest)
    _refuse_senseless_options(stock, rules, code)
    younger = rules.younger_ages if code in (MEAN_F, POOLED, HEINCKE) else 0
    if code == PLUS_RATIO and not stock.plus_group:
        code = MEAN_F
        younger = 1
    last_age = stock.plus_columns
    last_true = np.append(last_age[1:], _next_last_age(stock, rules)) - int(stock.plus_group)
    if rules.drawn_ages:
        drawn = np.tile(_named_ages(stock, rules, rules.drawn_ages, int(last_true[-1])), (len(last_true), 1))
    else:
        drawn = last_true[:, None] + np.arange(-younger, 0)
    if last_true[-1] < drawn.shape[1] or len(stock.ages) < 2 or len(stock.years) < 2:
        raise InputError(
            f"The stock has {len(stock.years)} years and {last_age[-1] + 1} ages: too few for a VPA whose "
            f"oldest-age rule draws on {max(younger, 1)} younger ages."
        )
    return OldestAges(code, last_true, last_age, drawn)


def _next_last_age(stock: Stock, rules: Rules) -> int:
    """A peel can end before the plus group's age falls. The ages beyond its terminal rules then close as one group."""
    last_age = int(stock.plus_columns[-1])
    if stock.plus_ages is None or not rules.terminal:
        return last_age
    beyond_rules = 1 if rules.oldest in JOINED_RULES else 2
    return min(last_age, max(rules.terminal) - int(stock.ages[0]) + beyond_rules)


def _named_ages(stock: Stock, rules: Rules, ages: tuple[int, int], last_true: int) -> Integers:
    """The oldest true age adds nothing to a mean that it equals. Heincke's last age holds only survivors."""
    first, last = (stock.column(age, "oldest.ages") for age in ages)
    end = last if rules.oldest == "heincke" else min(last + 1, last_true)
    if last > last_true or end <= first:
        raise InputError(
            f"oldest.ages is {ages[0]} to {ages[1]}. It must begin below the oldest true age, {stock.ages[last_true]}, "
            "and end no later than that age. Heincke's rule needs at least two ages."
        )
    return np.arange(first, end)


def _refuse_senseless_options(stock: Stock, rules: Rules, code: int) -> None:
    if code == CATCH_SHARE and not stock.plus_group:
        raise InputError("The oldest-age rule catch_share divides a plus group, and this stock has none.")
    if rules.drawn_ages and code not in (MEAN_F, POOLED, HEINCKE):
        raise InputError(
            f"The oldest-age rule {rules.oldest} draws on no range of ages. "
            'Remove oldest.ages, or set oldest.rule = "mean_f".'
        )
    if stock.plus_ages is not None and code in (CATCH_SHARE, CONSTANT_NUMBERS):
        raise InputError(
            f"The oldest-age rule {rules.oldest} needs the same plus group in every year. "
            f'Set oldest.rule = "ratio", or stock.plus_age = {stock.plus_ages.min()}.'
        )
    if not (rules.forward_plus_group or rules.plus_f_ratios):
        return
    option = 'oldest.plus_group = "forward"' if rules.forward_plus_group else "oldest.plus_f_ratio"
    if not stock.plus_group:
        raise InputError(f"{option} needs a plus group, and this stock has none. Remove it, or set stock.plus_age.")
    if rules.oldest in JOINED_RULES:
        raise InputError(
            f"{option} cannot go with the oldest-age rule {rules.oldest}, which solves the plus group backward "
            'with oldest.f_ratio. Remove it, or set oldest.rule = "mean_f".'
        )
