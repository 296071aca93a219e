"""Checks on the fit itself: its cells, its parameters, and its agreement with print."""

import numpy as np
import pandas as pd

from assess.commands.vpa.inputs.gaps import spans
from assess.commands.vpa.schema import VpaStudy
from assess.results.checks import Check, at_most
from tuning.adapt.method import Adapt
from tuning.model import RUNAWAY_F, Fit
from tuning.xsa.method import PASSES_TO_SETTLE, Xsa, XsaFit
from tuning.xsa.remedies import settings_that_settle
from vpa.cohort.catch_equation import share_caught

LARGEST_CV = 1.0
LARGEST_CORRELATION = 0.99
LARGEST_CATCH_ERROR = 1e-6
VANISHED_F = 1e-4  # if no F is larger, the catches say nothing of the stock's size
# How far an objective may lie from the recorded one, at estimates that were rounded for print.
LIKELIHOOD_TOLERANCE = 0.2
SQUARES_TOLERANCE = 0.002  # as a share


def fit_checks(fit: Fit, zero_catch: float = 0.0) -> list[Check]:
    empty = (
        "A zero catch under a positive F implies an empty cohort. If the catch is unknown, supply it. "
        "If it truly was 0, estimate the cohort's survivors, or set stock.zero_catch."
    )
    stock = fit.model.stock
    no_fish = (fit.numbers[:-1] == 0) & ~stock.pooled_cells
    checks = [
        _convergence_check(fit),
        _largest_f_check(fit),
        at_most("Cells with no fish", no_fish.sum(), 0, empty),
        at_most("Cells with M = 0", (fit.m == 0).sum(), 0, "This is seldom meant. Check stock.natural_mortality."),
    ]
    empty_years = stock.years[(stock.catch <= zero_catch).all(axis=1)]
    if len(empty_years):
        advice = (
            f"Nothing was caught in {spans(empty_years)}. Unless the fishery was closed, those catches are missing: "
            "supply them, or set stock.years to a span without them."
        )
        checks.append(at_most("Years with no catch", len(empty_years), 0, advice))
    if fit.converged and fit.f.max() < VANISHED_F:
        advice = (
            "Every F is near 0, so the stock's size is not determined. Add a better index, or fix a last-year F, "
            "which then sets the answer."
        )
        checks.append(Check("F has not vanished", float(fit.f.max()), VANISHED_F, False, advice))
    is_finite = np.isfinite(fit.numbers[:-1]).all()
    if isinstance(fit.model.method, Adapt) and is_finite:  # the other methods do not claim to return every catch
        checks.append(_catch_check(fit, fit.model.method))
    return checks


def stopped_on_purpose(fit: Fit) -> bool:
    return isinstance(fit, XsaFit) and fit.stopped_on_purpose


def _convergence_check(fit: Fit) -> Check:
    advice = "Try other starts or settings."
    if stopped_on_purpose(fit):
        advice = f"XSA was stopped there on purpose. To let it settle, add --set xsa.most_passes={PASSES_TO_SETTLE}"
    elif isinstance(fit.model.method, Xsa) and not fit.converged:
        advice = _xsa_advice(fit, fit.model.method)
    elif isinstance(fit.model.method, Adapt) and not fit.converged:
        advice = _heincke_advice(fit, fit.model.method) or _untuned_advice(fit, fit.model.method) or advice
    settled = fit.converged and not stopped_on_purpose(fit)
    return Check("Converged", float(settled), 1.0, settled, f"{fit.message} {advice}")


def _untuned_advice(fit: Fit, adapt: Adapt) -> str:
    """For a last-year F that is to equal its recent mean, where none above 0 does."""
    rules = adapt.rules.terminal
    if {terminal.rule for terminal in rules.values()} != {"recent_mean"}:
        return ""
    cause = "No last-year F was found that equals its own recent mean."
    if fit.f.max() < VANISHED_F:
        cause = "With these catches no F but 0 equals its own recent mean."
    return f"{cause} Give the last year's F that you believe, as in --set terminal.{min(rules)}-{max(rules)}.f=0.2"


def _heincke_advice(fit: Fit, adapt: Adapt) -> str:
    """Cohorts are run backward, so the cause lies in the latest year without an F."""
    stock = fit.model.stock
    oldest_true = stock.plus_columns - int(stock.plus_group)
    failed = np.flatnonzero(np.isnan(fit.f[np.arange(len(stock.years)), oldest_true]))
    if adapt.rules.oldest != "heincke" or not len(failed):
        return ""
    y = failed[-1]
    if np.isnan(fit.f[y, : oldest_true[y]]).any():
        return ""
    return (
        f"In {stock.years[y]}, Heincke's Z of the younger ages is less than M at age {stock.ages[oldest_true[y]]}, "
        "which would make its F negative. Take the mean of their F instead, with --set oldest.rule=mean_f"
    )


def _xsa_advice(fit: Fit, xsa: Xsa) -> str:
    options = [f"--set xsa.{key}={value:g}" for key, value in settings_that_settle(fit.model, xsa).items()]
    adapt = "--set model.method=adapt"
    if not options:
        return f"XSA does not settle, nor with less shrinkage or a lower plateau. Try ADAPT, with {adapt}"
    return (
        f"XSA does not settle with these settings. On this stock it does with {' or '.join(options)} "
        f"(the answers differ, so compare them). Or try ADAPT, with {adapt}"
    )


def objective_check(original: Fit, recorded: float, settings: VpaStudy) -> Check:
    """`original` is this model at the recorded estimates, and `recorded` the objective that the record gives."""
    is_likelihood = settings.tuning.objective == "likelihood"
    tolerance = LIKELIHOOD_TOLERANCE if is_likelihood else SQUARES_TOLERANCE * abs(recorded)
    advice = (
        "This model or its data differ from those of the recorded run, so a refit says nothing about that run. "
        "Look at the notes, and at any setting that was changed."
    )
    return at_most("Distance from the recorded objective", abs(original.objective - recorded), tolerance, advice)


def _largest_f_check(fit: Fit) -> Check:
    stock = fit.model.stock
    not_found = np.flatnonzero(np.isnan(fit.f))  # cohorts are run backward, so the last of these is the cause
    largest = not_found[-1] if len(not_found) else np.argmax(fit.f)
    y, a = np.unravel_index(largest, fit.f.shape)
    advice = f"F runs away at age {stock.age_labels[a]} in {stock.years[y]}. Tie it to another age, or check the catch."
    return at_most("Largest F", float(fit.f[y, a]), RUNAWAY_F, advice)


def _catch_check(fit: Fit, adapt: Adapt) -> Check:
    observed = fit.model.stock.catch
    pope = adapt.catch_equation == "pope"
    with np.errstate(all="ignore"):
        implied = fit.numbers[:-1] * np.vectorize(share_caught)(fit.f, fit.m, pope)
    error = np.abs(implied - observed) / np.where(observed > 0, observed, 1)
    error[adapt.rules.is_floored(fit.f)] = 0  # a floor on F gives up that catch on purpose
    advice = "A cohort run forward is too small for its catch, or the plus-group rule is an approximate one."
    return at_most("Largest relative error in the catches", error.max(), LARGEST_CATCH_ERROR, advice)


def parameter_checks(fit: Fit, parameters: pd.DataFrame, correlations: pd.DataFrame) -> list[Check]:
    """Catchabilities are left out: with an exponent, q has a large CV however good the fit."""
    searched = parameters["name"].isin(fit.estimated) & ~parameters["name"].str.startswith("q_")
    vague = parameters.loc[searched & (parameters["cv"] > LARGEST_CV), "name"]
    matrix = correlations.iloc[:, 1:].to_numpy()[np.ix_(searched, searched)]
    between_pairs = np.nan_to_num(np.triu(matrix, 1))
    bounded_names = ", ".join(fit.at_bounds) or "none"
    vague_names = ", ".join(vague) or "none"
    return [
        at_most(
            "Parameters on a bound",
            len(fit.at_bounds),
            0,
            f"The bound, not the data, sets {bounded_names}. Widen a bound that is too tight, tie the parameter "
            "to another age, or fix it at a value known from elsewhere.",
        ),
        at_most(
            f"Unidentified parameters (CV above {LARGEST_CV:g})",
            len(vague),
            0,
            f"The indices say little about {vague_names}. Use a ratio to another age, or add an index.",
        ),
        at_most(
            "Largest correlation between parameters",
            np.abs(between_pairs).max(initial=0),
            LARGEST_CORRELATION,
            "Two parameters stand in for each other (see the correlations). Fix one only at a value known from "
            "elsewhere: fixing it at its estimate hides the uncertainty.",
        ),
    ]


def printed_table_checks(comparison: pd.DataFrame) -> list[Check]:
    advice = "Run `assess audit` on the printed tables, and check M and the oldest-age rule."
    checks = []
    for which, cells in comparison.groupby("table", sort=False):
        differing = (~cells["agrees"] & ~cells["known_slip"]).sum()
        checks.append(at_most(f"Printed {which.upper()} cells that differ, known slips aside", differing, 0, advice))
    return checks


def stored_tables_check(comparison: pd.DataFrame) -> Check:
    advice = "We do not reproduce the stored run. Look at the notes, and at any setting that was changed."
    return at_most("Stored N and F cells that differ", (~comparison["agrees"]).sum(), 0, advice)
