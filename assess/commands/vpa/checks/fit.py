"""Sanity checks on a fitted VPA, each with the next thing to try."""

import numpy as np
import pandas as pd

from assess.results.result import Check, at_most
from tuning.adapt.method import Adapt
from tuning.model import RUNAWAY_F, Fit
from vpa.cohort.catch_equation import share_caught

LARGEST_CV = 1.0
LARGEST_CORRELATION = 0.99


def fit_checks(fit: Fit) -> list[Check]:
    stock, method = fit.model.stock, fit.model.method
    y, a = np.unravel_index(np.argmax(np.nan_to_num(fit.f, nan=np.inf)), fit.f.shape)
    runaway = (
        f"F runs away at age {stock.age_labels[a]} in {stock.years[y]}. Tie it to another age, or check the catch."
    )
    empty = "A zero catch under a positive F implies an empty cohort. Estimate its survivors, or set stock.zero_catch."
    checks = [
        Check("Converged", float(fit.converged), 1.0, fit.converged, f"{fit.message} Try other starts or settings."),
        at_most("Largest F", fit.f[y, a], RUNAWAY_F, runaway),
        at_most("Cells with no fish", (fit.numbers[:-1] == 0).sum(), 0, empty),
        at_most("Cells with M = 0", (fit.m == 0).sum(), 0, "This is seldom meant. Check stock.natural_mortality."),
    ]
    if isinstance(method, Adapt):  # the other methods do not claim to return every catch
        with np.errstate(all="ignore"):
            caught = fit.numbers[:-1] * np.vectorize(share_caught)(fit.f, fit.m, method.catch_equation == "pope")
        error = np.abs(caught - stock.catch) / np.where(stock.catch > 0, stock.catch, 1)
        advice = "A cohort run forward is too small for its catch, or the plus-group rule is an approximate one."
        checks.append(at_most("Largest relative error in the catches", error.max(), 1e-6, advice))
    return checks


def parameter_checks(fit: Fit, parameters: pd.DataFrame, correlations: pd.DataFrame) -> list[Check]:
    """Catchabilities are left out: with an exponent, q has a large CV however good the fit."""
    searched = parameters["name"].isin(fit.estimated) & ~parameters["name"].str.startswith("q_")
    vague = parameters.loc[searched & (parameters["cv"] > LARGEST_CV), "name"]
    matrix = correlations.iloc[:, 1:].to_numpy()[np.ix_(searched, searched)]
    return [
        at_most(
            "Parameters on a bound",
            len(fit.at_bounds),
            0,
            f"The bound, not the data, sets {', '.join(fit.at_bounds) or 'none'}. Fix it or tie it to another age.",
        ),
        at_most(
            f"Unidentified parameters (CV above {LARGEST_CV:g})",
            len(vague),
            0,
            f"The indices say little about {', '.join(vague) or 'none'}. Use a ratio to another age, or add an index.",
        ),
        at_most(
            "Largest correlation between parameters",
            np.abs(np.nan_to_num(np.triu(matrix, 1))).max(initial=0),
            LARGEST_CORRELATION,
            "Two parameters stand in for each other (see the correlations). Fix one.",
        ),
    ]


def print_checks(comparison: pd.DataFrame) -> list[Check]:
    return [
        at_most(
            f"Printed {which.upper()} cells that differ, known slips aside",
            (~cells["agrees"] & ~cells["known_slip"]).sum(),
            0,
            "Run `assess audit` on the printed tables, and check M and the oldest-age rule.",
        )
        for which, cells in comparison.groupby("table", sort=False)
    ]
