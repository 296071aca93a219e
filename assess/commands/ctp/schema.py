"""The keys of a Cape Town Procedure study. docs/cape-town-procedure.md describes each."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from assess.management.procedures.cape_town.rule import Rule
from assess.studies.keys import Count, File, Positive, Section, StudyFile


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


class PhiFromLengths(Section):
    mean_length: File
    sd_length: File
    year: int | None = None
    season: int = 2
    psi: Positive = 1.75


class MonitoringFiles(Section):
    cpue: File
    cpue_column: str | None = None
    rescale_cpue: bool = False
    gene_tagging: File
    pops: File
    hsps: File
    adult_ages: File | None = None
    ages_given_length: File | None = None
    phi: File | PhiFromLengths


class CtpStudy(MonitoringFiles, StudyFile):
    kind: Literal["ctp"] = "ctp"
    year: Annotated[int, Field(ge=1900, le=2200)]
    tac: Positive
    rule: Rule = Rule()
    adults: AdultModel = AdultModel()
    inferred: Inferred = Inferred()


def changed_keys(section: Section) -> list[str]:
    return [key for key, value in section if value != type(section).model_fields[key].default]
