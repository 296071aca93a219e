"""A study's parent-offspring comparisons, with the ages that the adults of each row may have."""

import numpy as np
import pandas as pd

from assess.io import monitoring
from assess.io.files import InputFile
from assess.io.records import read_records
from assess.io.rows import no_repeats, not_negative, refuse_rows, whole_numbers
from assess.io.tables import read_by_age
from assess.studies.study import Study
from vpa.arrays import Floats
from vpa.errors import InputError

POSSIBLE_AGES = 101  # from 0


def read_parent_rows(
    study: Study, pops: str, adult_ages: str | None, ages_given_length: str | None
) -> tuple[pd.DataFrame, Floats]:
    """The rows (cohort, capture_year, comparisons, pairs), and the shares of each row's adults by age from 0."""
    file = study.open(pops)
    table = monitoring.read_parent_offspring(file)
    aged = table["age"].notna().to_numpy()
    measured = ~aged & table["length_bin"].notna().to_numpy()
    pooled = ~aged & ~measured
    shares = np.zeros((len(table), POSSIBLE_AGES))
    shares[aged, table["age"][aged].astype(int)] = 1
    if measured.any():
        if ages_given_length is None:
            raise InputError(
                f"{file.label} has {measured.sum():,} rows of adults with a length but no age. They hold "
                f"{table['comparisons'][measured].sum():,.0f} comparisons, so leaving them out would bias abundance "
                "low. Set ages_given_length to a table of length_bin, age and proportion, or use a file by age."
            )
        shares[measured] = _ages_given_length(study.open(ages_given_length), file, table[measured])
    if pooled.any():
        if adult_ages is None:
            raise InputError(
                f"{file.label} has rows without an adult age. Set adult_ages to a table of age and proportion."
            )
        ages_file = study.open(adult_ages)
        shares[pooled] = _shares(read_by_age(ages_file), ages_file.label)
    oldest = int(np.flatnonzero(shares.any(axis=0)).max(initial=0))
    return table[["cohort", "capture_year", "comparisons", "pairs"]], shares[:, : oldest + 1]


def _shares(by_age: pd.Series, what: str) -> Floats:
    shares = by_age.reindex(range(POSSIBLE_AGES), fill_value=0).to_numpy()
    if not abs(shares.sum() - 1) <= 0.02:
        raise InputError(f"{what}: the proportions at age sum to {shares.sum():.4g}, and must sum to 1.")
    return shares / shares.sum()


def _ages_given_length(key_file: InputFile, pops_file: InputFile, rows: pd.DataFrame) -> Floats:
    columns = ["capture_year", "length_bin", "age", "proportion"]
    key = read_records(key_file, numbers=columns, optional=["capture_year"], aliases={"capture_year": ["year"]})
    key = whole_numbers(key_file, key, ["age"])
    by = [name for name in ("capture_year", "length_bin") if name in key]
    not_negative(key_file, key, ["proportion"])
    no_repeats(key_file, key, [*by, "age"])
    known = {
        group: _shares(part.set_index("age")["proportion"], f"{key_file.label}, length bin {group[-1]:g}")
        for group, part in key.groupby(by)
    }
    groups = list(rows[by].itertuples(index=False, name=None))
    unknown = pd.Series([group not in known for group in groups], rows.index)
    refuse_rows(pops_file, rows, unknown, "ages_given_length lacks length bin {length_bin:g} of {capture_year}.")
    return np.array([known[group] for group in groups])
