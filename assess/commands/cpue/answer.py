"""What a CPUE result says."""

from typing import Any

import numpy as np
import pandas as pd

from assess.commands.cpue.schema import CpueStudy
from assess.studies.cpue import Cpue
from tuning.cpue.series import UNGROUPED, Standardised


def summary_of(settings: CpueStudy, found: Standardised) -> dict[str, Any]:
    summary = {
        "answer": " ".join(_change(name, index) for name, index in found.indices.items()),
        "notes": [*settings.notes, *found.notes],
        "records": len(found.records),
        "unit": found.unit,
        "constant": {name: fit.constant for name, fit in found.fits.items()},
    }
    if found.truth is not None:
        summary["label"] = settings.label or "Simulated logbooks"
    return summary


def unit_of(settings: Cpue, per_effort: float, effort: str) -> str:
    if settings.preset:
        return "mean = 1"
    return f"per {per_effort:g} {effort}"


def chain_notes(logbook_correction: float | None, is_calibrated: bool) -> list[str]:
    notes = []
    if logbook_correction is not None:
        notes.append(
            f"The latest year is multiplied by {logbook_correction:.4f}, the recent ratio of logbook to RTMP CPUE."
        )
    if not is_calibrated:
        notes.append("The series is not calibrated to a historical one, so it is not on the procedure's scale.")
    return notes


def _change(group: str, index: pd.DataFrame) -> str:
    """The last year against the first."""
    first, last = index.iloc[0], index.iloc[-1]
    with np.errstate(divide="ignore", invalid="ignore"):
        change = last / first
    subject = "The standardised index" if group == UNGROUPED else f"The standardised index of {group}"
    sentence = f"{subject} in {last['year']:.0f} is {change['index']:.3g} of that in {first['year']:.0f}"
    if np.isfinite(change["nominal"]):
        sentence += f"; nominal CPUE is {change['nominal']:.3g}"
    return sentence + "."
