"""Management procedures. Each turns what a batch of replicates has seen into TACs; NaN means that it could not."""

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

import numpy as np

from assess.commands.ctp.schema import changed_keys
from assess.commands.mse.schema import Procedure
from assess.commands.om.schema import FIRST_CPUE_AGE
from assess.management.closed_loop.observations import Seen
from assess.management.closed_loop.real_series import FIRST_COHORT
from assess.management.procedures.cape_town.adult_fit import CONVERGED, adult_model, fit_adults
from assess.management.procedures.cape_town.adults import Kin, population
from assess.management.procedures.cape_town.decision import window
from assess.management.procedures.cape_town.gene_tagging import weighted_mean
from assess.management.procedures.cape_town.rule import Signals, advise, tro_signals
from assess.management.procedures.production import fit_schaefer
from tuning.adapt.method import Adapt
from tuning.index import Index
from tuning.model import Model
from vpa.arrays import Floats
from vpa.cohort.rules import Rules, Terminal
from vpa.errors import InputError
from vpa.slicing import pooled_ages
from vpa.stock import Stock

Decide = Callable[[Seen], Floats]
VPA_AGES, VPA_YEARS = (2, 12), 40
KEYS = {
    "ctp": {"rule", "adults", "inferred"},
    "constant": {"catch"},
    "cpue_slope": {"gain", "gain_down", "slope_years"},
    "production_model": {"gain", "carry_over"},
    "tuned_vpa": {"target_f", "natural_mortality", "carry_over"},
    "python": set(),
}


def check_procedure(name: str, section: Procedure, function: Any) -> None:
    for key in sorted(set(changed_keys(section)) - KEYS[section.type] - {"type", "tune"})[:1]:
        raise InputError(f"procedure.{name}.{key} does not apply to type {section.type}.")
    for key in sorted(set(changed_keys(section.inferred)) - {"older_ages_from", "half_sibling_detection"})[:1]:
        raise InputError(
            f"procedure.{name}.inferred.{key} cannot be changed in a projection, whose data follow its default."
        )
    if (section.type == "python") != callable(function):
        raise InputError(
            f'The procedure {name} is a Python function: pass it as assess.mse(..., procedures={{"{name}": function}}).'
        )


def procedure_of(section: Procedure, function: Callable[[Any], float] | None) -> Decide:
    """A new one for each batch, since it may remember its last fit."""
    match section.type:
        case "ctp":
            return _cape_town(section)
        case "cpue_slope":
            return lambda seen: cpue_slope(seen, section)
        case "production_model":
            return lambda seen: production_model(seen, section)
        case "tuned_vpa":
            return lambda seen: np.array([tuned_vpa(seen, section, r) for r in range(len(seen.tac))])
        case "python" if function:
            return lambda seen: np.array([float(function(one_replicate(seen, r))) for r in range(len(seen.tac))])
    return lambda seen: seen.tac if section.catch is None else np.full(len(seen.tac), section.catch)


def _cape_town(section: Procedure) -> Decide:
    rule, inferred, estimates = section.rule, section.inferred, dict[int, Floats]()

    def decide(seen: Seen) -> Floats:
        model, cohorts = adult_model(seen.phi, section.adults, inferred), seen.kin.parent_pairs.shape[1]
        tro = np.full((len(seen.tac), cohorts + section.adults.projection_years), np.nan)
        if not cohorts or FIRST_COHORT + tro.shape[1] <= rule.tro_reference_years[1]:
            raise InputError(f"The Cape Town Procedure cannot decide in {seen.year}, before its reference years end.")
        for r in range(len(seen.tac)):
            fit = fit_adults(model, Kin(*(table[r] for table in seen.kin)), estimates.pop(r, None))
            if fit.largest_gradient <= CONVERGED:
                estimates[r], tro[r] = fit.x, population(fit.x, model, section.adults.projection_years).tro
        releases = window(seen.year, inferred.gene_tagging_lag, rule.gene_tagging_years)
        signals = Signals(
            seen.cpue.reindex(window(seen.year, inferred.cpue_lag, rule.cpue_years)).to_numpy().mean(axis=0),
            weighted_mean(
                seen.gene_tagging.reindex(releases).to_numpy().T, seen.matches.reindex(releases).fillna(0).to_numpy().T
            ),
            *tro_signals(tro, FIRST_COHORT, rule),
        )
        return advise(seen.tac, signals, rule).tac

    return decide


def cpue_slope(seen: Seen, section: Procedure) -> Floats:
    """Equation 1 of Hiramatsu (2004), and with `gain_down` his asymmetric rule."""
    recent = np.log(seen.cpue.tail(section.slope_years))
    time = recent.index.to_numpy() - np.mean(recent.index.to_numpy())
    slope = (time[:, None] * recent.to_numpy()).sum(axis=0) / (time @ time)
    down = section.gain if section.gain_down is None else section.gain_down
    return seen.tac * (1 + np.where(slope < 0, down, section.gain) * slope)


def production_model(seen: Seen, section: Procedure) -> Floats:
    """Equation 2 of Hiramatsu (2004), with `gain` as a multiplier to tune."""
    catch, log_cpue = (
        np.array(table.T, order="C") for table in (seen.catch, np.log(seen.cpue.reindex(seen.catch.index)))
    )
    msy, status = np.array([fit_schaefer(*series) for series in zip(catch, log_cpue, strict=True)]).T
    return section.carry_over * seen.tac + (1 - section.carry_over) * section.gain * msy * status


def tuned_vpa(seen: Seen, section: Procedure, r: int) -> float:
    """ADAPT on the sliced catch, with one terminal F; the TAC moves towards the catch that `target_f` would give."""
    catch = np.maximum(pooled_ages(seen.catch_at_age[-VPA_YEARS:, r], *VPA_AGES), 1)
    years, ages = seen.catch.index.to_numpy()[-VPA_YEARS:], np.arange(VPA_AGES[0], VPA_AGES[1] + 1)
    stock = Stock.in_numbers(years, ages, catch, np.full(catch.shape, section.natural_mortality), plus_group=True)
    index = Index("cpue", seen.cpue[r].reindex(years).to_numpy(), (FIRST_CPUE_AGE, VPA_AGES[1]), (0.5, 0.5))
    rules = Rules(dict.fromkeys(ages[:-1].tolist(), Terminal("recent_selectivity", 0.1)), "pope", recent_years=(5, 1))
    model = Model(stock, (index,), Adapt(rules))
    fit = model.method.fit(model, {})
    f = fit.f[-1].mean()
    if not fit.converged or (fit.at_bounds and f < section.target_f):  # a collapsed F would ask for a boundless catch
        return np.nan
    wanted = seen.catch[r].iloc[-1] * section.target_f / f
    return section.carry_over * seen.tac[r] + (1 - section.carry_over) * wanted


def one_replicate(seen: Seen, r: int) -> SimpleNamespace:
    """What a user's function is given."""
    import pandas as pd

    cohorts = pd.RangeIndex(FIRST_COHORT, FIRST_COHORT + seen.kin.parent_pairs.shape[1], name="cohort")
    return SimpleNamespace(
        year=seen.year,
        tac=float(seen.tac[r]),
        **{name: getattr(seen, name)[r].copy() for name in ("cpue", "catch", "gene_tagging", "matches")},
        catch_at_age=pd.DataFrame(seen.catch_at_age[:, r].copy(), seen.catch.index),
        parent_offspring_pairs=pd.Series(seen.kin.parent_pairs[r], cohorts),
        half_sibling_pairs=pd.DataFrame(seen.kin.sibling_pairs[r], cohorts, cohorts),
        half_sibling_comparisons=pd.DataFrame(seen.kin.sibling_comparisons[r], cohorts, cohorts),
    )
