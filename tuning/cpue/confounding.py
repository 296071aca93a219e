"""Why a year's mean cannot be estimated, and what to do about it, in words."""

from itertools import permutations

import numpy as np
import pandas as pd
from scipy import sparse

from tuning.cpue.design import Design
from tuning.cpue.formula import YEAR, term_name
from tuning.cpue.glm import spanned
from vpa.arrays import Floats


def nested_pairs(design: Design, records: pd.DataFrame) -> list[tuple[str, str]]:
    """Each factor, and another column that has one value in each of its levels."""
    pairs = []
    for fine, coarse in permutations([*design.levels, *design.typical], 2):
        if fine not in design.levels or records[coarse].nunique() == 1:
            continue
        if records.groupby(fine, observed=True)[coarse].nunique().max() == 1:
            pairs.append((fine, coarse))
    return pairs


def nesting_advice(fine: str, coarse: str) -> str:
    if YEAR.column not in (fine, coarse):
        return (
            f"{fine} determines {coarse}, since each {fine} has only one. "
            f"Drop {coarse} from the formula and keep {fine}, which holds its effect already."
        )
    other = coarse if fine == YEAR.column else fine
    return (
        f"{fine} determines {coarse}, so these records cannot tell a change in abundance from a difference in {other}. "
        f"Add records in which they overlap. Drop {other} only if it is known not to affect the catch rate."
    )


def confounding_advice(design: Design, records: pd.DataFrame, matrix: sparse.csr_array, rows: Floats) -> str:
    """`rows` are the functions of the coefficients that cannot be estimated."""
    pairs = nested_pairs(design, records)
    if pairs:
        return nesting_advice(*pairs[0])
    gram = (matrix.T @ matrix).toarray()
    culprits = []
    for term in design.terms[1:]:
        others = np.ones(len(gram), dtype=bool)
        others[design.columns(term)] = False
        null_space = spanned(gram[np.ix_(others, others)])[2]
        if np.abs(rows[:, others] @ null_space).max(initial=0) < 1e-6:
            culprits.append(term_name(term))
    if len(culprits) > 1:
        return (
            f"{' and '.join(culprits)} overlap, since one follows from the rest or some of their levels occur only "
            f"with each other. Drop {' or '.join(culprits)}, or merge those levels with others."
        )
    suspects = " or ".join(culprits or map(term_name, design.terms[1:]))
    return (
        f"some levels of {suspects} never occur together with the rest, so these records cannot tell their effect "
        "from a change in abundance. Use `years` or `select` to keep records that overlap."
    )
