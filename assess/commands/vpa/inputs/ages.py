"""The ages and the year that a study names for its totals, as places in the stock's tables."""

from assess.commands.vpa.schema.stock import StockSection
from assess.studies.keys import Ages, age_range
from vpa.stock import Stock


def age_columns(stock: Stock, ages: Ages | None, key: str, clip: bool = False) -> slice:
    """The columns of `ages`, or all. `clip` lets the plus group stand for ages that a sensitivity run has pooled."""
    oldest = int(stock.ages[-1])
    first, last = (int(stock.ages[0]), oldest) if ages is None else age_range(ages, oldest, key)
    if stock.plus_group and clip:
        first, last = min(first, oldest), min(last, oldest)
    return slice(stock.column(first, key), stock.column(last, key) + 1)


def status_columns(stock: Stock, section: StockSection, clip: bool = False) -> slice:
    return age_columns(stock, section.status_ages, "stock.status_ages", clip)


def mean_f_columns(stock: Stock, section: StockSection, clip: bool = False) -> slice:
    return age_columns(stock, section.mean_f_ages, "stock.mean_f_ages", clip)


def status_year(stock: Stock, section: StockSection) -> int:
    """The year against which the last is judged: the first, unless the study says otherwise."""
    return section.status_year or int(stock.years[0])
