"""The keys that describe a VPA's stock."""

from typing import Literal

from assess.studies.by_age import ByAge, WeightFromGrowth
from assess.studies.keys import Ages, File, Fraction, NotNegative, Positive, Section, Span


class StockSection(Section):
    """[stock]: the catches, the biology, and the ages and units of the totals."""

    catch: File | None = None
    corrections: File | None = None
    natural_mortality: ByAge | None = None  # asked for together with whatever else the stock lacks
    weight: Literal["catch"] | ByAge | WeightFromGrowth | None = None
    catch_weight: ByAge | WeightFromGrowth | None = None
    maturity: ByAge | None = None
    spawning_time: Fraction | Literal["mean"] = 0.0
    f_before_spawning: ByAge | None = None
    m_before_spawning: ByAge | None = None
    plus_group: bool | None = None
    plus_age: int | dict[str, int] | None = None
    first_age: int | None = None
    years: Span | None = None
    last_year_without_catch: bool = False
    catch_multiplier: Positive | dict[str, Positive] = 1.0
    zero_catch: NotNegative = 0.0
    mean_f_ages: Ages | None = None
    status_ages: Ages | None = None
    status_year: int | None = None
    numbers_unit: str = "fish"
    biomass_unit: str = "numbers × weight"
    biomass_scale: Positive = 1.0
