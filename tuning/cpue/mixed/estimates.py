"""What either method of fitting random intercepts returns."""

from dataclasses import dataclass

from tuning.cpue.distributions import Distribution
from vpa.arrays import Floats


@dataclass(frozen=True, eq=False)
class Estimates:
    coefficients: Floats
    covariance: Floats  # of the coefficients, with the sds taken as known
    sds: Floats  # by grouping
    effects: Floats  # the conditional mode of each level's intercept
    distribution: Distribution  # with its estimated shape
    deviance: float
    dispersion: float  # which scales the covariance
    log_likelihood: float  # with the intercepts integrated out
    converged: bool
