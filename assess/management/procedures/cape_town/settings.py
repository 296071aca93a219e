"""The settings of the Cape Town Procedure. Their adopted values are the defaults of a study's keys."""

from dataclasses import dataclass
from typing import Literal

from assess.management.operating_model.close_kin import KinWindows


@dataclass(frozen=True)
class RuleSettings:
    """Table 2 of CCSBT (2020), with its symbols."""

    cpue_years: int  # τ cpue
    cpue_gain_rebuilding: float  # w1
    cpue_gain_rebuilt: float  # w2
    cpue_low: float
    cpue_high: float
    cpue_power_low: float  # α1
    cpue_power_high: float  # β1
    gene_tagging_years: int  # τ gt
    gene_tagging_low: float
    gene_tagging_high: float
    gene_tagging_power_low: float  # α
    gene_tagging_power_high: float  # β
    tro_years: int  # τ ck
    tro_gain_rebuilding: float  # k1
    tro_gain_rebuilt: float  # k2
    tro_target: float  # γ
    tro_reference_years: list[int]
    least_trend: float  # λ min
    steepness: float  # κ
    least_change: float
    most_change: float


@dataclass(frozen=True)
class AdultSettings:
    """The fixed values of the adult model."""

    first_age: int
    last_age: int
    ramp_age: int
    recruitment_sd: float
    recruitment_autocorrelation: float
    z_walk_sd: float
    z_min: float
    z_max: float
    z_last_age: float
    chi_mean: float
    chi_sd: float
    half_sibling_q: float
    projection_years: int


@dataclass(frozen=True)
class InferredSettings(KinWindows):
    """What the specification leaves open. Lags count back from the decision year."""

    cpue_lag: int
    gene_tagging_lag: int
    older_ages_from: Literal["first_recruits", "mean_recruitment"]
    half_sibling_detection: float  # π^η


@dataclass(frozen=True)
class CapeTownSettings:
    rule: RuleSettings
    adults: AdultSettings
    inferred: InferredSettings
