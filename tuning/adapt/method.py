"""ADAPT (Gavaris 1988; Miyabe 1991): terminal values estimated by fitting the VPA to its indices."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Literal

import numpy as np

from tuning.adapt import parameters as named
from tuning.adapt.objective import Problem, evaluate
from tuning.adapt.packing import pack_coverage, pack_observations
from tuning.adapt.parameters import Coordinates, IndexParameters, Parameter
from tuning.adapt.penalties import Link, Penalties, pack_links
from tuning.adapt.search import CONVERGED, Minimum, by_compiled_loop, by_lmfit
from tuning.adapt.weights import partial_variance_weights, single_index_weights, with_weights
from tuning.model import Fit, Model
from tuning.taper import taper
from vpa.cohort.layout import Layout, lay_out
from vpa.cohort.rules import CatchEquation, Rules
from vpa.errors import InputError
from vpa.projection.recruitment import fit_stock_recruit
from vpa.stock import Stock

MOST_ROUNDS = 200


@dataclass(frozen=True, eq=False)
class Adapt:
    rules: Rules
    tuned: bool = True  # an untuned VPA takes every value as given
    objective: Literal["least_squares", "likelihood"] = "least_squares"
    weighting: Literal["given", "single_index", "iterative"] = "given"
    tricube_years: float | None = None
    parameters: Mapping[str, Parameter] = field(default_factory=dict)
    recruitment_years: tuple[int, int] | None = None  # refit the relation to these years of spawning
    estimates_variance: bool = True  # in a likelihood: a closed-form σ for each index
    adds_scale: bool = False  # whether an index's scaler adds to its variance, or multiplies it
    likelihood_constants: bool = True
    vulnerability_link: Link = Link()
    recruitment_link: Link = Link()
    ridge: float = 0.0

    @property
    def catch_equation(self) -> CatchEquation:
        return self.rules.catch_equation

    def fit(self, model: Model, start: Mapping[str, float] | None = None) -> Fit:
        """Fit; then, if weights or the stock-recruit relation come from the fit, repeat until they settle."""
        current = model
        if self.weighting == "single_index":
            weights = single_index_weights(model, lambda alone: _fit_alone(alone, start))
            current = with_weights(model, weights)
        fit = _fit_once(current, start)
        if self.weighting == "iterative" or self.recruitment_years:
            fit = _until_settled(fit)
        return fit if fit.model is model else replace(fit, model=model, settled=fit.model)


def settings_of(model: Model) -> Adapt:
    assert isinstance(model.method, Adapt)
    return model.method


def set_up(model: Model, start: Mapping[str, float] | None = None) -> tuple[Problem, Coordinates]:
    """The arrays of the objective, and the coordinates of the search."""
    adapt, stock = settings_of(model), model.stock
    likelihood, year_weights = adapt.objective == "likelihood", taper(len(stock.years), adapt.tricube_years)
    observations = pack_observations(
        model.indices, year_weights, likelihood and adapt.estimates_variance, adapt.adds_scale
    )
    unused = [
        index.name for index, count in zip(model.indices, observations.weight.sum(axis=1), strict=True) if not count
    ]
    idle = frozenset(["b", "F", "f_ratio", *(f"{symbol}_{name}" for name in unused for symbol in ("b", "q", "scale"))])
    indices = tuple(IndexParameters(index.name, index.exponent, index.catchability) for index in model.indices)
    layout, c, penalties = _structure(stock, adapt, indices, idle)
    coverage = pack_coverage(stock, model.indices)
    problem = Problem(layout, coverage, observations, c.values.copy(), c.column, c.logged, likelihood, penalties)
    return problem, named.started_from(c, start or {})


@lru_cache(maxsize=8)
def _structure(
    stock: Stock, adapt: Adapt, indices: tuple[IndexParameters, ...], idle: frozenset[str]
) -> tuple[Layout, Coordinates, Penalties]:
    """All that does not depend on the indices' values, and so is shared by the replicates of a bootstrap."""
    slots = named.cohort_slots(stock, adapt.rules) + named.index_slots(indices, 0.0 if adapt.adds_scale else 1.0)
    slots = named.overridden(slots + named.shared_slots(adapt.rules, indices), adapt.parameters)
    terminal_f = [k for k, slot in enumerate(slots) if adapt.ridge and re.fullmatch(r"F(_\d+)?", slot.name)]
    links = pack_links(stock, adapt.vulnerability_link, adapt.recruitment_link)
    penalties = Penalties(*links, *named.priors(slots), adapt.ridge, np.array(terminal_f, dtype=np.int64))
    c = named.coordinates(slots if adapt.tuned else [slot._replace(estimate=False) for slot in slots], idle)
    return lay_out(stock, adapt.rules), c, penalties


def _fit_once(model: Model, start: Mapping[str, float] | None) -> Fit:
    problem, c = set_up(model, start)
    minimum = Minimum(c.start, 0.0)
    if c.estimated:
        if settings_of(model).weighting != "single_index" or len(model.indices) == 1:
            _refuse_too_few_observations(problem, c)
        x = c.start if start is not None else by_lmfit(problem, c.start, c.lower, c.upper)
        minimum = by_compiled_loop(problem, x, c.lower, c.upper)
    return _as_fit(model, problem, c, minimum)


def _refuse_too_few_observations(problem: Problem, c: Coordinates) -> None:
    count = np.count_nonzero(problem.observations.weight)
    if count < len(c.estimated):
        raise InputError(
            f"The indices hold {count} values, too few to estimate {len(c.estimated)} parameters "
            f"({', '.join(c.estimated)}). Give the full series or estimate fewer; to run at known values "
            'instead, use --replay or method = "untuned".'
        )


def _as_fit(model: Model, problem: Problem, c: Coordinates, minimum: Minimum) -> Fit:
    at = evaluate(problem, minimum.x, True, 0.0)
    objective = at.objective
    adapt = settings_of(model)
    if problem.likelihood and adapt.likelihood_constants:
        objective += (1 - adapt.ridge) * problem.observations.weight.sum() * math.log(2 * math.pi) / 2
    finite = math.isfinite(objective) and bool(np.isfinite(at.numbers[:-1]).all())
    converged = finite and minimum.distance < CONVERGED
    if not finite:
        message = "The cohort equations or an index have no finite value at these parameters."
    elif not c.estimated:
        message = "Nothing was estimated."
    else:
        message = f"The search stopped {minimum.distance:.1g} standard errors from the minimum."
    on_bound = (minimum.x - c.lower < 1e-4) | (c.upper - minimum.x < 1e-4)
    values = dict(zip(c.names, at.values.tolist(), strict=True))
    values.pop("", None)
    with np.errstate(over="ignore"):
        predicted = np.exp(at.log_predicted)
    return Fit(
        model,
        at.numbers,
        at.f,
        at.m,
        predicted,
        at.residuals,
        at.precision,
        float(objective),
        converged,
        message,
        values,
        c.estimated,
        tuple(name for name, bound in zip(c.estimated, on_bound, strict=True) if bound),
    )


def _fit_alone(model: Model, start: Mapping[str, float] | None) -> tuple[Fit, int]:
    """A single-index run, and the number of parameters which that index determines."""
    fit = _fit_once(model, start or {})
    problem, c = set_up(model)
    rank = np.linalg.matrix_rank(evaluate(problem, c.start, False, 0.0).jacobian, rtol=1e-3) if c.estimated else 0
    return fit, int(rank) + fit.parameter_count - len(fit.estimated)


def _until_settled(fit: Fit) -> Fit:
    for _ in range(MOST_ROUNDS):
        if not np.isfinite(fit.objective):
            return fit
        previous, fit = fit, _fit_once(_next_round(fit), fit.values)
        same_weights = np.allclose(fit.precision, previous.precision, rtol=1e-6, atol=0)
        if same_weights and np.allclose(fit.numbers[:-1], previous.numbers[:-1], rtol=1e-6):
            return fit
    message = f"The weights or the stock-recruit relation were still changing after {MOST_ROUNDS} rounds."
    return replace(fit, converged=False, message=message)


def _next_round(fit: Fit) -> Model:
    model, adapt = fit.model, settings_of(fit.model)
    if adapt.weighting == "iterative":
        model = with_weights(model, partial_variance_weights(fit))
    if adapt.recruitment_years and adapt.rules.recruitment:
        lag, years = adapt.rules.recruitment_lag, model.stock.years
        run_forward = sum(terminal.rule == "recruit" for terminal in adapt.rules.terminal.values())
        # Never to the cohorts that the relation itself supplies, which a peel would otherwise reach.
        last = min(adapt.recruitment_years[1], years[-1] - run_forward - lag)
        rows = np.flatnonzero((years >= adapt.recruitment_years[0]) & (years <= last))
        relation = fit_stock_recruit(
            adapt.rules.recruitment.form, fit.spawning_biomass[rows], fit.recruitment[rows + lag]
        )
        model = replace(model, method=replace(adapt, rules=replace(adapt.rules, recruitment=relation)))
    return model
