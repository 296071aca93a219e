"""Separable VPA as a method: the last years are separable, and earlier ones are back-calculated from them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from tuning.adapt.method import Adapt
from tuning.adapt.parameters import Parameter
from tuning.model import Fit, Model
from tuning.true_ages import true_ages, with_plus_group_and_survivors
from vpa.arrays import Floats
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
        reference = stock.column(self.reference_age, "separable.reference_age")
        ages = true_ages(stock)
        if reference >= ages - 1 or self.years > len(stock.years):
            raise InputError(
                "separable.reference_age must be below the oldest true age, and its years within the catches."
            )
        catch, m = (table[-self.years :, :ages] for table in (stock.catch, stock.natural_mortality))
        if (catch == 0).any():
            y, a = np.argwhere(catch == 0)[0]
            raise InputError(
                f"Separable VPA takes logarithms, and the catch at age {stock.ages[a]} in "
                f"{stock.years[y - self.years]} is 0. Supply it if it is unknown; if it truly was 0, "
                "set stock.zero_catch or a younger plus_age."
            )
        return separate(catch, m, reference, self.terminal_f, self.terminal_selection)

    def fit(self, model: Model, start: Mapping[str, float] | None = None) -> Fit:
        stock = model.stock
        block = self.separated(stock)
        earlier_numbers, earlier_f = _years_before(stock, block)
        numbers = np.vstack([earlier_numbers, block.numbers])
        f = np.vstack([earlier_f, block.f])
        numbers, f = with_plus_group_and_survivors(stock, numbers, f)
        nothing = np.full((len(model.indices), len(stock.years)), np.nan)
        values = {f"selectivity_{age}": float(value) for age, value in zip(stock.ages, block.selectivity, strict=False)}
        return Fit(
            model=model,
            numbers=numbers,
            f=f,
            m=stock.natural_mortality,
            predicted=nothing,
            residuals=nothing,
            precision=np.zeros(nothing.shape),
            objective=float((block.residuals**2).sum()),
            converged=block.change <= TOLERANCE,
            message=f"In the last sweep the effects changed by a share of {block.change:.1g}.",
            values=values,
        )


def _years_before(stock: Stock, block: Separated) -> tuple[Floats, Floats]:
    """N and F at the true ages before the separable years; NaN if those did not converge.

    The block's first year joins on as the last year of a conventional VPA, whose own values there go unused.
    """
    years = len(stock.years) - len(block.f)
    ages = true_ages(stock)
    converged = block.change <= TOLERANCE
    if years == 0 or not converged:
        unknown = np.full((years, ages), np.nan)
        return unknown, unknown
    earlier = _with_last_catch(stock.during(slice(0, years + 1)), block)
    terminal = {int(age): Terminal("f", block.f[0, a]) for a, age in enumerate(stock.ages[:ages])}
    ratio = Parameter(block.selectivity[-1] / block.selectivity[-2])
    method = Adapt(Rules(terminal, oldest="mean_f"), tuned=False, parameters={"f_ratio": ratio})
    joined = Model(earlier, (), method).fit()
    return joined.numbers[:years, :ages], joined.f[:years, :ages]


def _with_last_catch(stock: Stock, block: Separated) -> Stock:
    """The stock with the block's fitted catch in its last year, so that F there gives the block's N."""
    catch = stock.catch.copy()
    z = block.f[0] + stock.natural_mortality[-1, : block.f.shape[1]]
    catch[-1, : len(z)] = block.numbers[0] * block.f[0] / z * -np.expm1(-z)
    return replace(stock, catch=catch)
