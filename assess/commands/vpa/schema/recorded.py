"""The keys that hold an original assessment's estimates and printed tables."""

from assess.studies.keys import File, Positive, Section


class RecordedSection(Section):
    """What the original assessment reported."""

    parameters: dict[str, float] = {}
    estimates: File | None = None
    objective: float | None = None
    peel_objectives: list[float] = []  # of the retrospective, from peel 1
    same_model: bool = True  # false for the results of another or an unknown method, which no check judges
    numbers: File | None = None
    fishing_mortality: File | None = None
    numbers_tolerance: Positive = 0.005
    f_tolerance: Positive = 0.001
    why_refit_differs: str = ""
