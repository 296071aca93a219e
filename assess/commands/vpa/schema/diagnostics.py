"""The keys of a VPA study's diagnostics and sensitivities. docs/diagnostics.md describes each."""

from typing import Annotated, Any, Literal

from pydantic import Field

from assess.studies.keys import Count, NotNegative, Positive, Section
from tuning.model import RUNAWAY_F
from tuning.refits.retrospective import FEWEST_VALUES
from vpa.recruitment import Form

Replicates = Annotated[int, Field(ge=0, le=100_000)]


class RunSection(Section):
    """[run]: what the command line's options set."""

    replay: bool = False
    bootstrap: Replicates | None = None
    retro: Annotated[int, Field(ge=0, le=100)] | None = None
    diagnose: bool = False
    seed: Count = 1
    runaway_f: Positive = RUNAWAY_F
    write_lowestoft: bool = False


class BootstrapSection(Section):
    kind: Literal["residual", "parametric"] = "residual"
    inflate: bool = True
    catch_cv: NotNegative = 0.0
    level: Annotated[float, Field(gt=0, lt=1)] = 0.9


class DiagnosticsSection(Section):
    jitter: Replicates = 30
    jitter_sd: Positive = 0.5
    keep_lags: bool = False
    fewest_values: Annotated[int, Field(ge=1)] = FEWEST_VALUES
    profiles: dict[str, list[float]] = {}


class SensitivitySection(Section):
    """[sensitivity]: the levels of each factor, and under `settings` those of any study key."""

    design: Literal["singly", "grid"] = "singly"
    catch: list[Positive] = []
    recent_catch: list[Positive] = []
    growth_k: list[Positive] = []
    exponent: list[float | Literal["shared"]] = []
    natural_mortality: list[Positive] = []
    stock_recruit: list[Form] = []
    oldest_rule: list[Literal["ratio", "mean_f", "pooled", "heincke"]] = []
    f_ratio: list[Positive] = []
    plus_age: list[int] = []
    weighting: list[Literal["equal", "single_index", "iterative"]] = []
    settings: dict[str, list[Any]] = {}
