"""Each sample as numbers and weight at age."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from assess.commands.slice.inputs.length_at_age import LengthAtAge
from assess.commands.slice.inputs.samples import Samples
from assess.studies.growth import length_weight
from assess.studies.slicing import Slicing
from vpa.errors import InputError
from vpa.growth import mean_weight
from vpa.slicing import mixture_key, pooled_ages, slicing_key


@dataclass(frozen=True, eq=False)
class AtAge:
    """Fish, and their summed weight in kg (NaN without a length-weight relation), by stratum and age."""

    numbers: pd.DataFrame
    weight: pd.DataFrame


def aged(samples: Samples, name: str, growth: LengthAtAge, settings: Slicing) -> AtAge:
    fleet, (first, last) = settings.fleet[name], settings.ages
    named = fleet.length_weight or settings.length_weight
    relation = length_weight(named) if named else None
    if relation is None and (fleet.measure == "weight" or fleet.catch_unit == "tonnes"):
        raise InputError(f"The fleet {name} is sampled or raised by weight, so it needs a length_weight relation.")
    lower, upper, middle = samples.lower, samples.upper, (samples.lower + samples.upper) / 2
    each = relation.weight(middle) if relation else np.full(len(middle), np.nan)
    if relation and fleet.measure == "weight":
        lower, upper, each = relation.length(lower), relation.length(upper), middle
    numbers, weight = [], []
    for stratum, counts in zip(
        samples.counts.index.to_frame().to_dict("records"), samples.counts.to_numpy(), strict=True
    ):
        lengths = growth.of_sample(stratum, fleet, settings.period)
        if fleet.measure == "age":
            columns = np.clip(lower.astype(int) - growth.ages[0], 0, len(growth.ages) - 1)
            key = np.eye(len(growth.ages))[columns]
            each = mean_weight(relation, lengths.mean, lengths.sd)[columns] if relation else each
        elif settings.method == "slicing":
            key = slicing_key(lower, upper, lengths.cuts)
        else:
            key = mixture_key(counts, lower, upper, lengths.mean, lengths.sd)
        key = pooled_ages(key, first - growth.ages[0], last - growth.ages[0])
        numbers.append(counts @ key)
        weight.append((counts * each) @ key)
    return AtAge(*(pd.DataFrame(rows, samples.counts.index, range(first, last + 1)) for rows in (numbers, weight)))
