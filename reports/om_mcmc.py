"""The section of an operating model's report on the MCMC of one cell."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from reports.page import Block, Plot, Section, Source, Table
from reports.style import BLUE, RED, fan, finish, legend_above, line_style, panels

WORDS = {
    "steepness": "Steepness",
    "m0": "M0",
    "m10": "M10",
    "m4": "M4",
    "m30": "M30",
    "unfished_tro": "Unfished TRO",
    "unfished_recruits": "Unfished recruits",
}
HEADINGS = {
    "lower": "MCMC 2.5%",
    "median": "MCMC median",
    "upper": "MCMC 97.5%",
    "hessian_lower": "Hessian 2.5%",
    "hessian_upper": "Hessian 97.5%",
    "width_ratio": "Hessian's width over MCMC's",
    "r_hat": "R-hat",
    "effective_size": "effective sample size",
}


def mcmc_sections(result: Source) -> list[Section]:
    """The section, or nothing if no chains were run."""
    tables = result.tables
    if "mcmc_run" not in tables:
        return []
    settings = result.provenance["settings"]["mcmc"]
    cell = tables["mcmc_run"]["cell"].iloc[0]
    account = (
        f"Cell {cell} was sampled by {settings['chains']} no-U-turn chains, each of {settings['samples']:,} samples "
        f"after a warm-up of {settings['warmup']:,}. {_what_was_estimated(settings['estimate'])} "
        "The other intervals of this report, and projections, do not use these samples."
    )
    quantities = tables["mcmc_quantities"]
    rows = quantities.assign(quantity=quantities["quantity"].map(_in_words)).rename(columns=HEADINGS)
    caption = "One cell's 95% intervals by MCMC and from the Hessian, and the chains, which should overlap."
    blocks: list[Block] = [
        Plot("mcmc", caption, lambda: posterior(tables)),
        Table("The posterior beside the normal approximation at its mode. Mortality (M) is per year, by age.", rows),
    ]
    return [Section("MCMC in one cell", [account, *blocks])]


def _what_was_estimated(estimated: list[str]) -> str:
    if not estimated:
        return "Steepness, M0 and M10 were held at the cell's values."
    names = ", ".join(WORDS[name] for name in estimated)
    return f"Estimated under the priors of Hiramatsu (2004), and not held at the cell's values: {names}."


def _in_words(quantity: str) -> str:
    return WORDS.get(quantity, quantity.replace("relative_tro_", "TRO / unfished in "))


def posterior(tables: Mapping[str, pd.DataFrame]) -> Figure:
    """Relative TRO by year, its last year's chains, and the distribution of that and of what was estimated."""
    yearly, samples = tables["mcmc_relative_tro"], tables["mcmc_samples"]
    quantities = tables["mcmc_quantities"].set_index("quantity")
    last = quantities.index[-1]
    shown = [last, *quantities.index.intersection(["steepness", "m0", "m10"])]
    figure, (by_year, trace, *histograms) = panels(2 + len(shown), columns=3)
    fan(by_year, yearly, label="MCMC: median and 95% interval")
    by_year.plot(yearly["year"], yearly["hessian_lower"], "--", color=RED, lw=1, label="Hessian: 95% interval")
    by_year.plot(yearly["year"], yearly["hessian_upper"], "--", color=RED, lw=1)
    finish(by_year, "TRO / unfished")
    for position, (_, chain) in enumerate(samples.groupby("chain")):
        trace.plot(chain["sample"], chain[last], lw=0.5, alpha=0.8, **line_style(position))
    finish(trace, _in_words(last), x="Sample of each chain", from_zero=False)
    for axes, name in zip(histograms, shown, strict=True):
        row = quantities.loc[name]
        axes.hist(samples[name], bins=30, weights=np.full(len(samples), 1 / len(samples)), color=BLUE, lw=0)
        axes.axvspan(row["lower"], row["upper"], color=BLUE, alpha=0.18, lw=0, zorder=0)
        for limit in row[["hessian_lower", "hessian_upper"]]:
            axes.axvline(limit, color=RED, linestyle="--", lw=1)
        finish(axes, "Share of samples", x=_in_words(name))
    legend_above(figure, by_year)
    return figure
