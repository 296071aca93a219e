"""The CCSBT's chain from longline sets to the procedure's CPUE series."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from assess.commands.cpue.inputs.logbooks import read_logbooks
from assess.commands.cpue.series import UNGROUPED, Standardised, by_formula
from assess.commands.slice.run import CatchAtAge
from assess.io.monitoring import read_cpue
from assess.io.records import read_records
from assess.io.rows import no_repeats
from assess.studies.cpue import Chain, Cpue
from assess.studies.study import Study
from tuning.cpue import ccsbt_records as steps
from tuning.cpue import ccsbt_series as ccsbt
from tuning.cpue.formula import parse_formula
from tuning.cpue.standardise import Standardisation, nominal_cpue, standardise
from vpa.errors import InputError

BLENDS = list(ccsbt.BLENDS)


class Weighted(NamedTuple):
    fit: Standardisation
    series: pd.DataFrame
    filled: list[str]


def standardised(study: Study, settings: Cpue, sliced: CatchAtAge | None) -> Standardised:
    return by_chain(study, settings) if settings.preset == "ccsbt" else by_formula(study, settings, sliced)


def by_chain(study: Study, settings: Cpue) -> Standardised:
    chain, tally = settings.ccsbt or Chain(), steps.Tally()
    numbers = ["month", "lat", "lon", "area", "catch", *["bet", "yft"] * (chain.model == 1)]
    books = read_logbooks(study, settings, numbers, ["vessel"] * chain.core_vessels, tally)
    if (books.records["lat"] > 0).all():
        raise InputError("Every latitude is positive. Write southern latitudes as negative numbers.")
    every = steps.in_season_and_area(books.records, tally)
    recent = tally.keep(every, every["year"] >= chain.first_year, f"Before {chain.first_year}")
    weights = steps.area_weights(steps.cleaned(recent, steps.Tally()))
    if chain.core_vessels:
        core = steps.core_vessels(recent, chain.core_top, chain.core_years)
        recent = tally.keep(recent, recent["vessel"].isin(core), "Not a core vessel")
    sets = steps.cleaned(recent, tally)
    main = _weighted(sets, weights, chain.model, chain.level, settings, tally)
    blends, notes = main.series[BLENDS].copy(), []
    if chain.rtmp:
        factor = ccsbt.logbook_correction(_rtmp(study, chain.rtmp), blends.index[-1])
        blends.iloc[-1] *= factor
        notes.append(f"The latest year is multiplied by {factor:.4f}, the recent ratio of logbook to RTMP CPUE.")
    historical, filled = _historical(study, chain, every, settings)
    if historical is None:
        notes.append("The series is not calibrated to a historical one, so it is not on the procedure's scale.")
    blends = blends.apply(lambda s: s / s.mean() if historical is None else ccsbt.calibrated(s, historical[s.name]))
    overcatch = ccsbt.overcatch_factor(blends.index) if chain.overcatch else 1.0
    final = blends.mean(axis=1) * overcatch
    table = blends.assign(
        constant_squares=main.series["constant"], variable_squares=main.series["variable"], overcatch=overcatch
    )
    for name, model, level in (("set_by_set", chain.model, "set"), ("model_6", 6, chain.level)) * chain.monitoring:
        other = _weighted(sets, weights, model, level, settings, steps.Tally()).series[BLENDS].mean(axis=1)
        table[name] = other * blends.mean(axis=1)[other.index].mean() / other.mean()
    cv, nominal = main.series["cv"].reindex(final.index), nominal_cpue(steps.with_rates(every)).reindex(final.index)
    with np.errstate(invalid="ignore"):
        columns = {
            "ls_mean": np.log(final),
            "se": cv,
            "index": final,
            "lower": final * np.exp(-1.96 * cv),
            "upper": final * np.exp(1.96 * cv),
        }
    index = pd.DataFrame({**columns, "nominal": nominal * final.mean() / nominal.mean()})
    tables = {"chain": table.rename_axis("year").reset_index(), "area_weights": weights}
    indices = {UNGROUPED: index.rename_axis("year").reset_index()}
    filled = list(dict.fromkeys(main.filled + filled))
    return Standardised(books, {UNGROUPED: main.fit}, indices, tally.table(), filled, "relative", tables, notes)


def _weighted(
    sets: pd.DataFrame, weights: pd.DataFrame, model: int, level: str, settings: Cpue, tally: steps.Tally
) -> Weighted:
    records = steps.with_rates(steps.aggregated(sets, tally) if level == "cell" else sets)
    constant = settings.constant_share * records["cpue"].mean() if model == 5 else ccsbt.CONSTANT
    fit = standardise(records, parse_formula(ccsbt.MODELS[model]), "lognormal", constant, settings.solver)
    return Weighted(fit, *ccsbt.area_weighted(fit, weights, settings.empty_cells, tally))


def _rtmp(study: Study, name: str) -> pd.DataFrame:
    table = read_records(study.open(name), numbers=["year", "logbook", "rtmp"], blank_ok=["logbook", "rtmp"])
    no_repeats(study.open(name), table, ["year"])
    return table.set_index("year")


def _historical(
    study: Study, chain: Chain, every: pd.DataFrame, settings: Cpue
) -> tuple[pd.DataFrame | None, list[str]]:
    """The series that sets the scale: a file as it is, or model 5 on all vessels, scaled to mean 1."""
    if chain.historical == "none":
        return None, []
    if chain.historical != "model_5":
        series = read_cpue(study.open(chain.historical), None, chain.historical_last_year).loc[
            : chain.historical_last_year
        ]
        return pd.DataFrame(dict.fromkeys(BLENDS, series)), []
    early = every[every["year"] <= chain.historical_last_year]
    if early.empty:
        raise InputError(
            f'No sets are from {chain.historical_last_year} or earlier. Set ccsbt.historical to a file, or to "none".'
        )
    sets = steps.cleaned(early, steps.Tally())
    found = _weighted(sets, steps.area_weights(sets), 5, "cell", settings, steps.Tally())
    return found.series[BLENDS] / found.series[BLENDS].mean(), found.filled
