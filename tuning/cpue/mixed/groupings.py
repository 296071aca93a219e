"""The levels of random intercepts, and the groupings whose sd the records cannot determine."""

import itertools

import numpy as np
import pandas as pd
from scipy import linalg, sparse

from tuning.cpue.distributions import Distribution
from tuning.cpue.formula import Term
from vpa.arrays import Floats, Integers
from vpa.errors import InputError

MOST_DENSE_LEVELS = 5000
GREATEST_LOGIT_SD = 8.0  # beyond this, most levels have a chance of a catch within 1% of 0 or 1


def level_codes(term: Term, records: pd.DataFrame) -> Integers:
    """Each record's combination of the term's factors, numbered from 0 in sorted order."""
    columns = [variable.column for variable in term]
    return records.groupby(columns, observed=True, dropna=False).ngroup().to_numpy(dtype=np.int64)


def check_levels(groupings: dict[str, Integers], distribution: Distribution) -> None:
    sizes = {name: int(codes.max()) + 1 for name, codes in groupings.items()}
    for name, codes in groupings.items():
        if sizes[name] == 1:
            raise InputError(f"{name} has only one level, so its sd cannot be estimated. Drop the term.")
        if sizes[name] == len(codes) and distribution.name in ("normal", "gamma", "binomial"):
            raise InputError(
                f"{name} has a level for every record, so it cannot be told from the residuals. "
                "Drop the term, or use a coarser grouping."
            )
    for first, second in itertools.combinations(groupings, 2):
        pairs = pd.unique(groupings[first] * sizes[second] + groupings[second])
        if len(pairs) == sizes[first] == sizes[second]:
            raise InputError(f"{first} and {second} divide the records into the same groups. Drop one of them.")
    if sum(sizes.values()) - max(sizes.values()) > MOST_DENSE_LEVELS:
        counts = ", ".join(f"{name} has {size:,}" for name, size in sizes.items())
        raise InputError(
            f"Beside the random intercept with most levels, the others may have {MOST_DENSE_LEVELS:,} between them: "
            f"{counts}. Drop one, or use a coarser grouping."
        )


def check_not_spanned(groupings: dict[str, Integers], matrix: sparse.csr_array, factor: tuple[Floats, bool]) -> None:
    """If the fixed terms can fit arbitrary values of the intercepts, they can fit any. `factor` is that of X'X."""
    for name, codes in groupings.items():
        arbitrary = np.random.default_rng(0).normal(size=codes.max() + 1)[codes]
        residuals = arbitrary - matrix @ linalg.cho_solve(factor, matrix.T @ arbitrary)
        if np.abs(residuals).max() < 1e-5:
            raise InputError(
                f"The fixed terms already tell the levels of {name} apart, which leaves it nothing to explain. "
                f"Drop {name}."
            )


def check_sds_of_presence(sds: dict[str, float]) -> None:
    """Laplace's approximation fails as an sd runs off, and the typical level's presence goes to 0 or 1 with it."""
    for name, sd in sds.items():
        if sd > GREATEST_LOGIT_SD:
            raise InputError(
                f"Nearly every level of {name} has a catch in all its records or in none, so its sd of presence "
                f'cannot be estimated (it reached {sd:.0f}). Use a coarser grouping, or family = "tweedie".'
            )
