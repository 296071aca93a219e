"""The samples of lengths and of ages in the catch."""

import numpy as np
import pandas as pd

from assess.commands.om.schema import OmStudy
from assess.io.files import InputFile
from assess.io.records import read_records
from assess.io.rows import no_repeats, refuse_rows, whole_numbers
from assess.management.operating_model.data import Compositions
from assess.management.operating_model.dimensions import AGES, LENGTH_EDGES, SEASONS
from assess.studies.study import Study
from vpa.arrays import Floats, Integers
from vpa.errors import InputError
from vpa.slicing import length_given_age, pooled_ages


def read_compositions(study: Study, settings: OmStudy, years: Integers, mean: Floats, sd: Floats) -> Compositions:
    """`mean` and `sd` are of length, by year, season and age."""
    lengths, by_length = _samples(study.open(settings.files.lengths), [], range(1, 5), years)
    ages_file = study.open(settings.files.ages)
    ages, by_age = _samples(ages_file, ["MinAge", "MaxAge"], range(5, 7), years)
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
        when = row[sample], SEASONS[fishery[sample]]
        key[sample, :bins] = length_given_age(LENGTH_EDGES[:-1], LENGTH_EDGES[1:], mean[when], sd[when])

    oldest = max(by_age.columns.max(), AGES - 1)
    shares_by_age = by_age.reindex(columns=range(oldest + 1), fill_value=0).to_numpy()
    aged = zip(ages["MinAge"], ages["MaxAge"], shares_by_age, strict=True)
    for sample, (first, last, shares) in enumerate(aged, start=len(lengths)):
        observed[sample, first : last + 1] = pooled_ages(shares, first, last)
        key[sample, first : last + 1] = pooled_ages(np.eye(AGES), first, last).T
    return Compositions(fishery, row, both["N"].to_numpy(), observed, key)


def _samples(file: InputFile, extra: list[str], fisheries: range, years: Integers) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The samples in use, and their proportions by bin. Fishery 7, the CPUE fleet, is part of LL1."""
    keys = ["fishery", "year", "N", *extra]
    table = whole_numbers(file, read_records(file, numbers=keys, others="numbers"), ["fishery", "year", *extra])
    no_repeats(file, table, keys[:2])
    refuse_rows(file, table, ~table["fishery"].isin([*fisheries, 7]), "fishery {fishery} does not belong in this file.")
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
