"""The keys of indices and surveys, and of how they are fitted."""

from typing import Annotated, Literal

from pydantic import Field

from assess.studies.by_age import ByAge, WeightFromGrowth
from assess.studies.keys import Ages, File, Fraction, NotNegative, Positive, Section, Span
from tuning.index import CATCHABILITY_SD, Catchability, Residuals

Exponent = float | Literal["estimate", "shared"]
Window = Annotated[list[Fraction], Field(min_length=2, max_length=2)]
Timing = Literal["start", "mid", "mean"] | Fraction | Window


class TuningSection(Section):
    """[tuning]: the objective, and what every index has unless it says otherwise."""

    file: File | None = None
    residuals: Residuals = "log"
    exponent: Exponent = 1.0
    catchability: Catchability = "least_squares"
    catchability_sd: Positive = CATCHABILITY_SD
    year_after: bool = False
    objective: Literal["least_squares", "likelihood"] = "least_squares"
    weighting: Literal["given", "single_index", "iterative"] = "given"
    tricube_years: Positive | None = None
    variance: Literal["estimated", "given"] = "estimated"
    variance_scaler: Literal["multiply", "add"] = "multiply"
    likelihood_constants: bool = True


class SurveySection(Section):
    """[survey.NAME]: a table by year and age, which gives one index for each age."""

    file: File
    timing: Timing = "start"
    ages: Ages | None = None
    years: Span | None = None
    weight: NotNegative = 1.0
    value_weights: File | None = None
    plus_group: bool = False
    catchability: Catchability | None = None
    catchability_sd: Positive | None = None


class IndexSection(Section):
    """[index.NAME]: one series, over a range of ages."""

    file: File | None = None
    cpue: str | None = None
    column: str | None = None
    ages: Ages
    timing: Timing = "start"
    measure: Literal["numbers", "biomass"] = "numbers"
    weight_at_age: ByAge | WeightFromGrowth | None = None
    selectivity: Literal["flat", "partial_catch", "mean_partial_catch"] | list[NotNegative] | File = "flat"
    fleet: str | None = None
    exponent: Exponent | None = None
    residuals: Residuals | None = None
    catchability: Catchability | None = None
    catchability_sd: Positive | None = None
    weight: NotNegative = 1.0
    value_weights: str | None = None
    cv: Positive | str | None = None
    sd: Positive | str | None = None
    years: Span | None = None
    exclude_years: list[int] = []
    mean_one_years: Span | None = None
