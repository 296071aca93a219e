"""The tables of one cell's MCMC, beside the Hessian's intervals. It needs JAX and NumPyro."""

import numpy as np
import pandas as pd

from assess.commands.om.schema import Mcmc
from assess.management.operating_model.cell_data import cell_data
from assess.management.operating_model.data import OmInputs
from assess.management.operating_model.fitting import CellFit
from assess.management.operating_model.grid import Grid
from assess.management.operating_model.posterior import Posterior, Priors, cell_posterior
from assess.management.operating_model.sampler import SamplerSettings, mixing
from assess.management.operating_model.selectivity import selectivity_blocks
from assess.management.operating_model.settings import OmSettings
from assess.studies.sections import plain
from vpa.arrays import Flags, Floats, Integers

QUANTITIES = ("steepness", "m0", "m10", "m4", "m30", "unfished_tro", "unfished_recruits")
FIXED = 1e-8  # the relative width of an interval that is only rounding error


def sampled_tables(
    inputs: OmInputs, model: OmSettings, grid: Grid, cell: int, fit: CellFit, section: Mcmc, seed: int
) -> dict[str, pd.DataFrame]:
    data = cell_data(inputs, selectivity_blocks(inputs, model), model, grid.values(cell))
    posterior = cell_posterior(fit.x, data, plain(Priors, section), plain(SamplerSettings, section), seed)
    return mcmc_tables(posterior, cell, inputs.years)


def mcmc_tables(posterior: Posterior, cell: int, years: Integers) -> dict[str, pd.DataFrame]:
    """`years` are those of the catches; TRO runs one year past them."""
    years = np.r_[years, years[-1] + 1]
    chains, samples, hessian = posterior.chains, posterior.samples, posterior.hessian
    names = [name for name in QUANTITIES if name in samples and _varies(hessian[name])]
    values = np.stack([*(samples[name] for name in names), samples["relative_tro"][..., -1]], axis=-1)
    limits = np.stack([*(hessian[name] for name in names), hessian["relative_tro"][..., -1]], axis=-1)
    names.append(f"relative_tro_{years[-1]}")
    chain, number = np.indices(chains.steps.shape) + 1
    columns = {"chain": chain, "sample": number, "divergent": chains.divergent, "steps": chains.steps}
    columns |= dict(zip(names, np.moveaxis(values, -1, 0), strict=True))
    r_hat, size = mixing(chains.x)
    run = {
        "cell": cell,
        "parameters": chains.x.shape[-1],
        "largest_gradient": posterior.largest_gradient,
        "largest_r_hat": r_hat.max(),
        "least_effective_size": size.min(),
        "divergences": chains.divergent.sum(),
    }
    by_year = _beside_hessian(samples["relative_tro"], hessian["relative_tro"])
    return {
        "mcmc_quantities": _beside_hessian(values, limits).set_axis(names).rename_axis("quantity").reset_index(),
        "mcmc_relative_tro": by_year.set_axis(years).rename_axis("year").reset_index(),
        "mcmc_samples": pd.DataFrame({name: np.asarray(column).ravel() for name, column in columns.items()}),
        "mcmc_run": pd.DataFrame([run]),
    }


def _varies(limits: Floats) -> Flags:
    """Some things are fixed by the model, such as relative TRO in its first year."""
    return limits[2] - limits[0] > FIXED * limits[1]


def _beside_hessian(values: Floats, limits: Floats) -> pd.DataFrame:
    """A row for each quantity, which is the last axis of both."""
    lower, median, upper = np.quantile(values, [0.025, 0.5, 0.975], axis=(0, 1))
    table = pd.DataFrame({"lower": lower, "median": median, "upper": upper})
    table[["hessian_lower", "mode", "hessian_upper"]] = limits.T
    table["width_ratio"] = (table["hessian_upper"] - table["hessian_lower"]) / (table["upper"] - table["lower"])
    table["r_hat"], table["effective_size"] = mixing(values)
    table.loc[~_varies(limits), ["width_ratio", "r_hat", "effective_size"]] = np.nan
    return table
