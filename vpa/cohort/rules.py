"""The rules that close a VPA along its two open edges: the oldest age and the last year."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from vpa.recruitment import StockRecruit
from vpa.stock import Stock

CatchEquation = Literal["baranov", "pope"]

# The compiled pass knows each rule by its position in the list of names.
OldestRule = Literal["ratio", "catch_share", "mean_f", "pooled", "constant_numbers"]
PLUS_RATIO, CATCH_SHARE, MEAN_F, POOLED, CONSTANT_NUMBERS = range(5)

TerminalRule = Literal["f", "n", "ratio", "interpolate", "recruit", "recent_mean", "recent_selectivity"]
GIVEN_F, GIVEN_N, RATIO, INTERPOLATE, RECRUIT, RECENT_MEAN, RECENT_SELECTIVITY, OLDEST = range(8)


@dataclass(frozen=True)
class Terminal:
    """How one age gets its F in the last year. `value` is the F, the survivors or the ratio."""

    rule: TerminalRule
    value: float = 1.0
    reference_age: int | None = None


@dataclass(frozen=True)
class Rules:
    terminal: Mapping[int, Terminal]
    catch_equation: CatchEquation = "baranov"
    oldest: OldestRule = "ratio"
    younger_ages: int = 1  # how many ages `mean_f` and `pooled` draw on
    oldest_numbers: float = 1.0
    recent_years: tuple[int, int] = (3, 1)  # counted back from the last year, so that peels move with it
    recruitment: StockRecruit | None = None
    recruitment_lag: int = 1


def ages_needing_rules(stock: Stock, oldest: OldestRule) -> list[int]:
    """Ages whose last F the oldest-age rule does not supply."""
    covered = 2 if stock.plus_group and oldest not in ("ratio", "catch_share") else 1
    return stock.ages[:-covered].tolist()
