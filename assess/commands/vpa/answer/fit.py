"""A VPA's answer in a sentence or two."""

import pandas as pd

from assess.commands.vpa.schema import VpaStudy
from assess.commands.vpa.tables.fit import age_columns, describe_ages, yearly_totals
from tuning.model import Fit


def status_year(fit: Fit, settings: VpaStudy) -> int:
    return settings.stock.status_year or int(fit.model.stock.years[0])


def status(fit: Fit, settings: VpaStudy) -> tuple[str, float]:
    """The quantity that best stands for the stock, and its last value as a share of that in the status year."""
    stock, totals = fit.model.stock, yearly_totals(fit, settings.stock)
    series, name = totals["spawning_biomass"], "Spawning biomass"
    if settings.stock.status_ages is not None or not series[0] > 0:
        ages = describe_ages(stock, age_columns(stock, settings.stock.status_ages, "stock.status_ages"))
        series, name = totals["numbers"], f"The number of fish aged {ages}"
    return name, float(series[-1] / series[stock.row(status_year(fit, settings), "stock.status_year")])


def objective_name(settings: VpaStudy) -> str:
    return "sum of squares" if settings.tuning.objective == "least_squares" else "negative log-likelihood"


def answer(fit: Fit, settings: VpaStudy, original: Fit | None, comparison: pd.DataFrame) -> str:
    years = fit.model.stock.years
    name, ratio = status(fit, settings)
    trend = f"{name} in {years[-1]} is {ratio:.3g} of that in {status_year(fit, settings)}"
    if not fit.converged:
        return f"The fit did not converge, so these numbers are not estimates. {fit.message}"
    if settings.run.replay:
        return f"{_agreement(comparison, settings)} {trend}."
    if original is None:
        fitted = f" The {objective_name(settings)} is {fit.objective:.6g}." if fit.estimated else ""
        return f"{trend}.{fitted}"
    comparison_with_record = (
        f"{trend} in this refit, against {status(original, settings)[1]:.3g} at the recorded estimates. "
        f"The {objective_name(settings)} is {fit.objective:.6g}"
    )
    if not fit.objective < original.objective - 3e-4 * abs(original.objective):
        return f"{comparison_with_record}, against {original.objective:.6g} there."
    refitted, recorded = (yearly_totals(each, settings.stock)["mean_f"][-1] for each in (fit, original))
    return (
        f"{comparison_with_record}, lower than {original.objective:.6g} there, so they are not this model's minimum. "
        f"Mean F in {years[-1]} moves from {recorded:.3g} to {refitted:.3g}."
    )


def _agreement(comparison: pd.DataFrame, settings: VpaStudy) -> str:
    if comparison.empty or settings.recorded is None:
        return "Replayed at the recorded estimates."
    within = {"n": f"{settings.recorded.numbers_tolerance * 100:g}%", "f": f"{settings.recorded.f_tolerance:g}"}
    counts = [
        f"{cells['agrees'].sum()} of {len(cells)} printed {which.upper()} cells within {within[which]}"
        for which, cells in comparison.groupby("table", sort=False)
    ]
    differing, slips = (~comparison["agrees"]).sum(), comparison["known_slip"].sum()
    rest = ""
    if slips == differing == 1:
        rest = "; the other is a known slip in the transcription"
    elif slips:
        rest = f"; {'all' if slips == differing else f'{slips} of the'} {differing} others are known slips"
    return f"The catches and the recorded estimates give {' and '.join(counts)}{rest}."
