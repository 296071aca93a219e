"""Running a comparison. Other commands may call only what is named here."""

from assess.commands.compare.inputs.sources import compare_study
from assess.commands.compare.run.comparison import run_compare

__all__ = ["compare_study", "run_compare"]
