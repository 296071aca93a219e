"""What one part of an analysis adds to its result."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from assess.results.checks import Check


@dataclass(frozen=True)
class Findings:
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    checks: list[Check] = field(default_factory=list)
    summary: dict[str, Any] = field(default_factory=dict)
    sentences: list[str] = field(default_factory=list)  # of the answer

    def __add__(self, other: "Findings") -> "Findings":
        return Findings(
            self.tables | other.tables,
            self.checks + other.checks,
            self.summary | other.summary,
            self.sentences + other.sentences,
        )
