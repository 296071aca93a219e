"""Running a comparison. Other commands may call only what is named here."""

from assess.commands.compare.run.comparison import compare_study, run_compare

__all__ = ["compare_study", "run_compare"]
