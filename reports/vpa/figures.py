"""Figures of a fitted VPA."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from reports.style import BLUE, GREY, RED, finish, legend_above, panels

MOST_PANELS = 36


def quantities(summary: Mapping[str, Any], stock: pd.DataFrame) -> dict[str, tuple[str, str]]:
    """Title and axis label of each yearly total that the study has the data for."""
    numbers, biomass = summary["numbers_unit"], summary["biomass_unit"]
    known = {
        "spawning_biomass": ("Spawning biomass", f"Biomass ({biomass})"),
        "numbers": (f"Numbers at ages {summary['status_ages']}", f"Numbers ({numbers})"),
        "recruitment": (f"Recruitment at age {summary['recruitment_age']}", f"Numbers ({numbers})"),
        "mean_f": (f"Mean F at ages {summary['mean_f_ages']}", "F (per year)"),
    }
    return {column: labels for column, labels in known.items() if stock[column].notna().any() or column == "mean_f"}


def stock_history(summary: Mapping[str, Any], stock: pd.DataFrame, recorded: pd.DataFrame | None) -> Figure:
    shown = quantities(summary, stock)
    figure, grid = panels(len(shown), columns=2 if len(shown) == 4 else 3)
    for axes, (column, (title, unit)) in zip(grid, shown.items(), strict=True):
        axes.plot(stock["year"], stock[column], color=BLUE, label="Refit" if recorded is not None else None)
        if recorded is not None:
            axes.plot(recorded["year"], recorded[column], "--", color=RED, label="At the recorded estimates")
        finish(axes, unit, title)
    legend_above(figure, grid[0])
    return figure


def against_print(comparison: pd.DataFrame, numbers_unit: str) -> Figure:
    """Recomputed against printed, one point a cell."""
    groups = list(comparison.groupby("table", sort=False))
    figure, grid = panels(len(groups), height=3.7)
    for axes, (which, cells) in zip(grid, groups, strict=True):
        cells = cells[(cells["printed"] > 0) & (cells["computed"] > 0)]
        agreeing = cells[cells["agrees"]]
        differing = cells[~cells["agrees"]]
        axes.scatter(agreeing["printed"], agreeing["computed"], label="Agrees", c=BLUE, s=9, lw=0)
        axes.scatter(differing["printed"], differing["computed"], label="Differs", c=RED, s=28, marker="x")
        axes.set(xscale="log", yscale="log")
        axes.axline((1, 1), (10, 10), color=GREY, lw=0.6, zorder=0)
        limits = (cells["printed"].min() / 1.5, cells["printed"].max() * 1.5) if len(cells) else (1, 10)
        title, unit = ("Numbers at age", numbers_unit) if which == "n" else ("F at age", "per year")
        finish(axes, f"Recomputed ({unit})", title, f"Printed ({unit})", from_zero=False)
        axes.xaxis.set_major_formatter(axes.yaxis.get_major_formatter())
        axes.minorticks_off()
        axes.set(xlim=limits, ylim=limits)
    legend_above(figure, grid[0])
    return figure


def difference_map(comparison: pd.DataFrame, crosses: bool) -> Figure:
    groups = list(comparison.groupby("table", sort=False))
    figure, grid = panels(len(groups), columns=1)
    for axes, (which, cells) in zip(grid, groups, strict=True):
        size = cells.pivot(index="age", columns="year", values="difference") * (100 if which == "n" else 1)
        typical = max(float(np.nanquantile(size.abs(), 0.95)), 1e-9)
        mesh = axes.pcolormesh(
            size.columns, size.index, size, cmap="RdBu_r", vmin=-typical, vmax=typical, rasterized=True
        )
        figure.colorbar(mesh, extend="both", label="Difference (%)" if which == "n" else "Difference (per year)")
        differing = cells[~cells["agrees"] & crosses]
        axes.scatter(differing["year"], differing["age"], marker="X", s=30, c="black", edgecolors="white", lw=0.5)
        finish(axes, "Age", f"{which.upper()}: recomputed minus printed", from_zero=False)
        axes.yaxis.set_major_locator(MaxNLocator(integer=True))
        axes.grid(False)
    return figure


def index_fits(fits: pd.DataFrame) -> Figure:
    groups = list(fits.groupby("index", sort=False))[:MOST_PANELS]
    figure, grid = panels(len(groups), columns=2 if len(groups) in (2, 4) else 3, height=2.3)
    for axes, (name, rows) in zip(grid, groups, strict=True):
        axes.plot(rows["year"], rows["predicted"], color=BLUE, label="Predicted")
        axes.plot(rows["year"], rows["observed"], "o", color="black", ms=3.5, label="Observed")
        finish(axes, "Index (own units)", str(name)[:34])
    legend_above(figure, grid[0])
    return figure


def catchability(fits: pd.DataFrame) -> Figure:
    """The indices whose q is a random walk."""
    groups = list(fits.dropna(subset="q").groupby("index", sort=False))[:MOST_PANELS]
    figure, grid = panels(len(groups), columns=2 if len(groups) in (2, 4) else 3, height=2.3)
    for axes, (name, rows) in zip(grid, groups, strict=True):
        axes.plot(rows["year"], rows["q"] / rows["q"].iloc[0], "o-", color=BLUE, ms=3)
        axes.axhline(1, color=GREY, lw=0.8)
        finish(axes, "q over the first year's", str(name)[:34])
    return figure


def residual_bubbles(fits: pd.DataFrame) -> Figure:
    used = fits.dropna(subset="weighted_residual")
    names = list(dict.fromkeys(used["index"]))
    figure, (axes,) = panels(height=1.0 + 0.28 * len(names))
    area = 220 * used["weighted_residual"].abs() / max(used["weighted_residual"].abs().max(), 1e-300) + 2
    row = used["index"].map(names.index)
    above = used["weighted_residual"] > 0
    sides = ((above, BLUE, BLUE, "Observed above predicted"), (~above, "white", RED, "Observed below predicted"))
    for side, face, edge, label in sides:
        axes.scatter(used["year"][side], row[side], area[side], face, edgecolors=edge, label=label)
    finish(axes, "", from_zero=False)
    axes.set_yticks(range(len(names)), [name[:40] for name in names])
    axes.set_ylim(len(names) - 0.4, -0.6)
    legend_above(figure, axes)
    return figure


def f_at_age(f: pd.DataFrame) -> Figure:
    table = f.set_index("year").T
    figure, (axes,) = panels(height=3.0)
    mesh = axes.pcolormesh(
        table.columns, range(len(table)), table, cmap=sns.color_palette("mako_r", as_cmap=True), rasterized=True
    )
    figure.colorbar(mesh, label="F (per year)")
    finish(axes, "Age", from_zero=False)
    step = len(table) // 12 + 1
    axes.set_yticks(range(0, len(table), step), table.index[::step])
    axes.grid(False)
    return figure
