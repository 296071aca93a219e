"""The samples of lengths and of ages in the catch."""

import numpy as np
import pandas as pd

from assess.commands.om.inputs.age_shift import one_age_older, read_age_shift
from assess.commands.om.schema import OmStudy
from assess.io.files import InputFile
from assess.io.records import read_records
from assess.io.rows import no_repeats, refuse_rows, whole_numbers
from assess.management.operating_model.data import Compositions
from assess.management.operating_model.dimensions import AGES, LENGTH_EDGES, SAMPLED_SEASONS
from assess.studies.study import Study
from vpa.arrays import Floats, Integers
from vpa.errors import InputError
from vpa.slicing import length_given_age, pooled_ages

SURFACE_NUMBER = 6  # as the files number the fisheries
CPUE_FLEET_NUMBER = 7


def read_compositions(study: Study, settings: OmStudy, years: Integers, mean: Floats, sd: Floats) -> Compositions:
    """`mean` and `sd` are of length, by year, season and age."""
    lengths, by_length = _length_samples(study.open(settings.files.lengths), settings.cpue.fleet_lengths, years)
    ages_file = study.open(settings.files.ages)
    ages, by_age = _samples(ages_file, ["MinAge", "MaxAge"], [5, SURFACE_NUMBER], years)
    unusable = (ages["MinAge"] >= ages["MaxAge"]) | (ages["MaxAge"] >= AGES)
    refuse_rows(ages_file, ages, unusable, "MinAge must be below MaxAge, and that at most 30.")
    both = pd.concat([lengths, ages])
    fishery = both["fishery"].to_numpy() - 1
    row = both["year"].to_numpy() - years[0]
    observed = np.zeros((len(both), AGES))
    key = np.zeros((len(both), AGES, AGES))

    bins = len(LENGTH_EDGES) - 1
    bin_of_column = np.searchsorted(LENGTH_EDGES[1:], by_length.columns)
    observed[: len(lengths)] = by_length.to_numpy() @ np.eye(AGES)[bin_of_column]
    for sample in range(len(lengths)):
        when = row[sample], SAMPLED_SEASONS[fishery[sample]]
        key[sample, :bins] = length_given_age(LENGTH_EDGES[:-1], LENGTH_EDGES[1:], mean[when], sd[when])

    oldest = max(by_age.columns.max(), AGES - 1)
    shares_by_age = by_age.reindex(columns=range(oldest + 1), fill_value=0).to_numpy()
    moved = ages["year"].map(read_age_shift(study, settings)).where(ages["fishery"] == SURFACE_NUMBER).fillna(0)
    shares_by_age = one_age_older(shares_by_age.astype(float), moved.to_numpy(float))
    aged = zip(ages["MinAge"], ages["MaxAge"], shares_by_age, strict=True)
    for sample, (first, last, shares) in enumerate(aged, start=len(lengths)):
        observed[sample, first : last + 1] = pooled_ages(shares, first, last)
        key[sample, first : last + 1] = pooled_ages(np.eye(AGES), first, last).T
    return Compositions(fishery, row, both["N"].to_numpy(), observed, key)


def _length_samples(file: InputFile, with_cpue_fleet: bool, years: Integers) -> tuple[pd.DataFrame, pd.DataFrame]:
    if not with_cpue_fleet:
        return _samples(file, [], [1, 2, 3, 4], years)
    samples, shares = _samples(file, [], [1, 2, 3, 4, CPUE_FLEET_NUMBER], years)
    if not (samples["fishery"] == CPUE_FLEET_NUMBER).any():
        raise InputError(
            f"{file.label} has no sample of fishery {CPUE_FLEET_NUMBER}, the CPUE fleet, up to {years[-1]}. "
            f"Add them, or set cpue.fleet_lengths = false."
        )
    return samples, shares


def _samples(
    file: InputFile, extra: list[str], fisheries: list[int], years: Integers
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The samples in use, and their proportions by bin. Fishery 7, the CPUE fleet, is part of LL1."""
    keys = ["fishery", "year", "N", *extra]
    table = whole_numbers(file, read_records(file, numbers=keys, others="numbers"), ["fishery", "year", *extra])
    no_repeats(file, table, keys[:2])
    known = table["fishery"].isin([*fisheries, CPUE_FLEET_NUMBER])
    refuse_rows(file, table, ~known, "fishery {fishery} does not belong in this file.")
    table = table[table["fishery"].isin(fisheries) & table["year"].isin(years) & (table["N"] > 0)]
    shares = table.drop(columns=keys).fillna(0)
    if not shares.columns.str.fullmatch(r"\d+").all():
        raise InputError(f"{file.label}: after {', '.join(keys)}, every column must be headed by a length or an age.")
    refuse_rows(
        file,
        table,
        (shares < 0).any(axis=1) | (shares.sum(axis=1) == 0),
        "the proportions of {year} are negative or all 0.",
    )
    return table[keys], shares.set_axis(shares.columns.astype(int), axis=1).div(shares.sum(axis=1), axis=0)
