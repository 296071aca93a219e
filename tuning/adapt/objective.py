"""ADAPT's objective as a vector of residuals and their exact Jacobian: the one model that every fit runs."""

import math
from typing import NamedTuple

import numpy as np

from tuning.adapt.abundance import Coverage, log_abundance
from tuning.adapt.index_fit import (
    PARAMETER,
    Observations,
    log_catchability,
    residuals,
    scaled_variance,
    variance_factor,
)
from tuning.adapt.penalties import Penalties, deviations
from vpa.arrays import Flags, Floats, Integers
from vpa.cohort.cells import Cohorts
from vpa.cohort.cohort_pass import run_cohorts
from vpa.cohort.layout import Layout
from vpa.compiled import kernel, kernel_part, kernel_step

# Added to each ln σ so that their sum is positive and can be written as a square.
LOG_SIGMA_SHIFT = 40.0


class Problem(NamedTuple):
    """Everything that the objective reads.

    `values` holds the cohort pass's values and then b, q and the variance scaler of each index.
    `column` gives the search coordinate behind each value, or -1 for a fixed one.
    """

    layout: Layout
    coverage: Coverage
    observations: Observations
    values: Floats
    column: Integers
    logged: Flags  # whether the coordinate is the value's logarithm
    likelihood: bool
    penalties: Penalties


class Evaluation(NamedTuple):
    objective: float
    rows: Floats  # their sum of squares is the objective; for a likelihood, twice it plus a constant
    jacobian: Floats
    values: Floats
    numbers: Floats
    f: Floats
    m: Floats
    log_predicted: Floats
    residuals: Floats
    precision: Floats


@kernel
def evaluate(problem: Problem, x: Floats, every_year: bool, softness: float) -> Evaluation:
    """The model at search coordinates `x`. Indices are predicted only where needed, unless `every_year`."""
    values, seeds = _place(problem, x)
    t = run_cohorts(problem.layout, values, seeds, softness)
    o = problem.observations
    indices, years = o.observed.shape
    first_b = 2 * t.f.shape[1] + years + 1
    used = np.count_nonzero(o.weight)
    k = problem.penalties
    penalised, d_penalised, log_sds = deviations(k, t, problem.layout.plus_group, values, seeds, softness)
    rows = np.zeros(used + len(penalised) + len(k.ridge_slots) + 1 + indices)
    jacobian = np.zeros((len(rows), len(x)))
    log_predicted = np.full((indices, years), np.nan)
    errors, precision = np.full((indices, years), np.nan), np.zeros((indices, years))
    log_sigmas, d_log_sigmas, total_weight, row = 0.0, np.zeros(len(x)), 0.0, 0
    for i in range(indices):
        b, q, scale = first_b + i, first_b + indices + i, first_b + 2 * indices + i
        if not o.in_mean[i].any():
            continue
        log_p, d_log_p = _predict(problem, t, i, values, seeds, (b, q, scale), every_year, softness)
        error, d_error = residuals(o, i, log_p, d_log_p)
        factor, d_factor = variance_factor(o, i, error, d_error)
        curvature = 0.0
        for y in range(years):
            log_predicted[i, y], errors[i, y] = log_p[y], error[y]
            if not o.weight[i, y] > 0:
                continue
            variance, by_variance, by_scale = scaled_variance(factor * o.variance[i, y], values[scale], o.adds_scale)
            precision[i, y] = o.weight[i, y] / variance
            root = math.sqrt(precision[i, y])
            rows[row] = root * error[y]
            for p in range(len(x)):
                d_log_sigma = (by_variance * o.variance[i, y] * d_factor[p] + by_scale * seeds[scale, p]) / 2
                jacobian[row, p] = root * d_error[y, p] - rows[row] * d_log_sigma
                d_log_sigmas[p] += o.weight[i, y] * d_log_sigma
            log_sigmas += o.weight[i, y] * math.log(variance) / 2
            total_weight += o.weight[i, y]
            curvature += o.weight[i, y] * (by_scale / 2) ** 2
            row += 1
        # Squared residuals show Marquardt only half of the curvature in ln σ. This row, whose own
        # residual is zero, supplies the rest; without it every step in a scaler is twice too long.
        for p in range(len(x)):
            jacobian[len(rows) - 1 - i, p] = math.sqrt(curvature) * seeds[scale, p]
    for j in range(len(penalised)):
        rows[row + j] = penalised[j]
        for p in range(len(x)):
            jacobian[row + j, p] = d_penalised[j, p]
    row, objective = row + len(penalised), 0.0
    for j in range(row):
        objective += rows[j] ** 2
    if problem.likelihood:
        objective = objective / 2 + log_sigmas + log_sds
        rows[row] = math.sqrt(2 * (log_sigmas + LOG_SIGMA_SHIFT * total_weight) + 1)
        for p in range(len(x)):
            jacobian[row, p] = d_log_sigmas[p] / rows[row]
    if k.ridge > 0:
        objective = (1 - k.ridge) * objective + _add_ridge(problem, values, seeds, rows, jacobian, row + 1)
    return Evaluation(objective, rows, jacobian, values, t.numbers, t.f, t.m, log_predicted, errors, precision)


@kernel_step
def _add_ridge(problem: Problem, values: Floats, seeds: Floats, rows: Floats, jacobian: Floats, first: int) -> float:
    """Scale the rows by √(1 - λ), and add those for λ Σ F², which is returned."""
    ridge, total = problem.penalties.ridge, 0.0
    for j in range(len(rows)):
        rows[j] *= math.sqrt(1 - ridge)
        for p in range(len(jacobian[j])):
            jacobian[j, p] *= math.sqrt(1 - ridge)
    root = math.sqrt(2 * ridge if problem.likelihood else ridge)
    for j, slot in enumerate(problem.penalties.ridge_slots):
        rows[first + j] = root * values[slot]
        total += ridge * values[slot] ** 2
        for p in range(len(jacobian[j])):
            jacobian[first + j, p] = root * seeds[slot, p]
    return total


@kernel_part
def _place(problem: Problem, x: Floats) -> tuple[Floats, Floats]:
    """Every value of the model, and its derivatives by the search coordinates."""
    values, seeds = problem.values.copy(), np.zeros((len(problem.values), len(x)))
    for k in range(len(values)):
        p = problem.column[k]
        if p >= 0:
            values[k] = math.exp(x[p]) if problem.logged[k] else x[p]
            seeds[k, p] = values[k] if problem.logged[k] else 1.0
    return values, seeds


@kernel_part
def _predict(
    problem: Problem,
    t: Cohorts,
    i: int,
    values: Floats,
    seeds: Floats,
    slots: tuple[int, int, int],
    every_year: bool,
    softness: float,
) -> tuple[Floats, Floats]:
    """ln(q X^b) and its derivatives. A closed-form q is written into `values`."""
    b, q, scale = slots
    o = problem.observations
    wanted = np.ones(o.in_mean.shape[1], dtype=np.bool_) if every_year else o.in_mean[i]
    log_p, d_log_p = log_abundance(t, problem.coverage, i, wanted, softness)
    for y in range(len(wanted)):
        if wanted[y]:
            for p in range(seeds.shape[1]):
                d_log_p[y, p] = values[b] * d_log_p[y, p] + seeds[b, p] * log_p[y]
            log_p[y] *= values[b]
    if o.catchability[i] == PARAMETER:
        log_q, d_log_q = math.log(values[q]), seeds[q].copy()
        for p in range(len(d_log_q)):
            d_log_q[p] /= values[q]
    else:
        log_q, d_log_q = log_catchability(o, i, log_p, d_log_p, values[scale], seeds[scale])
        values[q] = math.exp(log_q)
    for y in range(len(wanted)):
        if wanted[y]:
            log_p[y] += log_q
            for p in range(len(d_log_q)):
                d_log_p[y, p] += d_log_q[p]
    return log_p, d_log_p
