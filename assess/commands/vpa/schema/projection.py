"""The keys of a VPA study's reference points and projections. docs/diagnostics.md describes each."""

from typing import Annotated, Literal

from pydantic import Field

from assess.commands.vpa.schema.diagnostics import Replicates
from assess.studies.keys import NotNegative, Section, Span
from vpa.recruitment import Form


class ProjectionSection(Section):
    years: Annotated[int, Field(ge=1, le=200)] = 20
    catch: list[NotNegative] = []
    f_multiplier: list[NotNegative] = []
    fleet_catch: list[dict[str, NotNegative]] = []
    recent_years: Annotated[int, Field(ge=1)] = 3
    stock_recruit: Form | None = None
    stock_recruit_years: Span | None = None
    replicates: Replicates = 500
    start: Literal["best_fit", "bootstrap"] | None = None
