"""A fit's answer in a sentence or two, and its summary."""

from typing import Any

import pandas as pd

from assess.commands.vpa.inputs.ages import mean_f_columns, status_columns, status_year
from assess.commands.vpa.schema import VpaStudy
from assess.commands.vpa.schema.recorded import RecordedSection
from assess.commands.vpa.schema.stock import StockSection
from assess.commands.vpa.tables.fit import describe_ages, yearly_totals
from tuning.model import Fit
from vpa.errors import InputError

NOTICEABLE_GAIN = 3e-4  # as a share of the objective at the recorded estimates


def fit_summary(fit: Fit, settings: VpaStudy, recorded: dict[str, float]) -> dict[str, Any]:
    stock = fit.model.stock
    section = settings.stock
    _, ratio = _status(fit, section)
    estimates = {name: fit.values[name] for name in fit.estimated}
    return {
        "method": settings.model.method,
        "catch_equation": fit.model.method.catch_equation,
        "replay": settings.run.replay,
        "objective": fit.objective,
        "objective_name": _objective_name(settings),
        "converged": fit.converged,
        "parameters": recorded if settings.run.replay else estimates,
        "observations": int((fit.precision > 0).sum()),
        "status": ratio,
        "status_ages": describe_ages(stock, status_columns(stock, section)),
        "mean_f_ages": describe_ages(stock, mean_f_columns(stock, section)),
        "recruitment_age": stock.ages[0],
        "numbers_unit": section.numbers_unit,
        "biomass_unit": section.biomass_unit,
    }


def fit_answer(fit: Fit, settings: VpaStudy, original: Fit | None, comparison: pd.DataFrame) -> str:
    """`original` is the model at the recorded estimates, and `comparison` the fit beside the printed cells."""
    if not fit.converged:
        return f"The fit did not converge, so these numbers are not estimates. {fit.message}"
    stock = fit.model.stock
    name, ratio = _status(fit, settings.stock)
    trend = f"{name} in {stock.years[-1]} is {ratio:.3g} of that in {status_year(stock, settings.stock)}"
    if settings.run.replay:
        return f"{_agreement_with_print(comparison, settings.recorded)} {trend}."
    if original is not None:
        _, recorded_ratio = _status(original, settings.stock)
        objectives = _objectives(fit, original, settings)
        return f"{trend} in this refit, against {recorded_ratio:.3g} at the recorded estimates. {objectives}"
    if fit.estimated:
        return f"{trend}. The {_objective_name(settings)} is {fit.objective:.6g}."
    return f"{trend}."


def unusable_record_note(error: InputError) -> str:
    return f"The recorded estimates are not shown, because they do not fit this model. {error}"


def _status(fit: Fit, section: StockSection) -> tuple[str, float]:
    """The quantity that best stands for the stock, and its last value as a share of that in the status year."""
    stock = fit.model.stock
    totals = yearly_totals(fit, section)
    if section.status_ages is None and totals["spawning_biomass"][0] > 0:
        name = "Spawning biomass"
        series = totals["spawning_biomass"]
    else:
        ages = describe_ages(stock, status_columns(stock, section))
        name = f"The number of fish aged {ages}"
        series = totals["numbers"]
    status_row = stock.row(status_year(stock, section), "stock.status_year")
    return name, float(series[-1] / series[status_row])


def _objective_name(settings: VpaStudy) -> str:
    return "sum of squares" if settings.tuning.objective == "least_squares" else "negative log-likelihood"


def _objectives(fit: Fit, original: Fit, settings: VpaStudy) -> str:
    """The refit's objective against that at the recorded estimates."""
    opening = f"The {_objective_name(settings)} is {fit.objective:.6g}"
    is_lower = fit.objective < original.objective - NOTICEABLE_GAIN * abs(original.objective)
    if not is_lower:
        return f"{opening}, against {original.objective:.6g} there."
    recorded_f = yearly_totals(original, settings.stock)["mean_f"][-1]
    refitted_f = yearly_totals(fit, settings.stock)["mean_f"][-1]
    return (
        f"{opening}, lower than {original.objective:.6g} there, so they are not this model's minimum. "
        f"Mean F in {fit.model.stock.years[-1]} moves from {recorded_f:.3g} to {refitted_f:.3g}."
    )


def _agreement_with_print(comparison: pd.DataFrame, recorded: RecordedSection | None) -> str:
    if comparison.empty or recorded is None:
        return "Replayed at the recorded estimates."
    within = {"n": f"{recorded.numbers_tolerance * 100:g}%", "f": f"{recorded.f_tolerance:g}"}
    counts = []
    for which, cells in comparison.groupby("table", sort=False):
        agreeing = cells["agrees"].sum()
        counts.append(f"{agreeing} of {len(cells)} printed {which.upper()} cells within {within[which]}")
    agreement = " and ".join(counts)
    return f"The catches and the recorded estimates give {agreement}{_known_slips(comparison)}."


def _known_slips(comparison: pd.DataFrame) -> str:
    differing = (~comparison["agrees"]).sum()
    slips = comparison["known_slip"].sum()
    if slips == 0:
        return ""
    if slips < differing:
        return f"; {slips} of the {differing} others are known slips"
    if slips == 1:
        return "; the other is a known slip in the transcription"
    return f"; all {differing} others are known slips"
