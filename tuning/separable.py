"""Separable VPA as a method: the last years are separable, and earlier ones are back-calculated from them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from tuning.adapt.method import Adapt
from tuning.adapt.parameters import Parameter
from tuning.legacy import true_ages, with_plus_group_and_survivors
from tuning.model import Fit, Model
from vpa.cohort.rules import CatchEquation, Rules, Terminal
from vpa.cohort.separable import TOLERANCE, Separated, separate
from vpa.errors import InputError
from vpa.stock import Stock


@dataclass(frozen=True)
class Separable:
    reference_age: int
    terminal_f: float
    terminal_selection: float = 1.0
    years: int = 6
    catch_equation: CatchEquation = "baranov"

    def separated(self, stock: Stock) -> Separated:
        reference, ages = stock.column(self.reference_age, "separable.reference_age"), true_ages(stock)
        if reference >= ages - 1 or self.years > len(stock.years):
            raise InputError(
                "separable.reference_age must be below the oldest true age, and its years within the catches."
            )
        catch, m = (table[-self.years :, :ages] for table in (stock.catch, stock.natural_mortality))
        for y, a in np.argwhere(catch == 0)[:1]:
            raise InputError(
                f"Separable VPA takes logarithms, and the catch at age {stock.ages[a]} in "
                f"{stock.years[y - self.years]} "
                "is 0. Set stock.zero_catch, or a younger plus_age."
            )
        return separate(catch, m, reference, self.terminal_f, self.terminal_selection)

    def fit(self, model: Model, start: Mapping[str, float] | None = None) -> Fit:
        stock, block = model.stock, self.separated(model.stock)
        numbers, f, before, ages = block.numbers, block.f, len(stock.years) - self.years, true_ages(stock)
        if before and block.change <= TOLERANCE:
            # The block's first year joins on as the last year of a conventional VPA, whose own values there go unused.
            earlier = stock.during(slice(0, before + 1))
            terminal = {int(age): Terminal("f", f[0, a]) for a, age in enumerate(stock.ages[:ages])}
            ratio = {"f_ratio": Parameter(block.selectivity[-1] / block.selectivity[-2])}
            joined = Model(
                _with_last_catch(earlier, block), (), Adapt(Rules(terminal, oldest="mean_f"), False, parameters=ratio)
            ).fit()
            numbers, f = np.vstack([joined.numbers[:before, :ages], numbers]), np.vstack([joined.f[:before, :ages], f])
        elif before:
            numbers, f = (np.vstack([np.full((before, ages), np.nan), table]) for table in (numbers, f))
        nothing = np.full((len(model.indices), len(stock.years)), np.nan)
        values = {f"selectivity_{age}": float(value) for age, value in zip(stock.ages, block.selectivity, strict=False)}
        message = f"In the last sweep the effects changed by a share of {block.change:.1g}."
        tables = *with_plus_group_and_survivors(stock, numbers, f), stock.natural_mortality
        return Fit(
            model,
            *tables,
            nothing,
            nothing,
            np.zeros(nothing.shape),
            float((block.residuals**2).sum()),
            block.change <= TOLERANCE,
            message,
            values,
        )


def _with_last_catch(stock: Stock, block: Separated) -> Stock:
    """The stock with the block's fitted catch in its last year, so that F there gives the block's N."""
    catch, z = stock.catch.copy(), block.f[0] + stock.natural_mortality[-1, : block.f.shape[1]]
    catch[-1, : len(z)] = block.numbers[0] * block.f[0] / z * -np.expm1(-z)
    return replace(stock, catch=catch)
