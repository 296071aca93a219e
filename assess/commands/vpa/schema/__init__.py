"""The keys of a VPA study. docs/vpa-study.md describes each."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from assess.commands.vpa.schema.diagnostics import (
    BootstrapSection,
    DiagnosticsSection,
    ProjectionSection,
    RunSection,
    SensitivitySection,
)
from assess.studies.by_age import ByAge, WeightFromGrowth
from assess.studies.cpue import Cpue
from assess.studies.keys import Ages, Count, File, Fraction, NotNegative, Positive, Section, Span, StudyFile
from assess.studies.slicing import Slicing
from tuning.index import Catchability, Residuals
from vpa.cohort.rules import CatchEquation, OldestRule
from vpa.projection.recruitment import Form

Exponent = float | Literal["estimate", "shared"]
Window = Annotated[list[Fraction], Field(min_length=2, max_length=2)]
Timing = Literal["start", "mid", "mean"] | Fraction | Window


class StockSection(Section):
    catch: File | None = None
    corrections: File | None = None
    natural_mortality: ByAge
    weight: Literal["catch"] | ByAge | WeightFromGrowth | None = None
    catch_weight: ByAge | WeightFromGrowth | None = None
    maturity: ByAge | None = None
    spawning_time: Fraction | Literal["mean"] = 0.0
    f_before_spawning: ByAge | None = None
    m_before_spawning: ByAge | None = None
    plus_group: bool | None = None
    plus_age: int | None = None
    years: Span | None = None
    catch_multiplier: Positive | dict[str, Positive] = 1.0
    zero_catch: NotNegative = 0.0
    mean_f_ages: Ages | None = None
    status_ages: Ages | None = None
    status_year: int | None = None
    numbers_unit: str = "fish"
    biomass_unit: str = "numbers × weight"
    biomass_scale: Positive = 1.0


class ModelSection(Section):
    method: Literal["adapt", "untuned", "xsa", "laurec_shepherd", "separable"] = "adapt"
    catch_equation: CatchEquation | None = None
    reference_years: Span | None = None


class OldestSection(Section):
    rule: OldestRule = "ratio"
    f_ratio: Positive | list[Positive] | dict[str, Positive] = 1.0
    younger_ages: Annotated[int, Field(ge=1)] = 3
    numbers: Positive | None = None


class TerminalSection(Section):
    f: Positive | None = None
    survivors: Positive | None = None
    ratio: Positive | Literal["separable"] | None = None
    of: int | None = None
    recent_selectivity: Positive | None = None

    @model_validator(mode="after")
    def one_rule(self) -> Self:
        given = [self.f, self.survivors, self.ratio, self.recent_selectivity]
        if given.count(None) != 3 or (self.ratio is None) != (self.of is None):
            raise ValueError("give exactly one of f, survivors, recent_selectivity, or ratio together with of")
        return self


class RecruitmentSection(Section):
    form: Form = "linear"
    a: float
    b: float
    c: Positive = 1.0
    lag: Count | None = None
    fit_years: Span | None = None


class TuningSection(Section):
    file: File | None = None
    residuals: Residuals = "log"
    exponent: Exponent = 1.0
    catchability: Catchability = "least_squares"
    objective: Literal["least_squares", "likelihood"] = "least_squares"
    weighting: Literal["given", "single_index", "iterative"] = "given"
    tricube_years: Positive | None = None
    variance: Literal["estimated", "given"] = "estimated"
    variance_scaler: Literal["multiply", "add"] = "multiply"
    likelihood_constants: bool = True


class LinkSection(Section):
    years: Count
    sd: Positive
    ages: Ages = "0+"


class PenaltiesSection(Section):
    vulnerability: LinkSection | None = None
    recruitment: LinkSection | None = None
    ridge: Annotated[float, Field(ge=0, lt=1)] = 0.0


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


class SurveySection(Section):
    file: File
    timing: Timing = "start"
    ages: Ages | None = None
    years: Span | None = None
    weight: NotNegative = 1.0


class IndexSection(Section):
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
    weight: NotNegative = 1.0
    cv: Positive | str | None = None
    sd: Positive | str | None = None
    years: Span | None = None
    exclude_years: list[int] = []
    mean_one_years: Span | None = None


class PriorSection(Section):
    sd: Positive
    centre: Positive | str


class ParameterSection(Section):
    value: float | None = None
    estimate: bool | None = None
    lower: float | None = None
    upper: float | None = None
    same_as: str | None = None
    prior: PriorSection | None = None


class RecordedSection(Section):
    """What the original assessment reported."""

    parameters: dict[str, float] = {}
    estimates: File | None = None
    objective: float | None = None
    numbers: File | None = None
    fishing_mortality: File | None = None
    numbers_tolerance: Positive = 0.005
    f_tolerance: Positive = 0.001
    why_refit_differs: str = ""


class VpaStudy(StudyFile):
    kind: Literal["vpa"] = "vpa"
    stock: StockSection
    slice: Slicing | None = None
    cpue: dict[str, Cpue] = {}
    fleets: dict[str, File] = {}
    model: ModelSection = ModelSection()
    oldest: OldestSection = OldestSection()
    terminal: dict[str, Literal["interpolate", "recruit", "recent_mean"] | TerminalSection] = {}
    recruitment: RecruitmentSection | None = None
    tuning: TuningSection = TuningSection()
    index: dict[str, IndexSection] = {}
    survey: dict[str, SurveySection] = {}
    parameters: dict[str, ParameterSection] = {}
    penalties: PenaltiesSection = PenaltiesSection()
    xsa: XsaSection | None = None
    separable: SeparableSection | None = None
    imported_from: list[File] = []
    recorded: RecordedSection | None = None
    run: RunSection = RunSection()
    bootstrap: BootstrapSection = BootstrapSection()
    diagnostics: DiagnosticsSection = DiagnosticsSection()
    sensitivity: SensitivitySection | None = None
    projection: ProjectionSection | None = None
