"""Raising samples to the catch, stratum by stratum, and borrowing samples where there are none."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from vpa.arrays import Flags
from vpa.catch_at_age.ageing import AtAge
from vpa.errors import InputError

RULES = '"same_year", "nearest_year" or "fleet:NAME"'


class Substitution(NamedTuple):
    """A stratum with catch but no sample, and the rule that found it one."""

    fleet: str
    stratum: str
    catch: float
    rule: str
    sample_year: str


def raised(
    name: str, catch: pd.Series, in_numbers: bool, rules: Sequence[str], samples: Mapping[str, AtAge]
) -> tuple[AtAge, list[Substitution]]:
    """The fleet's catch at age in each stratum of its catch (numbers or tonnes), and the substitutions made."""
    own = samples[name]
    keys = list(catch.index.names)
    ages = own.numbers.columns
    sampled = own.numbers.index.to_frame(index=False)[keys]
    without_catch = sampled[~pd.MultiIndex.from_frame(sampled).isin(catch.index)].to_dict("records")
    if without_catch:
        raise InputError(
            f"The fleet {name} has a sample for {_describe(without_catch[0])}, but no catch. Add the catch "
            "that was sampled, or leave the sample out with `years` or `select`."
        )
    rows_of = sampled.groupby(keys).indices
    numbers = np.zeros((len(catch), len(ages)))
    weight = np.zeros_like(numbers)
    substitutions = []
    for k, (labels, caught) in enumerate(catch.items()):
        if caught == 0:
            continue
        donor = own
        rows = rows_of.get(labels if len(keys) > 1 else labels[0])
        if rows is None:
            stratum = dict(zip(keys, labels, strict=True))
            rule, donor, rows = _borrow(name, rules, stratum, samples)
            years = ", ".join(map(str, donor.numbers.index[rows].unique("year")))
            substitutions.append(Substitution(name, _describe(stratum), caught, rule, years))
        fish = donor.numbers.to_numpy()[rows].sum(axis=0)
        kg = donor.weight.to_numpy()[rows].sum(axis=0)
        factor = caught / fish.sum() if in_numbers else 1000 * caught / kg.sum()
        if np.isnan(factor):
            raise InputError(f"The fleet {name} borrows a sample that has no weights. Give that fleet a length_weight.")
        numbers[k] = fish * factor
        weight[k] = kg * factor
    return AtAge(pd.DataFrame(numbers, catch.index, ages), pd.DataFrame(weight, catch.index, ages)), substitutions


def _describe(stratum: Mapping[str, Any]) -> str:
    return ", ".join(f"{key} {value}" for key, value in stratum.items())


def _borrow(
    name: str, rules: Sequence[str], stratum: dict[str, Any], samples: Mapping[str, AtAge]
) -> tuple[str, AtAge, Flags]:
    """The first of the fleet's rules that finds a sample."""
    for rule in rules:
        donor = samples[rule.removeprefix("fleet:") if rule.startswith("fleet:") else name]
        strata = donor.numbers.index.to_frame(index=False)
        rows = _nearest_year(strata, stratum) if rule == "nearest_year" else strata["year"] == stratum["year"]
        if rows.any():
            return rule, donor, rows.to_numpy()
    remedy = "None of its substitution rules finds one" if rules else "Name a rule under `substitute`"
    raise InputError(f"The fleet {name} has catch but no sample for {_describe(stratum)}. {remedy}: {RULES}.")


def _nearest_year(strata: pd.DataFrame, wanted: dict[str, Any]) -> pd.Series:
    """Which of the strata that differ from `wanted` only in year are the nearest to it."""
    others = {key: value for key, value in wanted.items() if key != "year"}
    alike = (strata[list(others)] == list(others.values())).all(axis=1)
    distance = (strata["year"] - wanted["year"] + 0.1).abs().where(alike)  # the earlier of two wins
    return distance == distance.min()
