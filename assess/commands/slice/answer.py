"""What a slicing result says."""

from typing import Any

import pandas as pd

from assess.commands.slice.schema import SliceStudy
from vpa.catch_at_age.fleets import CatchAtAge

METHODS = {
    "slicing": "slicing",
    "probabilistic": "the probabilistic method",
    "forward_key": "a forward age-length key",
    "inverse_key": "an inverse age-length key",
}


def summary_of(settings: SliceStudy, catch: CatchAtAge, fleet_totals: pd.DataFrame) -> dict[str, Any]:
    numbers = fleet_totals["numbers"].sum()
    first_age, last_age = settings.ages
    answer = (
        f"{numbers:,.0f} fish caught in {catch.years[0]}-{catch.years[-1]} are assigned to ages "
        f"{first_age}-{last_age}+ by {METHODS[settings.method]}. "
        f"Strata that borrow a sample: {len(catch.substitutions)}."
    )
    return {
        "answer": answer,
        "notes": [*settings.notes, *catch.notes, "The first age includes younger fish, and the last is a plus group."],
        "numbers": numbers,
        "substitutions": len(catch.substitutions),
    }
