"""The checks of a conditioned grid."""

import pandas as pd

from assess.results.checks import Check, at_most


def grid_checks(cells: pd.DataFrame) -> list[Check]:
    checks = [
        at_most("Cells that did not converge", (~cells["converged"]).sum(), 0, "They are never sampled. See cells.csv.")
    ]
    if cells["converged"].any():
        advice = (
            "Some age is nearly fished out in some year, so its catch is not taken in full. Check catches and "
            "selectivity."
        )
        checks.append(
            at_most("Largest harvest rate of any age in a season", cells["largest_harvest"].max(), 0.9, advice)
        )
    return checks


def curvature_check(at_minimum: list[bool]) -> Check:
    """A Hessian gives errors only at a minimum."""
    advice = 'Their draws may be wrong. Try fewer changes of selectivity, or set uncertainty = "grid".'
    saddles = at_minimum.count(False)
    return at_most("Cells drawn from whose Hessian is not that of a minimum", saddles, 0, advice)
