"""The settings that every cell of the grid shares. docs/operating-model.md describes each."""

from dataclasses import dataclass
from typing import Literal

from assess.management.operating_model.close_kin import KinWindows


@dataclass(frozen=True)
class SelectivitySettings:
    ages: list[int]  # the first and last that are estimated
    zero_above: bool
    changes: list[int]
    then_every: int  # years between changes after the last one listed; 0 for no more
    change_sd: float
    smoothness_sd: float


@dataclass(frozen=True)
class CpueSettings:
    """Equation 1 of attachment 5 of CCSBT (2005)."""

    drift: float
    selectivity_power: float  # ψ
    beta: float
    gamma: float
    effort_year: int
    least_sd: float
    fleet_lengths: bool  # whether CPUE has a selectivity of its own, fitted to its fleet's lengths


@dataclass(frozen=True)
class AerialSettings:
    selectivity: list[float]  # at ages 2-4
    process_sd: float


@dataclass(frozen=True)
class TrollingSettings:
    process_sd: float


@dataclass(frozen=True)
class OmSettings:
    sample_sizes_are: Literal["sqrt", "original"]
    mortality: Literal["two_point", "four_point"]
    spawning: Literal["biomass_10_plus", "reproductive_output"]
    recruitment_sd: float
    capacity_shift_year: int | None
    surface_harvest_limit: float
    half_sibling_detection: float
    tag_sd: float
    cpue: CpueSettings
    aerial: AerialSettings
    trolling: TrollingSettings
    selectivity: dict[str, SelectivitySettings]  # by fishery
    kin_windows: KinWindows


@dataclass(frozen=True)
class ProjectionSettings:
    """What a projection needs to know of how the model was conditioned."""

    recruitment_sd: float
    half_sibling_detection: float
    longline_ages: list[int]  # the first and last whose selectivity was estimated
    cpue_drift: float
    cpue_selectivity_power: float
    cpue_least_sd: float
    has_unaccounted_catch: bool
    aerial_selectivity: list[float]  # at ages 2-4; empty in a model from before the survey could be used
