"""The keys that hold an original assessment's estimates and printed tables."""

from assess.studies.keys import File, Positive, Section


class RecordedSection(Section):
    """What the original assessment reported."""

    parameters: dict[str, float] = {}
    estimates: File | None = None
    objective: float | None = None
    numbers: File | None = None
    fishing_mortality: File | None = None
    numbers_tolerance: Positive = 0.005
    f_tolerance: Positive = 0.001
    why_refit_differs: str = ""
