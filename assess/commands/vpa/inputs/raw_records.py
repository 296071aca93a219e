"""A VPA's catch at age and indices, where its study names size samples and logbooks instead."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import pandas as pd

from assess.commands.vpa.schema import VpaStudy
from assess.results.checks import Check
from assess.studies.study import Study

if TYPE_CHECKING:
    from assess.commands.slice.run import CatchAtAge


@dataclass(frozen=True, eq=False)
class Prepared:
    """What was made from the raw records. It is empty for a study that names none."""

    sliced: "CatchAtAge | None" = None
    series: dict[str, pd.DataFrame] = field(default_factory=dict)  # of each [cpue.NAME]
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)  # what was borrowed, filled or filtered on the way
    notes: list[str] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)  # notes that the terminal shows too


def prepare(study: Study, settings: VpaStudy) -> Prepared:
    prepared = Prepared()
    if settings.slice:
        from assess.commands.slice.run import catch_at_age, sample_checks

        sliced = catch_at_age(study, settings.slice)
        note = f"Catch at age is from size samples. Strata that borrow a sample: {len(sliced.substitutions)}."
        prepared = Prepared(sliced, tables={"substitutions": sliced.substitutions}, notes=[note, *sliced.notes])
        prepared.checks.extend(sample_checks(sliced))
    filters = []
    for name, section in settings.cpue.items():
        from assess.commands.cpue.run import standardised

        found = standardised(study, section, prepared.sliced)
        prepared.series[name] = found.series
        filters.append(found.filters.assign(cpue=name))
        prepared.notes.append(f"{name} is standardised from logbooks. Empty cells filled: {len(found.filled)}.")
        prepared.notes.extend(found.notes)
    if filters:
        prepared.tables["cpue_filters"] = pd.concat(filters)
    return prepared
