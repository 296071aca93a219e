"""The keys of the Cape Town Procedure, with their adopted values. docs/cape-town-procedure.md describes each."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from assess.studies.keys import Count, NotNegative, Positive, Section, Span

Years = Annotated[int, Field(ge=1)]


class Rule(Section):
    """The adopted parameters (table 2), with the specification's symbols."""

    cpue_years: Years = 4  # τ cpue
    cpue_gain_rebuilding: NotNegative = 0.9  # w1
    cpue_gain_rebuilt: NotNegative = 0.005  # w2
    cpue_low: Positive = 0.45
    cpue_high: Positive = 1.42
    cpue_power_low: NotNegative = 1.0  # α1
    cpue_power_high: NotNegative = 1.0  # β1
    gene_tagging_years: Years = 5  # τ gt
    gene_tagging_low: Positive = 1e6
    gene_tagging_high: Positive = 2.6e6
    gene_tagging_power_low: NotNegative = 1.5  # α
    gene_tagging_power_high: NotNegative = 0.25  # β
    tro_years: Annotated[int, Field(ge=2)] = 3  # τ ck
    tro_gain_rebuilding: NotNegative = 1.25  # k1
    tro_gain_rebuilt: NotNegative = 0.05  # k2
    tro_target: Positive = 1.5  # γ
    tro_reference_years: Span = [2003, 2014]
    least_trend: float = 0.001  # λ min
    steepness: Positive = 20.0  # κ
    least_change: NotNegative = 100.0
    most_change: Positive = 3000.0


class AdultModel(Section):
    """The fixed values of the specification's adult model."""

    first_age: Annotated[int, Field(ge=1)] = 6
    last_age: Annotated[int, Field(le=100)] = 30
    ramp_age: int = 25
    recruitment_sd: Positive = 0.25
    recruitment_autocorrelation: Annotated[float, Field(gt=-1, lt=1)] = 0.5
    z_walk_sd: Positive = 0.15
    z_min: Positive = 0.05
    z_max: Positive = 0.4
    z_last_age: Positive = 0.5
    chi_mean: float = -1.38
    chi_sd: Positive = 0.2
    half_sibling_q: Positive = 1.0
    projection_years: Annotated[int, Field(ge=0, le=50)] = 4

    @model_validator(mode="after")
    def in_order(self) -> Self:
        if not (self.first_age <= self.ramp_age < self.last_age and self.z_min < self.z_max):
            raise ValueError("it needs first_age <= ramp_age < last_age, and z_min < z_max")
        return self


class Inferred(Section):
    """What the specification leaves open. Lags count back from the decision year."""

    cpue_lag: Count = 1
    gene_tagging_lag: Count = 2
    cohort_lag: Count = 5
    adult_lag: Count = 2
    first_year: Annotated[int, Field(ge=1900)] = 2002
    older_ages_from: Literal["first_recruits", "mean_recruitment"] = "first_recruits"
    young_parents: Literal["use_phi", "leave_out"] = "use_phi"
    same_cohort_half_siblings: bool = False
    half_sibling_detection: Annotated[float, Field(gt=0, le=1)] = 0.7467647  # π^η


class CapeTown(Section):
    """The procedure as it was adopted, where a study has no keys of its own for it."""

    rule: Rule = Rule()
    adults: AdultModel = AdultModel()
    inferred: Inferred = Inferred()
