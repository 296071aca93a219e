"""What every tuning method takes and returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Protocol

from tuning.index import Index
from vpa.arrays import Floats
from vpa.cohort.rules import CatchEquation
from vpa.stock import Stock, spawning_biomass

RUNAWAY_F = 3.0  # 95% of a cohort caught within one year


class Method(Protocol):
    """A way to get N and F from a stock and its indices. It holds settings, never data."""

    @property
    def catch_equation(self) -> CatchEquation: ...

    def fit(self, model: "Model", start: Mapping[str, float] | None = None) -> "Fit":
        """Fit the model; `start` holds a neighbouring fit's values when this is a refit."""
        ...


@dataclass(frozen=True, eq=False)
class Model:
    stock: Stock
    indices: tuple[Index, ...]
    method: Method

    def fit(self) -> "Fit":
        return self.method.fit(self)


@dataclass(frozen=True, eq=False)
class Fit:
    """Tables are years by ages, or indices by years. `numbers` has one more row: the survivors."""

    model: Model
    numbers: Floats
    f: Floats
    m: Floats
    predicted: Floats
    residuals: Floats
    precision: Floats  # the weight of each squared residual
    objective: float
    converged: bool
    message: str
    values: Mapping[str, float] = field(default_factory=dict)  # every named quantity, estimated or not
    estimated: tuple[str, ...] = ()
    at_bounds: tuple[str, ...] = ()
    settled: Model | None = None  # the model with its iterated weights and relations as they ended

    @property
    def spawning_biomass(self) -> Floats:
        return spawning_biomass(self.model.stock, self.numbers, self.f, self.m)

    @property
    def recruitment(self) -> Floats:
        return self.numbers[:-1, 0]

    @property
    def parameter_count(self) -> int:
        """Those searched for, and each q found in closed form."""
        used = (index for index, weights in zip(self.model.indices, self.precision, strict=True) if weights.any())
        return len(self.estimated) + sum(index.catchability != "parameter" for index in used)
