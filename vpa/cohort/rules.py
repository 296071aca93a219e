"""The rules that close a VPA along its two open edges: the oldest age and the last year."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from vpa.arrays import Flags, Floats
from vpa.recruitment import StockRecruit
from vpa.stock import Stock

CatchEquation = Literal["baranov", "pope"]

# The compiled pass knows each rule by its position in the list of names.
OldestRule = Literal["ratio", "catch_share", "mean_f", "pooled", "constant_numbers", "heincke"]
PLUS_RATIO, CATCH_SHARE, MEAN_F, POOLED, CONSTANT_NUMBERS, HEINCKE = range(6)
JOINED_RULES = ("ratio", "catch_share")  # these solve the plus group and the oldest true age together

TerminalRule = Literal["f", "n", "ratio", "interpolate", "recruit", "recent_mean", "recent_selectivity", "selectivity"]
GIVEN_F, GIVEN_N, RATIO, INTERPOLATE, RECRUIT, RECENT_MEAN, RECENT_SELECTIVITY, SELECTIVITY, OLDEST = range(9)


@dataclass(frozen=True)
class Terminal:
    """How one age gets its F in the last year. `value` is the F, the survivors, the ratio or the selectivity."""

    rule: TerminalRule
    value: float = 1.0
    reference_age: int | None = None


@dataclass(frozen=True)
class Rules:
    terminal: Mapping[int, Terminal]
    catch_equation: CatchEquation = "baranov"
    oldest: OldestRule = "ratio"
    younger_ages: int = 1  # how many ages `mean_f`, `pooled` and `heincke` draw on
    oldest_numbers: float = 1.0
    recent_years: tuple[int, int] = (3, 1)  # counted back from the last year, so that peels move with it
    recruitment: StockRecruit | None = None
    recruitment_lag: int = 1
    drawn_ages: tuple[int, int] | None = None  # in place of `younger_ages`
    forward_plus_group: bool = False
    plus_f_ratios: Mapping[int, float] = field(default_factory=dict)  # by year; 1 where there is none
    full_f_ages: tuple[int, ...] = ()  # by default, every age whose terminal rule is `f` or `n`
    least_f: float = 0.0
    least_f_below: float = 0.0  # a solved F below this is taken as `least_f`, though it be larger
    next_recruit_years: tuple[int, int] | None = None  # their geometric mean recruits after the last catch
    estimates_next_recruits: bool = False

    def is_floored(self, f: Floats) -> Flags:
        """Where the floor may have changed F, which then no longer returns the catch."""
        return f <= max(self.least_f, 2 * self.least_f_below - self.least_f) if self.least_f else f < 0


def ages_needing_rules(stock: Stock, oldest: OldestRule) -> list[int]:
    """Ages whose last F the oldest-age rule does not supply."""
    covered = 2 if stock.plus_group and oldest not in JOINED_RULES else 1
    return stock.ages[: max(stock.plus_columns[-1] + 1 - covered, 0)].tolist()
