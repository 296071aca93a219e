"""The keys of a study that tests procedures. docs/mse.md describes each."""

from typing import Annotated, Literal, get_args

from pydantic import Field

from assess.studies.cape_town import AdultModel, Inferred, Rule
from assess.studies.keys import Count, Fraction, NotNegative, Positive, Section, StudyFile
from assess.studies.monitoring import RealSeries

Trial = Literal[
    "no_autocorrelation",
    "low_recruitment_2",
    "low_recruitment_4",
    "strong_year_classes",
    "catchability_up",
    "catchability_down",
    "no_tags",
    "surface_harvest_limit",
    "indonesian_selectivity",
    "carrying_capacity",
    "underreported_catch",
]
TRIALS: tuple[Trial, ...] = get_args(Trial)
REFERENCE = "reference"
ByFishery = Annotated[list[NotNegative], Field(min_length=4, max_length=4)]


class Sampling(Section):
    released: Positive = 5000
    scanned: Positive = 10_000
    extra_scanned: NotNegative = 5000
    fewest_matches: Count = 5
    juveniles: Positive = 1500
    adults: Positive = 1500
    aged: Annotated[list[Positive], Field(min_length=4, max_length=4)] = [110, 10, 85, 20]
    cpue_sd: NotNegative | None = None


class Tuning(Section):
    parameter: str
    lower: float
    upper: float
    ratio: Positive
    probability: Annotated[float, Field(gt=0, lt=1)] = 0.5
    relative_to: Literal["start", "unfished"] = "start"


class Procedure(Section):
    type: Literal["ctp", "constant", "cpue_slope", "production_model", "tuned_vpa", "python"]
    catch: NotNegative | None = None
    gain: NotNegative = 1.0
    gain_down: NotNegative | None = None
    slope_years: Annotated[int, Field(ge=2, le=40)] = 10
    carry_over: Fraction = 0.7
    target_f: Positive = 0.05
    natural_mortality: Positive = 0.2
    rule: Rule = Rule()
    adults: AdultModel = AdultModel()
    inferred: Inferred = Inferred()
    tune: Tuning | None = None


class Statistics(Section):
    target_year: int | None = None
    interim_year: int | None = None
    base_year: int = 1980
    spans: Annotated[list[Annotated[int, Field(ge=1)]], Field(min_length=1)] = [5, 10, 20]
    risk_reference: Literal["unfished", "base_year", "start", "msy"] = "unfished"
    risk_threshold: Positive = 0.2
    risk_power: Positive = 1.0


class MseStudy(StudyFile):
    kind: Literal["mse"] = "mse"
    operating_model: str
    om_inputs: str = ""
    replicates: Annotated[int, Field(ge=2, le=200_000)] = 2000
    years: Annotated[int, Field(ge=2, le=100)] = 30
    seed: Count = 1
    schedule: Literal["current", "a", "b", "c"] = "current"
    least_change: NotNegative | None = None
    most_change: Positive | None = None
    tac: dict[str, NotNegative] = {}
    fixed_until: int | None = None
    split: ByFishery | None = None
    catch_multipliers: ByFishery | None = None
    process_error: bool = True
    monitoring: RealSeries = RealSeries()
    sampling: Sampling = Sampling()
    procedure: dict[str, Procedure] = {}
    trials: Literal["all"] | list[Trial] = []
    statistics: Statistics = Statistics()
