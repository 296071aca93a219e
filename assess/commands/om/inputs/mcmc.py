"""The cell that MCMC samples, and what would stop it."""

import importlib.util

import pandas as pd

from assess.commands.om.schema import Mcmc
from vpa.errors import InputError


def refuse_impossible_mcmc(section: Mcmc, cells: int) -> None:
    """Before the grid is fitted, which takes minutes."""
    if section.cell is not None and section.cell >= cells:
        raise InputError(
            f"mcmc.cell is {section.cell}, but the grid's cells are numbered from 0 to {cells - 1}. "
            "Choose one of those, or leave it out for the cell of most weight."
        )
    if importlib.util.find_spec("numpyro") is None:
        raise InputError('MCMC needs NumPyro. Install it with: pip install "tuna-assess[om]"')


def mcmc_cell(section: Mcmc, cells: pd.DataFrame) -> int:
    return int(cells["weight"].idxmax()) if section.cell is None else section.cell
