"""The keys of a standardisation, which `cpue` and `vpa` share. docs/cpue.md describes each."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from assess.studies.keys import Ages, File, NotNegative, Positive, Section
from assess.studies.logbooks import Records

Family = Literal["lognormal", "delta_lognormal", "delta_gamma", "presence", "poisson", "negative_binomial", "tweedie"]
Power = Annotated[float, Field(gt=1, lt=2)]


class AgeGroup(Section):
    """The share of each record's catch that the fleet's sliced samples give to these ages."""

    ages: Ages
    fleet: str


class Chain(Section):
    """The CCSBT's chain."""

    model: Literal[1, 5, 6] = 1
    level: Literal["cell", "set"] = "cell"
    first_year: int = 1986
    core_vessels: bool = True
    core_top: Annotated[int, Field(ge=1)] = 52
    core_years: Annotated[int, Field(ge=1)] = 3
    rtmp: File | None = None
    historical: Literal["model_5", "none"] | File = "model_5"
    historical_last_year: int = 2008
    overcatch: bool = True
    monitoring: bool = True


class OtherModel(Section):
    """A model to compare with the study's own, whose settings it takes where it has none."""

    family: Family | None = None
    formula: str | None = None
    tweedie_power: Power | None = None


class Cpue(Records):
    preset: Literal["sbt_1990", "ccsbt"] | None = None
    formula: str | None = None
    family: Family = "lognormal"
    tweedie_power: Power | None = None
    compare: list[Family | OtherModel] = []
    per_effort: Positive | None = None
    constant: NotNegative | None = None
    constant_share: NotNegative = 0.1
    groups: dict[str, list[str] | AgeGroup] = {}
    empty_cells: Literal["refuse", "additive"] = "refuse"
    solver: Literal["auto", "statsmodels", "sparse"] = "auto"
    ccsbt: Chain | None = None

    @model_validator(mode="after")
    def one_model(self) -> Self:
        if (self.preset is None) == (self.formula is None):
            raise ValueError("give either a formula (--terms) or a preset")
        if self.preset == "ccsbt" and (self.groups or self.family != "lognormal" or self.per_effort or self.constant):
            raise ValueError("the ccsbt preset fixes groups, family, per_effort and constant")
        if self.preset == "ccsbt" and self.compare:
            raise ValueError("the ccsbt preset has one model, so compare needs a formula in its place")
        if self.ccsbt and self.preset != "ccsbt":
            raise ValueError('[ccsbt] needs preset = "ccsbt"')
        return self
