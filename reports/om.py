"""The report of a conditioned operating model."""

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure

from reports.om_mcmc import mcmc_sections
from reports.page import Block, Page, Plot, Section, Source, Table
from reports.style import BLUE, fan, finish, legend_above, panels

INTERVALS = {
    "within_cell": "The intervals hold both the spread over the grid and the estimation error within each cell.",
    "grid": "The intervals are over the grid alone, and leave out the estimation error within each cell.",
}
LIMITS = {
    "median": "median",
    "lower": "95% from",
    "upper": "95% to",
    "lower_80": "80% from",
    "upper_80": "80% to",
}


def page(result: Source) -> Page:
    tables = result.tables
    cells = tables["cells"]
    shown = ["cell", *result.provenance["settings"]["grid"], "converged", "objective", "largest_gradient", "weight"]
    listing = Table("Every cell. One that did not converge is never sampled.", cells[shown])
    if "relative_tro" not in tables:
        return Page([], [Section("The grid", [listing])])
    uncertainty = result.summary.get("uncertainty", "grid")
    spread = f"The median, with its 95% (pale) and 80% (darker) intervals. {INTERVALS[uncertainty]}"
    if "intervals" not in tables:
        spread = f"The median and its 95% interval. {INTERVALS[uncertainty]}"
    recruits = _shown(result, "recruitment")
    recruitment = Plot("recruitment", spread, lambda: trajectory(recruits, "Recruits at age 0 (fish)"))
    quantities = Table(
        f"MSY is in tonnes, with the last year's selectivities. {INTERVALS[uncertainty]}", _quantities(result)
    )
    caption = "Each period's selectivity; darker is later."
    selectivities = Plot("selectivity", caption, lambda: selectivity(tables["best_selectivity"]))
    weights = Plot("grid_weights", "The weight of each value.", lambda: grid_weights(tables["grid_weights"]))
    return Page(
        [Plot("relative_tro", spread, lambda: trajectory(_shown(result, "relative_tro"), "TRO / unfished"))],
        [
            Section("Recruitment", [recruitment]),
            Section("MSY and mortality", [quantities]),
            *mcmc_sections(result),
            Section("Fits to the data", [*_fits(result), _objective(cells)]),
            Section("Selectivity", [selectivities]),
            Section("The grid", [weights, listing]),
        ],
    )


def _shown(result: Source, quantity: str) -> pd.DataFrame:
    """By year, with the 80% intervals if the result has them."""
    if "intervals" not in result.tables:
        return result.tables[quantity]
    table = result.tables["intervals"]
    return table[(table["uncertainty"] == result.summary["uncertainty"]) & (table["quantity"] == quantity)]


def _quantities(result: Source) -> pd.DataFrame:
    if "quantity_intervals" not in result.tables:
        return result.tables["quantities"]
    table = result.tables["quantity_intervals"]
    return table.loc[table["uncertainty"] == result.summary["uncertainty"], ["quantity", *LIMITS]].rename(
        columns=LIMITS
    )


def _fits(result: Source) -> list[Block]:
    tables = result.tables
    if "fits" not in tables:
        return ["This result was saved without its inputs, so the observations are not shown. Refit it to see them."]
    caption = "Compositions, averaged over years by sample size."
    return [
        Plot("fits", "The cell of most weight against each series.", lambda: series_fits(tables["fits"])),
        Plot("compositions", caption, lambda: compositions(tables["mean_compositions"])),
    ]


def _objective(cells: pd.DataFrame) -> Table:
    components = cells.filter(like="fit_").loc[cells["weight"].idxmax()]
    rows = pd.DataFrame({"component": components.index, "value": components.to_numpy()})
    return Table("The objective of the cell with most weight.", rows)


def trajectory(table: pd.DataFrame, unit: str) -> Figure:
    figure, (axes,) = panels(height=3.1)
    fan(axes, table)
    if "lower_80" in table:
        axes.fill_between(table["year"], table["lower_80"], table["upper_80"], color=BLUE, alpha=0.22, lw=0)
    finish(axes, unit)
    return figure


def series_fits(fits: pd.DataFrame) -> Figure:
    groups = list(fits.groupby("source", sort=False))
    figure, grid = panels(len(groups), height=2.4)
    for axes, (name, rows) in zip(grid, groups, strict=True):
        axes.plot(rows["year"], rows["predicted"], color=BLUE, label="Predicted")
        axes.plot(rows["year"], rows["observed"], "o", color="black", ms=3, label="Observed")
        unit = "Relative" if name in ("CPUE", "Aerial survey", "Trolling index") else "Count"
        x = "Cohort" if "pairs" in str(name) else "Year"
        finish(axes, unit, str(name), x)
    legend_above(figure, grid[0])
    return figure


def compositions(table: pd.DataFrame) -> Figure:
    groups = list(table.groupby("fishery", sort=False))
    figure, grid = panels(len(groups), columns=3, height=2.2)
    for axes, (name, rows) in zip(grid, groups, strict=True):
        axes.plot(rows["bin"], rows["predicted"], color=BLUE, label="Predicted")
        axes.plot(rows["bin"], rows["observed"], "o", color="black", ms=3, label="Observed")
        finish(axes, "Proportion", str(name), "Length (cm)" if str(name).startswith("LL") else "Age")
    legend_above(figure, grid[0])
    return figure


def selectivity(table: pd.DataFrame) -> Figure:
    groups = list(table.groupby("fishery", sort=False))
    figure, grid = panels(len(groups), columns=3, height=2.2)
    for axes, (name, rows) in zip(grid, groups, strict=True):
        curves = rows.iloc[:, 2:].to_numpy()
        for curve, colour in zip(curves, sns.color_palette("crest", len(curves)), strict=True):
            axes.plot(curve / curve.max(), color=colour, lw=1)
        finish(axes, "Selectivity (max 1)", str(name), "Age")
    return figure


def grid_weights(table: pd.DataFrame) -> Figure:
    groups = list(table.groupby("axis", sort=False))
    varied = [(name, rows) for name, rows in groups if len(rows) > 1]  # a lone value has all the weight
    groups = varied or groups
    figure, grid = panels(len(groups), columns=4, height=1.9)
    for axes, (name, rows) in zip(grid, groups, strict=True):
        axes.bar(np.arange(len(rows)), rows["weight"], color=BLUE, tick_label=rows["value"])
        finish(axes, "Weight", x=str(name))
    return figure
