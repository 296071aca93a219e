"""A fit of the procedure's adult model, against plain numpy with finite differences."""

import numpy as np

from assess.management.procedures.cape_town.adult_fit import fit_adults
from assess.management.procedures.cape_town.adults import population
from benchmarks.timing import compare, seconds
from tests import plain_close_kin
from tests.assess.management.procedures.cape_town.test_adults import decision_2020


def main() -> None:
    decision = decision_2020()
    tro = population(decision.fit.x, decision.model, 4).tro
    print(f"  TRO agrees within {np.abs(plain_close_kin.population(plain_close_kin.fit().x)[2] / tro - 1).max():.1e}")
    compare(
        "one fit", seconds(lambda: fit_adults(decision.model, decision.kin), 200), seconds(plain_close_kin.fit, 3), 200
    )
