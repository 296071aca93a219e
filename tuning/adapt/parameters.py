"""The named quantities of an ADAPT model, and which of them are estimated."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from vpa.arrays import Flags, Floats, Integers
from vpa.cohort.rules import Rules
from vpa.errors import InputError
from vpa.stock import Stock

F_BOUNDS = (1e-6, 10.0)
EXPONENT_BOUNDS = (-20.0, 20.0)


class Prior(NamedTuple):
    """Lognormal, around a number or around another parameter."""

    sd: float
    centre: float | str


class Parameter(NamedTuple):
    """A quantity's value, or its start if estimated. In an override, None leaves the default."""

    value: float | None = None
    estimate: bool | None = None
    lower: float | None = None
    upper: float | None = None
    same_as: str | None = None
    prior: Prior | None = None


class IndexParameters(NamedTuple):
    """As much of an index as decides which parameters it brings."""

    name: str
    exponent: float | str
    catchability: str


class Slot(NamedTuple):
    """One place in the objective's vector of values."""

    name: str  # empty where the model does not use the place
    value: float
    estimate: bool = False
    lower: float = 0.0
    upper: float = math.inf
    same_as: str | None = None
    logged: bool = True
    prior: Prior | None = None


class Coordinates(NamedTuple):
    """The map between named values and the coordinates that the search moves."""

    names: list[str]
    values: Floats
    column: Integers
    logged: Flags
    estimated: tuple[str, ...]
    start: Floats
    lower: Floats
    upper: Floats


UNUSED = Slot("", 1.0)


def cohort_slots(stock: Stock, rules: Rules) -> list[Slot]:
    """In the order that the cohort pass reads them."""
    slots = [_terminal_slot(age, rules) for age in stock.ages.tolist()]
    slots += [Slot(f"f_ratio_{year}", 1.0, same_as="f_ratio") for year in stock.years.tolist()]
    slots += [Slot(f"M_{age}", m) for age, m in zip(stock.ages.tolist(), stock.natural_mortality[-1], strict=True)]
    return [*slots, _constant_numbers_slot(stock, rules), _next_recruits_slot(stock, rules)]


def _constant_numbers_slot(stock: Stock, rules: Rules) -> Slot:
    if rules.oldest != "constant_numbers":
        return UNUSED
    beyond_true_ages = stock.ages[-1] if stock.plus_group else stock.ages[-1] + 1
    return Slot(f"N_{beyond_true_ages}", rules.oldest_numbers, estimate=True)


def _next_recruits_slot(stock: Stock, rules: Rules) -> Slot:
    """The search starts from a year's mean catch, which is about what one cohort yields in its life."""
    if not rules.estimates_next_recruits:
        return UNUSED
    return Slot(f"N_{stock.ages[0]}", float(stock.catch.sum(axis=1).mean()), estimate=True)


def _terminal_slot(age: int, rules: Rules) -> Slot:
    terminal = rules.terminal.get(age)
    if terminal is None:
        return UNUSED
    match terminal.rule:
        case "f":
            return Slot(f"F_{age}", terminal.value, estimate=True, lower=F_BOUNDS[0], upper=F_BOUNDS[1])
        case "n":
            return Slot(f"N_{age + 1}", terminal.value, estimate=True)
        case "ratio":
            return Slot(f"ratio_{age}", terminal.value)
        case "selectivity":
            return Slot(f"selectivity_{age}", terminal.value)
        case "recent_selectivity":
            return Slot(f"F_{age}_full", 1.0, same_as="F")
    return UNUSED


def _exponent_slot(name: str, value: float, estimate: bool, same_as: str | None = None) -> Slot:
    """An exponent may be negative, so the search moves it and not its logarithm."""
    lower, upper = EXPONENT_BOUNDS
    return Slot(name, value, estimate, lower, upper, same_as, logged=False)


def index_slots(indices: tuple[IndexParameters, ...], scale: float) -> list[Slot]:
    """b, then q, then the variance scaler, of each index."""
    slots = []
    for index in indices:
        b = 1.0 if isinstance(index.exponent, str) else index.exponent
        shared = "b" if index.exponent == "shared" else None
        slots.append(_exponent_slot(f"b_{index.name}", b, estimate=index.exponent == "estimate", same_as=shared))
    slots += [Slot(f"q_{index.name}", 1.0, estimate=index.catchability == "parameter") for index in indices]
    return slots + [Slot(f"scale_{index.name}", scale) for index in indices]


def shared_slots(rules: Rules, indices: tuple[IndexParameters, ...]) -> list[Slot]:
    """Quantities that only stand behind others."""
    slots = [Slot("f_ratio", 1.0)]
    if any(index.exponent == "shared" for index in indices):
        slots.append(_exponent_slot("b", 1.0, estimate=True))
    starts = [terminal.value for terminal in rules.terminal.values() if terminal.rule == "recent_selectivity"]
    if starts:
        slots.append(Slot("F", starts[0], estimate=True, lower=F_BOUNDS[0], upper=F_BOUNDS[1]))
    return slots


def overridden(slots: list[Slot], overrides: Mapping[str, Parameter]) -> list[Slot]:
    """Apply the study's overrides. One that gives a value, or estimates it, unties it from a shared value."""
    named = {slot.name: slot for slot in slots}

    def apply(slot: Slot, override: Parameter) -> Slot:
        if slot.same_as in named and override.same_as is None:
            shared = named[slot.same_as]
            value = overrides.get(shared.name, Parameter()).value
            slot = slot._replace(same_as=None, value=shared.value if value is None else value)
        return slot._replace(**{key: value for key, value in override._asdict().items() if value is not None})

    return [apply(slot, overrides[slot.name]) if slot.name in overrides else slot for slot in slots]


def coordinates(slots: list[Slot], idle: frozenset[str]) -> Coordinates:
    """Number the estimated quantities. Those that serve only `idle` names are held fixed."""
    named = {slot.name: slot for slot in slots}
    leaders = [_leader(slot, named) if slot.same_as else slot for slot in slots]
    free = {
        leader.name: leader
        for slot, leader in zip(slots, leaders, strict=True)
        if leader.estimate and slot.name not in idle
    }
    numbered = {name: p for p, name in enumerate(free)}
    ranges = np.array([_range(slot) for slot in free.values()]).reshape(-1, 3)
    start, lower, upper = np.array(ranges.T, order="C")
    return Coordinates(
        names=[slot.name for slot in slots],
        values=np.array([leader.value for leader in leaders], dtype=float),
        column=np.array([numbered.get(leader.name, -1) for leader in leaders], dtype=np.int64),
        logged=np.array([leader.logged for leader in leaders]),
        estimated=tuple(free),
        start=start,
        lower=lower,
        upper=upper,
    )


def started_from(given: Coordinates, values: Mapping[str, float]) -> Coordinates:
    """The coordinates with their start at these values, where there are any, and within the bounds."""
    start = given.start.copy()
    for p, name in enumerate(given.estimated):
        if name in values:
            logged = given.logged[given.names.index(name)]
            start[p] = math.log(max(values[name], 1e-300)) if logged else values[name]
    return given._replace(start=np.clip(start, given.lower, given.upper))


def priors(slots: list[Slot]) -> tuple[Integers, Floats, Floats]:
    """Each prior's own position and its centre's (-1 for a number), that number, and its sd."""
    positions = {slot.name: k for k, slot in enumerate(slots)}
    rows = []
    for k, slot in enumerate(slots):
        if slot.prior is None:
            continue
        centre = slot.prior.centre
        if not isinstance(centre, str):
            rows.append((k, -1, centre, slot.prior.sd))
        elif centre and centre in positions:
            rows.append((k, positions[centre], np.nan, slot.prior.sd))
        else:
            raise InputError(f"The prior of {slot.name} is centred on {centre!r}, which this model does not have.")
    table = np.array(rows).reshape(-1, 4)
    return table[:, :2].astype(np.int64, order="C"), table[:, 2].copy(), table[:, 3].copy()


def _leader(slot: Slot, named: Mapping[str, Slot]) -> Slot:
    """Follow `same_as` to the quantity that has a value of its own."""
    for _ in named:
        if slot.same_as is None:
            return slot
        if not slot.same_as or slot.same_as not in named:
            raise InputError(f"{slot.name} is the same as {slot.same_as!r}, which this model does not have.")
        slot = named[slot.same_as]
    raise InputError(f"The same_as of {slot.name} leads round in a circle. Give one of them a value.")


def _range(slot: Slot) -> list[float]:
    """A coordinate's start and bounds."""
    if not slot.lower < slot.upper or not slot.lower <= slot.value <= slot.upper or (slot.logged and slot.value <= 0):
        raise InputError(
            f"{slot.name} starts at {slot.value:g}, with bounds {slot.lower:g} to {slot.upper:g}. "
            "Give a positive start within the bounds."
        )
    limits = [slot.value, slot.lower, slot.upper]
    if not slot.logged:
        return limits
    return [math.log(limit) if limit > 0 else -math.inf for limit in limits]
