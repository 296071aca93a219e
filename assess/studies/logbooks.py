"""The keys that say how to read records of catch and effort. docs/logbooks.md describes each."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from assess.studies.keys import Count, File, Positive, Section, Span

SUMMED = ("effort", "catch", "bet", "yft")

Label = int | float | str
Range = Annotated[dict[Literal["from", "to"], Label], Field(min_length=1)]
Selection = dict[str, list[Label] | Range | Label]
Position = Literal["point", "centre", "south_west", "north_west", "south_east", "north_east", "nearest_origin"]


class Simulation(Section):
    seed: Count = 1
    sets: Annotated[int, Field(ge=100, le=5_000_000)] = 100_000
    years: Span = [1969, 2019]


class Records(Section):
    records: File | Simulation
    columns: dict[str, str | Annotated[list[str], Field(min_length=1)]] = {}
    select: Selection = {}
    exclude: Selection = {}
    years: Span | None = None
    blank_catch: Literal["refuse", "zero", "drop"] = "refuse"
    no_effort: Literal["refuse", "drop"] = "refuse"
    blank_terms: Literal["refuse", "drop"] = "refuse"
    effort_unit: Annotated[str, Field(min_length=1)] | None = None
    date_order: Literal["day_first", "month_first", "year_first"] | None = None
    position: Position | None = None
    square_size: Positive | None = None

    @model_validator(mode="after")
    def sums_of_catch_or_effort(self) -> Self:
        for name, headers in self.columns.items():
            if isinstance(headers, list) and name not in SUMMED:
                raise ValueError(f"columns.{name} must be one header; only {', '.join(SUMMED)} can be sums")
            if isinstance(headers, list) and len(set(headers)) < len(headers):
                raise ValueError(f"columns.{name} lists a header twice")
        return self
