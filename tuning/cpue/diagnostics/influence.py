"""How each term moves the yearly means, through where and how the fleet fished (Bentley et al. 2012)."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.special import ndtri

from tuning.cpue.diagnostics.forecast import intercepts, intercepts_at
from tuning.cpue.formula import YEAR, Term, is_random, term_name
from tuning.cpue.mixed.groupings import level_codes
from tuning.cpue.regression import Regression
from vpa.arrays import Floats, Integers

MOST_LEVELS = 40  # more are pooled into classes
CLASSES = 10


def influence_tables(part: Regression, terms: list[Term]) -> dict[str, pd.DataFrame]:
    """`influence` is the factor by which a term raises a year's nominal CPUE (or odds), and `effects` shows why."""
    finite = ~part.glm.at_limit  # a level with all or no zeros has an infinite effect, which would swamp the rest
    years = part.records["year"].to_numpy()[finite]
    influences, effects = [], []
    for term, of_records in _effects(part, terms if finite.any() else []):
        effect = of_records[finite] - of_records[finite].mean()
        by_year = np.exp(pd.Series(effect).groupby(years).mean())
        name = term_name(term)
        influences.append(pd.DataFrame({"term": name, "year": by_year.index, "influence": by_year.to_numpy()}))
        classes, labels = _classes(term, part.records[term[0].column][finite], effect)
        effects.append(_by_class(effect, years, classes, labels).assign(term=name))
    return {
        "influence": _stacked(influences, ["term", "year", "influence"]),
        "effects": _stacked(effects, ["term", "position", "level", "effect", "year", "share"]),
    }


def random_effects(part: Regression, terms: list[Term]) -> pd.DataFrame:
    """Each random intercept, its `standardised` size, and the normal quantile of that size's rank."""
    frames = []
    for term in filter(is_random, terms):
        effects = intercepts(part, term)
        standardised = _standardised(part, term, effects.to_numpy())
        columns = {
            "model": part.name,
            "term": term_name(term),
            "level": [" × ".join(map(str, level)) for level in effects.index],
            "effect": effects.to_numpy(),
            "standardised": standardised,
            "normal": ndtri((standardised.argsort().argsort() + 0.5) / len(effects)),
        }
        frames.append(pd.DataFrame(columns))
    return _stacked(frames, ["model", "term", "level", "effect", "standardised", "normal"])


def _standardised(part: Regression, term: Term, effects: Floats) -> Floats:
    """Each estimate over its own spread. Levels with few records are shrunk most, which would look like heavy tails."""
    variance = part.glm.random_sd[term_name(term)] ** 2
    weights = part.distribution.weights(part.linear) / part.glm.dispersion
    information = np.bincount(level_codes(term, part.records), weights)
    spread = variance * np.sqrt(information / (1 + variance * information))
    return np.divide(effects, spread, out=np.zeros(len(effects)), where=spread > 1e-10)


def _stacked(frames: list[pd.DataFrame], columns: list[str]) -> pd.DataFrame:
    return pd.concat(frames)[columns] if frames else pd.DataFrame(columns=columns)


def _effects(part: Regression, terms: list[Term]) -> Iterator[tuple[Term, Floats]]:
    """Each term without year, and what it adds to each record's linear predictor."""
    coefficients = part.additive @ part.glm.coefficients
    for term in terms:
        if any(variable.column == YEAR.column and variable.function == "factor" for variable in term):
            continue
        if is_random(term):
            yield term, intercepts_at(part, term, part.records)
        else:
            own = np.zeros(len(coefficients))
            own[part.design.columns(term)] = coefficients[part.design.columns(term)]
            yield term, part.matrix @ own


def _classes(term: Term, values: pd.Series, effect: Floats) -> tuple[Integers, list[str]]:
    """A class for each record, and their names: a factor's levels, a covariate's ranges, or ranks of the effect."""
    if len(term) == 1 and term[0].function != "factor":
        classes = _tenths(values.to_numpy())
        ranges = values.groupby(classes).agg(["min", "max"])
        return classes, [f"{low:.4g} to {high:.4g}" for low, high in ranges.to_numpy()]
    if len(term) == 1 and values.nunique() <= MOST_LEVELS:
        codes, levels = pd.factorize(values, sort=True)
        if all(str(level).lstrip("-").replace(".", "", 1).isdecimal() for level in levels):
            order = np.argsort([float(level) for level in levels])
        else:
            order = np.argsort(pd.Series(effect).groupby(codes).mean().to_numpy())
        return np.argsort(order)[codes], [str(levels[k]) for k in order]
    classes = _tenths(effect)
    ends = np.round(100 * np.cumsum(np.bincount(classes)) / len(classes))
    return classes, [f"ranked {low:.0f}-{high:.0f}%" for low, high in zip([0, *ends[:-1]], ends, strict=True)]


def _tenths(values: Floats) -> Integers:
    """Classes of about equal size, numbered without gaps."""
    edges = np.quantile(values, np.arange(1, CLASSES) / CLASSES)
    return pd.factorize(np.searchsorted(edges, values), sort=True)[0]


def _by_class(effect: Floats, years: Integers, classes: Integers, labels: list[str]) -> pd.DataFrame:
    counts = pd.DataFrame({"position": classes, "year": years}).groupby(["position", "year"]).size()
    table = (counts / counts.groupby("year").transform("sum")).rename("share").reset_index()
    means = np.exp(np.bincount(classes, effect) / np.bincount(classes))
    return table.assign(level=np.array(labels)[table["position"]], effect=means[table["position"]])
