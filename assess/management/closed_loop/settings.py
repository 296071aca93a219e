"""The settings of the closed loop. docs/mse.md describes each."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class SamplingSettings:
    """What is sampled each year."""

    released: float  # for gene tagging
    scanned: float
    extra_scanned: float  # when there are under `fewest_matches`
    fewest_matches: int
    juveniles: float  # genotyped for close kin
    adults: float
    aged: list[float]  # by fishery
    cpue_sd: float | None  # None is each cell's own
    aerial_sd: float


@dataclass(frozen=True)
class StatisticsSettings:
    target: float  # of rebuilding, as a share of the unfished spawning output
    target_year: int | None
    interim_year: int | None
    base_year: int
    spans: list[int]
    risk_reference: Literal["unfished", "base_year", "start", "msy"]
    risk_threshold: float
    risk_power: float


@dataclass(frozen=True)
class LoopSettings:
    replicates: int
    seed: int
    split: list[float] | None  # of the TAC among the fisheries; None is the CCSBT's
    catch_multipliers: list[float] | None  # true over reported catch; None is the model's
    process_error: bool
    sampling: SamplingSettings
    statistics: StatisticsSettings
