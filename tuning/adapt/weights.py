"""Weights for indices and years: appendix 1 of Miyabe (1991), after Conser and Powers (1990)."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from tuning.model import Fit, Model
from vpa.arrays import Floats
from vpa.errors import InputError


def with_weights(model: Model, weights: Floats) -> Model:
    indices = tuple(replace(index, weight=float(w)) for index, w in zip(model.indices, weights, strict=True))
    return replace(model, indices=indices)


def sums_of_squares(fit: Fit) -> Floats:
    """Each index's weighted sum of squares."""
    return np.where(fit.precision > 0, fit.precision * fit.residuals**2, 0).sum(axis=1)


def single_index_weights(model: Model, fit_alone: Callable[[Model], tuple[Fit, int]]) -> Floats:
    """Inverse mean squared errors from tuning to each index alone, scaled to sum to 1.

    `fit_alone` also returns how many parameters that one index determined.
    """
    weights = np.zeros(len(model.indices))
    for i, index in enumerate(model.indices):
        if index.weight > 0 and index.has_value.any():
            fit, determined = fit_alone(with_weights(model, np.eye(1, len(weights), i)[0]))
            freedom = int(np.count_nonzero(fit.precision[i])) - determined
            weights[i] = _inverse_variance(index.name, freedom, sums_of_squares(fit)[i], "single_index")
    return weights / weights.sum()


def partial_variance_weights(fit: Fit) -> Floats:
    """The next round of weights: each index has its observations less an equal share of the parameters."""
    counts = np.count_nonzero(fit.precision, axis=1)
    squares = sums_of_squares(fit)
    weights = np.zeros(len(counts))
    for i in np.flatnonzero(counts):
        index = fit.model.indices[i]
        freedom = counts[i] - fit.unpenalised_count / np.count_nonzero(counts)
        weights[i] = _inverse_variance(index.name, freedom, squares[i] / index.weight, "iterative")
    return weights / weights.sum()


def _inverse_variance(name: str, freedom: float, squares: float, weighting: str) -> float:
    if not (freedom > 0 and squares > 1e-20):
        raise InputError(
            f"The index {name} is fitted exactly, or has no degrees of freedom left, so {weighting} weighting "
            "cannot estimate its variance. Estimate fewer parameters, or give the weights."
        )
    return freedom / squares
