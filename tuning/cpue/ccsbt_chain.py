"""The CCSBT's chain from longline sets to the procedure's CPUE series: section 6 of CCSBT (2020)."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from tuning.cpue.ccsbt_records import Tally, aggregated, area_weights, cleaned, core_vessels, with_rates
from tuning.cpue.ccsbt_series import BLENDS, CONSTANT, MODELS, area_weighted, calibrated
from tuning.cpue.formula import parse_formula
from tuning.cpue.options import EmptyCells, Solver
from tuning.cpue.standardise import Standardisation, nominal_cpue, standardise
from vpa.errors import InputError


@dataclass(frozen=True)
class ChainModel:
    number: int  # a key of MODELS
    level: str  # "cell" or "set"
    constant_share: float  # of mean CPUE; model 5's constant
    solver: Solver
    empty_cells: EmptyCells


class Weighted(NamedTuple):
    fit: Standardisation
    series: pd.DataFrame
    filled: list[str]

    @property
    def blends(self) -> pd.DataFrame:
        return self.series[list(BLENDS)].copy()


def selected_sets(
    sets: pd.DataFrame, first_year: int, core: tuple[int, int] | None, tally: Tally
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The sets to fit, and the area weights, which come from all vessels.

    `core` is the rank that a core vessel must reach and in how many years, or None to keep every vessel.
    """
    recent = tally.keep(sets, sets["year"] >= first_year, f"Before {first_year}")
    weights = area_weights(cleaned(recent, Tally()))
    if core:
        recent = tally.keep(recent, recent["vessel"].isin(core_vessels(recent, *core)), "Not a core vessel")
    return cleaned(recent, tally), weights


def weighted_series(sets: pd.DataFrame, weights: pd.DataFrame, model: ChainModel, tally: Tally) -> Weighted:
    records = with_rates(aggregated(sets, tally) if model.level == "cell" else sets)
    constant = model.constant_share * records["cpue"].mean() if model.number == 5 else CONSTANT
    fit = standardise(records, parse_formula(MODELS[model.number]), "lognormal", constant, model.solver)
    series, filled = area_weighted(fit, weights, model.empty_cells, tally)
    return Weighted(fit, series, filled)


def historical_series(sets: pd.DataFrame, last_year: int, model: ChainModel) -> tuple[pd.DataFrame, list[str]]:
    """The blends of model 5 on all vessels, scaled to mean 1, and the cells filled."""
    early = sets[sets["year"] <= last_year]
    if early.empty:
        raise InputError(f'No sets are from {last_year} or earlier. Set ccsbt.historical to a file, or to "none".')
    early = cleaned(early, Tally())
    found = weighted_series(early, area_weights(early), replace(model, number=5, level="cell"), Tally())
    return found.blends / found.blends.mean(), found.filled


def scaled(blends: pd.DataFrame, historical: pd.DataFrame | None) -> pd.DataFrame:
    """Each blend calibrated to its historical series, or without one to a mean of 1."""
    if historical is None:
        return blends.apply(lambda blend: blend / blend.mean())
    return blends.apply(lambda blend: calibrated(blend, historical[blend.name]))


def monitoring_series(
    sets: pd.DataFrame, weights: pd.DataFrame, model: ChainModel, main: pd.Series
) -> dict[str, pd.Series]:
    """The same model fitted set by set, and model 6, each scaled to the mean of the `main` series."""
    found = {}
    for name, other in (("set_by_set", replace(model, level="set")), ("model_6", replace(model, number=6))):
        series = weighted_series(sets, weights, other, Tally()).blends.mean(axis=1)
        found[name] = series * main[series.index].mean() / series.mean()
    return found


def index_table(final: pd.Series, cv: pd.Series, sets: pd.DataFrame) -> pd.DataFrame:
    """The final series with its 95% interval, and the nominal CPUE of `sets` on the same scale."""
    cv = cv.reindex(final.index)
    nominal = nominal_cpue(with_rates(sets)).reindex(final.index)
    with np.errstate(invalid="ignore"):
        columns = {
            "ls_mean": np.log(final),
            "se": cv,
            "index": final,
            "lower": final * np.exp(-1.96 * cv),
            "upper": final * np.exp(1.96 * cv),
        }
    columns["nominal"] = nominal * final.mean() / nominal.mean()
    return pd.DataFrame(columns).rename_axis("year").reset_index()
