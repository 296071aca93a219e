"""The keys that choose a tuning method, and those of XSA and separable VPA."""

from typing import Annotated, Literal

from pydantic import Field

from assess.studies.keys import NotNegative, Positive, Section, Span
from vpa.cohort.rules import CatchEquation


class MeanRecruits(Section):
    """The geometric mean of the recruits of these years."""

    years: Span


class ModelSection(Section):
    """[model]: the method."""

    method: Literal["adapt", "untuned", "xsa", "laurec_shepherd", "separable"] = "adapt"
    catch_equation: CatchEquation | None = None
    reference_years: Span | None = None
    least_f: Annotated[float, Field(ge=0, le=0.01)] = 0.0
    least_f_below: Annotated[float, Field(gt=0, le=0.02)] | None = None
    next_recruits: Literal["estimate"] | MeanRecruits | None = None

    @property
    def is_tuned(self) -> bool:
        """Whether the method fits indices."""
        return self.method not in ("untuned", "separable")


class XsaSection(Section):
    power_age: int | None = None
    plateau_age: int = 10
    least_se: Positive = 0.3
    f_shrinkage: bool = True
    shrink_se: Positive = 0.5
    shrink_years: Annotated[int, Field(ge=1)] = 5
    shrink_ages: Annotated[int, Field(ge=1)] = 5
    population_shrinkage: bool = True
    taper_years: Positive = 20.0
    taper_power: NotNegative = 3.0
    most_passes: Annotated[int, Field(ge=1, le=1_000_000)] = 5000


class SeparableSection(Section):
    reference_age: int
    terminal_f: Positive
    terminal_selection: Positive = 1.0
    years: Annotated[int, Field(ge=2)] = 6
