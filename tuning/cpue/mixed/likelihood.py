"""The likelihood with the intercepts integrated out by Laplace's approximation, and its gradient.

The gradient allows for the movement of the intercepts' mode, as in Skaug and Fournier (2006).
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.special import expit, logit

from tuning.cpue.distributions import THETAS, Distribution
from tuning.cpue.mixed.equations import Equations, Intercepts, weighted_products
from tuning.cpue.tweedie import POWERS
from vpa.arrays import Floats

STEP = 1e-4  # of central differences, on a log or logit scale


@dataclass(frozen=True)
class Errors:
    """The distribution of a record about its mean. Its free parameters are on a log or logit scale."""

    distribution: Distribution
    scale: float
    estimates_shape: bool

    def free(self) -> Floats:
        values = []
        if self.distribution.has_scale:
            values.append(np.log(self.scale))
        if self.estimates_shape and self.distribution.name == "tweedie":
            values.append(logit(self.distribution.power - 1))
        elif self.estimates_shape:
            values.append(np.log(self.distribution.theta))
        return np.array(values)

    def limits(self) -> tuple[Floats, Floats]:
        """Of the free parameters. Those of θ and the power are the same as without random intercepts."""
        lowest = self.free() - 10
        highest = self.free() + 10
        if self.estimates_shape and self.distribution.name == "tweedie":
            lowest[-1], highest[-1] = logit(np.array(POWERS) - 1)
        elif self.estimates_shape:
            lowest[-1], highest[-1] = np.log(THETAS)
        return lowest, highest

    def at(self, free: Floats) -> "Errors":
        name = self.distribution.name
        scale = float(np.exp(free[0])) if self.distribution.has_scale else self.scale
        if not self.estimates_shape:
            return Errors(self.distribution, scale, False)
        shape = 1 + expit(free[-1]) if name == "tweedie" else np.exp(free[-1])
        return Errors(Distribution(name, float(shape)), scale, True)

    def nudged(self, step: float) -> list[tuple["Errors", "Errors"]]:
        """A step above and a step below, for each free parameter."""
        free = self.free()
        return [(self.at(free + move), self.at(free - move)) for move in step * np.eye(len(free))]

    def slopes(self, response: Floats, linear: Floats) -> tuple[Floats, Floats]:
        """Each record's score and curvature in its linear predictor."""
        score, curvature = self.distribution.slopes(response, linear)
        return score / self.scale, curvature / self.scale

    def log_likelihood(self, response: Floats, linear: Floats) -> float:
        return self.distribution.log_likelihood(response, linear, self.scale)


class Parameters(NamedTuple):
    coefficients: Floats
    sds: Floats
    errors: Errors


class Mode(NamedTuple):
    """The likeliest intercepts, given the parameters."""

    effects: Floats
    linear: Floats
    equations: Equations


@dataclass(frozen=True, eq=False)
class Likelihood:
    matrix: sparse.csr_array
    response: Floats
    offset: Floats
    intercepts: Intercepts

    def mode(self, parameters: Parameters, effects: Floats) -> Mode:
        """Newton's method from `effects`, with each step halved until it is an improvement."""
        coefficients, sds, errors = parameters
        random = self.intercepts.matrix
        penalties = self.intercepts.penalties(sds)
        fixed = self.offset + self.matrix @ coefficients

        def loss(trial: Floats) -> float:
            deviance = errors.distribution.deviances(self.response, fixed + random @ trial).sum()
            return float(deviance / errors.scale + penalties @ trial**2)

        for _ in range(100):
            linear = fixed + random @ effects
            score, curvature = errors.slopes(self.response, linear)
            mode = Mode(effects, linear, Equations(weighted_products(random, curvature, random), self.intercepts, sds))
            gradient = random.T @ score - penalties * effects
            step = mode.equations.solve(gradient)
            if np.abs(step).max() < 1e-9:
                break
            if np.abs(step).max() > 0.1:  # a shorter step is safe, and its gain may be lost in rounding
                step /= max(np.abs(step).max() / 3, 1)
                before = loss(effects)
                while loss(effects + step) > before:
                    step /= 2
            effects = effects + step
        return mode

    def value(self, parameters: Parameters, mode: Mode) -> float:
        penalties = self.intercepts.penalties(parameters.sds)
        of_intercepts = np.log(penalties).sum() - penalties @ mode.effects**2 - mode.equations.log_determinant
        return parameters.errors.log_likelihood(self.response, mode.linear) + float(of_intercepts) / 2

    def gradient(self, parameters: Parameters, mode: Mode) -> Floats:
        """In the coefficients, the sds, and the errors' free parameters."""
        _, sds, errors = parameters
        intercepts = self.intercepts
        variances = mode.equations.record_variances()
        score, curvature = errors.slopes(self.response, mode.linear)
        _, above = errors.slopes(self.response, mode.linear + STEP)
        _, below = errors.slopes(self.response, mode.linear - STEP)
        # The slope of minus half the log determinant in each linear predictor, and what it does through the mode.
        skew = -variances * (above - below) / (4 * STEP)
        shift = mode.equations.solve(intercepts.matrix.T @ skew)
        record_shift = intercepts.matrix @ shift

        def first_order(trial: Errors) -> float:
            trial_score, trial_curvature = trial.slopes(self.response, mode.linear)
            through_mode = record_shift @ trial_score - variances @ trial_curvature / 2
            return trial.log_likelihood(self.response, mode.linear) + float(through_mode)

        in_coefficients = self.matrix.T @ (score + skew - curvature * record_shift)
        spread = intercepts.totals(mode.effects**2 + mode.equations.variances + 2 * shift * mode.effects)
        in_sds = (spread / sds**2 - intercepts.sizes) / sds
        in_errors = [(first_order(up) - first_order(down)) / (2 * STEP) for up, down in errors.nudged(STEP)]
        return np.concatenate([in_coefficients, in_sds, in_errors])
