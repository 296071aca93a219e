"""What XSA, Laurec-Shepherd and separable VPA share: they work on the true ages, below any plus group."""

import numpy as np

from tuning.index import Index
from tuning.model import Model
from vpa.arrays import Floats
from vpa.errors import InputError
from vpa.stock import Stock


def true_ages(stock: Stock) -> int:
    """How many ages lie below the plus group."""
    return len(stock.ages) - 1 if stock.plus_group else len(stock.ages)


def why_unusable(index: Index, stock: Stock) -> str | None:
    """These methods calibrate the numbers at one true age, on the log scale. None if the index is of that kind."""
    if index.weight_at_age is not None:
        return "measures biomass"
    if index.ages[0] != index.ages[1]:
        return "counts several ages together"
    if index.ages[0] - stock.ages[0] >= true_ages(stock):
        return "counts the plus group"
    if index.pattern is not None:
        return "has a selectivity of its own"
    if index.residuals != "log":
        return "does not have log residuals"
    return None


def _in_use(model: Model) -> list[bool]:
    return [index.weight > 0 and why_unusable(index, model.stock) is None for index in model.indices]


def single_age_columns(model: Model, method: str) -> list[int]:
    """Each index's age. One that these methods cannot use gets no weight from `observed_logs`."""
    stock = model.stock
    weighted = [index for index in model.indices if index.weight > 0]
    if weighted and not any(_in_use(model)):
        raise InputError(
            f"{method} needs indices of numbers at one age below the plus group, with log residuals, and there is "
            f"none: {weighted[0].name} {why_unusable(weighted[0], stock)}. "
            "To use ADAPT, add --set model.method=adapt to the command."
        )
    columns = [stock.column(index.ages[0], f"The index {index.name}") for index in model.indices]
    return [min(column, true_ages(stock) - 1) for column in columns]


def observed_logs(model: Model, year_weights: Floats) -> tuple[Floats, Floats]:
    """ln index and its weight, by index and year."""
    shape = len(model.indices), len(year_weights)
    with np.errstate(divide="ignore", invalid="ignore"):
        logs = np.log([index.observed for index in model.indices]).reshape(shape)
    used = np.array(_in_use(model), dtype=bool).reshape(-1, 1)
    return logs, np.where(np.isfinite(logs) & used, year_weights, 0.0)


def with_plus_group_and_survivors(stock: Stock, numbers: Floats, f: Floats) -> tuple[Floats, Floats]:
    """Complete the true ages' tables. A plus group takes the oldest true age's F and M, as in FLXSA.

    In a year that caught none of that age, it takes the F of the oldest that was caught.
    """
    m = stock.natural_mortality
    if stock.plus_group:
        oldest_fished = np.where(f > 0, np.arange(f.shape[1]), 0).max(axis=1)
        plus_f = f[np.arange(len(f)), oldest_fished]
        z = plus_f + m[:, -2]
        with np.errstate(invalid="ignore", divide="ignore"):
            plus = np.where(stock.catch[:, -1] > 0, stock.catch[:, -1] * z / (plus_f * -np.expm1(-z)), 0)
        numbers, f = np.column_stack([numbers, plus]), np.column_stack([f, plus_f])
    left = numbers[-1] * np.exp(-f[-1] - m[-1])
    survivors = np.r_[np.nan, left[:-1]]
    if stock.plus_group:
        survivors[-1] += left[-1]
    return np.vstack([numbers, survivors]), f
