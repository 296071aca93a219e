"""Random intercepts: REML for the normal models, and Laplace's approximation for the others."""

from tuning.cpue.mixed.fit import fit_mixed
from tuning.cpue.mixed.groupings import level_codes

__all__ = ["fit_mixed", "level_codes"]
