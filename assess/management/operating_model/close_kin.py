"""Close-kin comparisons: which rows a decision uses, and what the adult model needs of them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from assess.commands.ctp.schema import Inferred
from assess.management.procedures.cape_town.adults import Adults, Kin, Population, half_sibling_probabilities
from vpa.arrays import Floats, Integers

MOMENTS = 4
USED = "used"
LATE = "after the decision year's window"
EARLY = "before the first year"
UNBORN = "parent not yet born, or caught before the birth"
YOUNG = "parent younger than the first adult age"
SAME_COHORT = "both of one cohort"


@dataclass(frozen=True, eq=False)
class ParentRows:
    """Comparisons of adults with juveniles. Each row's adults have a distribution over ages from 0."""

    table: pd.DataFrame  # cohort, capture_year, comparisons, pairs
    age_shares: Floats


def parent_output(years_since_birth: Integers, age_shares: Floats, phi: Floats, youngest: int = 1) -> Floats:
    """2φ at the age that each adult had at the birth, averaged over its possible ages."""
    age_then = np.arange(age_shares.shape[-1]) - years_since_birth[..., None]
    possible = (age_then >= youngest) & (years_since_birth[..., None] > 0)
    return 2 * (age_shares * possible * phi[np.clip(age_then, 0, len(phi) - 1)]).sum(axis=-1)


def sorted_parents(rows: ParentRows, phi: Floats, year: int, inferred: Inferred, first_age: int) -> pd.DataFrame:
    """The rows with their `output`, and a `status` that says whether and why each is left out."""
    table = rows.table
    gap = (table["capture_year"] - table["cohort"]).to_numpy()
    output = parent_output(gap, rows.age_shares, phi)
    kept = output if inferred.young_parents == "use_phi" else parent_output(gap, rows.age_shares, phi, first_age)
    late = (table["cohort"] > year - inferred.cohort_lag) | (table["capture_year"] > year - inferred.adult_lag)
    reasons = {LATE: late, EARLY: table["cohort"] < inferred.first_year, UNBORN: output == 0, YOUNG: kept == 0}
    return table.assign(output=kept, status=np.select(list(reasons.values()), list(reasons), USED))


def sorted_siblings(table: pd.DataFrame, year: int, inferred: Inferred) -> pd.DataFrame:
    reasons = {
        LATE: table["cohort2"] > year - inferred.cohort_lag,
        EARLY: table["cohort1"] < inferred.first_year,
        SAME_COHORT: (table["cohort1"] == table["cohort2"]) & (not inferred.same_cohort_half_siblings),
    }
    return table.assign(status=np.select(list(reasons.values()), list(reasons), USED))


def in_use(table: pd.DataFrame) -> pd.DataFrame:
    return table[table["status"] == USED]


def moments(unrelated: Floats, output: Floats) -> Floats:
    """The terms of the parent-offspring likelihood's series (see `Kin`), on a new last axis."""
    return unrelated[..., None] * output[..., None] ** np.arange(1, MOMENTS + 1)


def pack_kin(parents: pd.DataFrame, siblings: pd.DataFrame, first_year: int, last_year: int) -> Kin:
    years = last_year - first_year + 1
    kin = Kin(np.zeros(years), np.zeros((years, MOMENTS)), np.zeros((years, years)), np.zeros((years, years)))
    cohort, pairs = parents["cohort"].to_numpy() - first_year, parents["pairs"].to_numpy()
    np.add.at(kin.parent_pairs, cohort, pairs)
    np.add.at(
        kin.parent_moments, cohort, moments(parents["comparisons"].to_numpy() - pairs, parents["output"].to_numpy())
    )
    cells = siblings["cohort1"].to_numpy() - first_year, siblings["cohort2"].to_numpy() - first_year
    np.add.at(kin.sibling_comparisons, cells, siblings["comparisons"].to_numpy())
    np.add.at(kin.sibling_pairs, cells, siblings["pairs"].to_numpy())
    return kin


def sibling_chances(p: Population, model: Adults) -> Floats:
    """Half-sibling probabilities, older cohort by younger."""
    chances, scratch = np.zeros((len(p.tro), len(p.tro))), np.zeros(p.numbers.shape)
    for older, row in enumerate(chances):
        half_sibling_probabilities(p, model, older, scratch, row)
    return chances
