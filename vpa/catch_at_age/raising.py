"""Raising samples to the catch, stratum by stratum, and borrowing samples where there are none."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from assess.studies.slicing import Fleet
from vpa.arrays import Flags
from vpa.catch_at_age.ageing import AtAge
from vpa.errors import InputError

RULES = '"same_year", "nearest_year" or "fleet:NAME"'


def raised(
    name: str, fleet: Fleet, catch: pd.Series, samples: Mapping[str, AtAge]
) -> tuple[AtAge, list[dict[str, Any]]]:
    """The fleet's catch at age in each stratum of its catch, and the substitutions made."""
    own, keys = samples[name], list(catch.index.names)
    sampled = own.numbers.index.to_frame(index=False)[keys]
    for stratum in sampled[~pd.MultiIndex.from_frame(sampled).isin(catch.index)].head(1).to_dict("records"):
        raise InputError(f"The fleet {name} has a sample for {_describe(stratum)}, but no catch. Add it, even if 0.")
    rows_of = sampled.groupby(keys).indices
    numbers, weight = np.zeros((2, len(catch), own.numbers.shape[1]))
    substitutions = []
    for k, (labels, caught) in enumerate(catch.items()):
        if caught == 0:
            continue
        donor, rows = own, rows_of.get(labels if len(keys) > 1 else labels[0])
        if rows is None:
            stratum = dict(zip(keys, labels, strict=True))
            rule, donor, rows = _borrow(name, fleet, stratum, samples)
            years = ", ".join(map(str, donor.numbers.index[rows].unique("year")))
            substitutions.append(
                {"fleet": name, "stratum": _describe(stratum), "catch": caught, "rule": rule, "sample_year": years}
            )
        fish, kg = donor.numbers.to_numpy()[rows].sum(axis=0), donor.weight.to_numpy()[rows].sum(axis=0)
        factor = caught / fish.sum() if fleet.catch_unit == "numbers" else 1000 * caught / kg.sum()
        if np.isnan(factor):
            raise InputError(f"The fleet {name} borrows a sample that has no weights. Give that fleet a length_weight.")
        numbers[k], weight[k] = fish * factor, kg * factor
    return AtAge(*(pd.DataFrame(table, catch.index, own.numbers.columns) for table in (numbers, weight))), substitutions


def _describe(stratum: Mapping[str, Any]) -> str:
    return ", ".join(f"{key} {value}" for key, value in stratum.items())


def _borrow(name: str, fleet: Fleet, stratum: dict[str, Any], samples: Mapping[str, AtAge]) -> tuple[str, AtAge, Flags]:
    """The first of the fleet's rules that finds a sample."""
    for rule in fleet.substitute:
        donor = samples[rule.removeprefix("fleet:") if rule.startswith("fleet:") else name]
        strata = donor.numbers.index.to_frame(index=False)
        rows = strata["year"] == stratum["year"]
        if rule == "nearest_year":
            alike = (strata[list(stratum)[1:]] == list(stratum.values())[1:]).all(axis=1)
            distance = (strata["year"] - stratum["year"] + 0.1).abs().where(alike)  # the earlier of two wins
            rows = distance == distance.min()
        if rows.any():
            return rule, donor, rows.to_numpy()
    remedy = "None of its substitution rules finds one" if fleet.substitute else "Name a rule under `substitute`"
    raise InputError(f"The fleet {name} has catch but no sample for {_describe(stratum)}. {remedy}: {RULES}.")


def check_rules(name: str, fleet: Fleet, fleets: list[str]) -> None:
    for rule in fleet.substitute:
        if rule not in ("same_year", "nearest_year", *(f"fleet:{other}" for other in fleets)):
            raise InputError(f"fleet.{name}.substitute has {rule!r}. Use {RULES}, with NAME one of the study's fleets.")
    if fleet.catch and fleet.catch_unit is None:
        raise InputError(f'fleet.{name} has a catch file, so it needs catch_unit = "numbers" or "tonnes".')
    if not fleet.catch and (fleet.multiplier or fleet.unaccounted):
        raise InputError(f"fleet.{name} adjusts its catch, so it needs a catch file.")
