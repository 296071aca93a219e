"""A procedure that assesses the stock as in the 1990s, with a tuned VPA."""

import numpy as np

from assess.management.operating_model.dimensions import FIRST_CPUE_AGE
from assess.management.procedures.seen import Seen
from tuning.adapt.method import Adapt
from tuning.index import Index
from tuning.model import Model
from vpa.arrays import Floats
from vpa.cohort.rules import Rules, Terminal
from vpa.slicing import pooled_ages
from vpa.stock import Stock

VPA_AGES = (2, 12)
VPA_YEARS = 40


def tuned_vpa(seen: Seen, target_f: float, natural_mortality: float, carry_over: float) -> Floats:
    """The TAC moves towards the catch that `target_f` would give."""
    wanted = [_catch_at_target(seen, replicate, target_f, natural_mortality) for replicate in range(len(seen.tac))]
    return carry_over * seen.tac + (1 - carry_over) * np.array(wanted)


def _catch_at_target(seen: Seen, replicate: int, target_f: float, natural_mortality: float) -> float:
    """From ADAPT on the sliced catch, with one terminal F."""
    catch = np.maximum(pooled_ages(seen.catch_at_age[-VPA_YEARS:, replicate], *VPA_AGES), 1)
    years = seen.catch.index.to_numpy()[-VPA_YEARS:]
    ages = np.arange(VPA_AGES[0], VPA_AGES[1] + 1)
    stock = Stock.in_numbers(years, ages, catch, np.full(catch.shape, natural_mortality), plus_group=True)
    index = Index("cpue", seen.cpue[replicate].reindex(years).to_numpy(), (FIRST_CPUE_AGE, VPA_AGES[1]), (0.5, 0.5))
    rules = Rules(dict.fromkeys(ages[:-1].tolist(), Terminal("recent_selectivity", 0.1)), "pope", recent_years=(5, 1))
    model = Model(stock, (index,), Adapt(rules))
    fit = model.method.fit(model, {})
    f = fit.f[-1].mean()
    if not fit.converged or (fit.at_bounds and f < target_f):  # a collapsed F would ask for a boundless catch
        return np.nan
    return seen.catch[replicate].iloc[-1] * target_f / f
