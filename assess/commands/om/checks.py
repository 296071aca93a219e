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


def mcmc_checks(tables: dict[str, pd.DataFrame]) -> list[Check]:
    """Whether the chains can be trusted, and then whether they bear out the Hessian."""
    run = tables["mcmc_run"].iloc[0]
    reported = pd.concat([tables["mcmc_quantities"], tables["mcmc_relative_tro"]])
    r_hat = max(run["largest_r_hat"], reported["r_hat"].max())
    size = float(reported["effective_size"].min())
    gap = abs(tables["mcmc_quantities"]["width_ratio"].iloc[-1] - 1)
    disagree = "The chains disagree. Raise mcmc.warmup and mcmc.samples."
    too_few = "The ends of the intervals are uncertain. Raise mcmc.samples."
    diverged = "The sampler may miss a sharply curved part of the posterior. Raise mcmc.target_acceptance towards 1."
    not_normal = "If the chains pass their checks, the posterior is far from normal: prefer MCMC's interval."
    no_mode = "The Hessian's intervals beside MCMC's are not those of the mode. Estimate fewer quantities."
    return [
        at_most("MCMC: largest R-hat", r_hat, 1.05, disagree),
        Check("MCMC: least effective sample size of a reported quantity", size, 400.0, size >= 400, too_few),
        at_most("MCMC: divergent transitions", run["divergences"], 0, diverged),
        at_most("MCMC: largest gradient at the mode", run["largest_gradient"], 1e-3, no_mode),
        at_most("Relative gap between the Hessian's and MCMC's widths for the last year's TRO", gap, 0.2, not_normal),
    ]


def mcmc_cell_check(cell: int, converged: bool) -> Check:
    advice = f"Cell {cell} did not converge, so no chains were run. Set mcmc.cell to one that did; see cells.csv."
    return at_most("MCMC: cells asked for that did not converge", not converged, 0, advice)
