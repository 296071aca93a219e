"""The keys of a comparison. docs/compare.md describes each."""

from typing import Annotated, Any, Literal

from pydantic import Field

from assess.studies.growth import Curve
from assess.studies.keys import Count, File, NotNegative, Positive, Section, StudyFile


class Entry(Section):
    source: str
    name: str = ""
    settings: dict[str, Any] = {}


class Experiment(Section):
    """The methods of 1990 on data simulated from an operating model."""

    replicates: Annotated[int, Field(ge=1, le=10_000)] = 40
    natural_mortality: list[Positive] = [0.1, 0.2, 0.3]
    length_cv: Positive = 0.045
    other_growth: str | Curve = Curve(l_infinity=185.0, k=0.18, t0=-0.4)
    cpue_sd: NotNegative = 0.1
    measured: Annotated[int, Field(ge=100)] = 20_000
    seed: Count = 1


class CompareStudy(StudyFile):
    kind: Literal["compare"] = "compare"
    results: list[str | Entry] = []
    series: list[File] = []
    bridge: bool = True
    experiment: Experiment | None = None
