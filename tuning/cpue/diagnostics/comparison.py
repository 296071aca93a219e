"""Cross-validated log scores, which put models of every family on one scale: the chance given to an unseen catch."""

import numpy as np
import pandas as pd

from tuning.cpue.diagnostics.forecast import CatchForecast
from tuning.cpue.formula import is_random
from tuning.cpue.standardise import Standardisation
from vpa.arrays import Integers

SEED = 2012
FOLDS = 5
MOST_SCORED = 50_000
NEVER = -1  # the fold of a record that is never held out
WORST_SCORE = np.log(1e-12)  # or one record that a model calls impossible would decide the comparison


def folds_for(fits: list[Standardisation]) -> Integers:
    """The fold in which each record is held out. The fits are to the same records, and share the folds.

    Every cell of every fixed term keeps a record with a catch and one without, if it has them, so that each refit can
    predict what it did not see. A large file fills only as many folds as it takes to score `MOST_SCORED` records.
    """
    records = fits[0].records
    order = np.random.default_rng(SEED).permutation(len(records))
    ranks = np.arange(len(records))
    folds = np.where(ranks < MOST_SCORED, ranks * FOLDS // len(records), NEVER)
    factors = {
        tuple(variable.column for variable in term if variable.function == "factor")
        for fit in fits
        for term in fit.terms
        if not is_random(term)
    }
    caught = records["cpue"].to_numpy() > 0
    for columns in factors:
        cells = pd.DataFrame({k: records[name].to_numpy()[order] for k, name in enumerate(columns)})
        folds[~cells.assign(caught=caught[order]).duplicated(keep="last").to_numpy()] = NEVER
    return folds[np.argsort(order)]


def held_out_scores(fit: Standardisation, folds: Integers) -> pd.DataFrame:
    """For each held-out record, the log chance of its `catch`, and of its `presence` or absence."""
    records = fit.records
    catch = (records["cpue"] * records["effort"]).to_numpy() / fit.per_effort
    is_whole = np.allclose(catch, catch.round(), rtol=1e-9, atol=1e-9)
    if is_whole:
        catch = catch.round()
    is_scorable = fit.rate is not None and (is_whole or fit.family not in ("poisson", "negative_binomial"))
    scores = np.full((len(records), 2), np.nan)
    for fold in np.unique(folds[folds != NEVER]):
        held = folds == fold
        forecast = CatchForecast(fit.refit(records[~held]), records[held])
        if is_scorable:
            scores[held, 0] = forecast.log_chance(catch[held], is_whole)
        with np.errstate(divide="ignore"):
            scores[held, 1] = np.log(np.where(catch[held] > 0, 1 - forecast.chance_of_zero, forecast.chance_of_zero))
    return pd.DataFrame(np.maximum(scores[folds != NEVER], WORST_SCORE), columns=["catch", "presence"])


def ranking(scores: list[pd.DataFrame | None]) -> pd.DataFrame:
    """Each model's mean scores, and its gap to the best with the standard error of the paired differences."""
    blank = pd.DataFrame(columns=["catch", "presence"], dtype=float)
    frames = [blank if each is None else each for each in scores]
    catch = pd.concat([each["catch"] for each in frames], axis=1, ignore_index=True)
    means = catch.mean()
    best = means.fillna(-np.inf).idxmax()
    gaps = catch.rsub(catch[best], axis=0)
    columns = {
        "score": means,
        "behind_best": gaps.mean(),
        "behind_best_se": gaps.sem(),
        "presence_score": [each["presence"].mean() for each in frames],
    }
    return pd.DataFrame(columns)
