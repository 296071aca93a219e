"""Figures of a VPA's diagnostics."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from reports.page import Source
from reports.style import BLUE, GREY, RED, finish, label_rows, legend_above, line_style, panels, short_number
from reports.vpa.figures import MOST_PANELS, quantities


def _three_quantities(result: Source) -> dict[str, tuple[str, str]]:
    labels = quantities(result.summary, result.tables["stock"])
    return {name: labels[name] for name in (result.summary["gauge"], "recruitment", "mean_f")}


def intervals(result: Source) -> Figure:
    figure, grid = panels(3, columns=3)
    table = result.tables["bootstrap_stock"]
    for axes, (name, (title, unit)) in zip(grid, _three_quantities(result).items(), strict=True):
        rows = table[table["quantity"] == name]
        axes.fill_between(rows["year"], rows["lower"], rows["upper"], color=BLUE, alpha=0.25, lw=0, label="Interval")
        axes.plot(rows["year"], rows["estimate"], color=BLUE, label="Estimate")
        axes.plot(rows["year"], rows["median"], "--", color=RED, lw=1, label="Median")
        finish(axes, unit, title)
    legend_above(figure, grid[0])
    return figure


def trajectories(result: Source, table: pd.DataFrame, years: int) -> Figure:
    figure, grid = panels(3, columns=3, height=3.1)
    recent = table[table["year"] > table["year"].max() - years]
    for axes, (name, (title, unit)) in zip(grid, _three_quantities(result).items(), strict=True):
        for k, (run, rows) in enumerate(recent.groupby("run", sort=False)):
            axes.plot(rows["year"], rows[name], label=str(run)[:30], marker="o", ms=3, markevery=[-1], **line_style(k))
        finish(axes, unit, title)
    has_long_names = recent["run"].str.len().max() > 6
    legend_above(figure, grid[0], columns=4 if has_long_names else 8)
    return figure


def point_effects(result: Source) -> Figure:
    table = result.tables["without_point"].query("failure == ''")
    figure, (axes,) = panels()
    axes.plot(table["year"], 100 * table["level_change"], "o", color=BLUE, ms=4, alpha=0.7)
    most_influential = table.loc[table["level_change"].abs().nlargest(3).index]
    for row in most_influential.to_dict("records"):
        axes.annotate(
            row["index"][:30],
            (row["year"], 100 * row["level_change"]),
            (-5, 0),
            textcoords="offset points",
            ha="right",
            va="center",
            fontsize=8,
        )
    finish(axes, f"Change in {result.summary['gauge'].replace('_', ' ')} (%)", x="Year of the point", from_zero=False)
    return figure


def profiles(result: Source) -> Figure:
    groups = list(result.tables["profiles"].groupby("parameter", sort=False))[:MOST_PANELS]
    figure, grid = panels(len(groups), columns=3, height=2.0)
    for axes, (name, rows) in zip(grid, groups, strict=True):
        failed = rows["failure"] != ""
        axes.plot(rows["value"], rows["objective"].mask(failed), "o-", color=BLUE, ms=3)
        axes.plot(rows["value"][failed], rows["objective"][failed], "x", color=RED)
        if result.summary["objective"] is not None:
            axes.axhline(result.summary["objective"], color=GREY, lw=0.8)
        finish(axes, "Objective", x=str(name)[:40], from_zero=False)
        axes.xaxis.set_major_formatter(short_number)
    return figure


def tornado(table: pd.DataFrame) -> Figure:
    single = table[(table["failure"] == "") & (table["factor"] != "Several")]
    reach = single["level_change"].abs().groupby(single["factor"]).transform("max")
    # Rows are drawn from the bottom up: the factor that reaches furthest on top, its settings in their own order.
    single = single.iloc[np.lexsort((-np.arange(len(single)), single["factor"].to_numpy(str), reach))]
    figure, grid = panels(2, height=0.9 + 0.22 * len(single))
    for axes, column, title in zip(grid, ("level_change", "trend_change"), ("Level", "Trend"), strict=True):
        axes.barh(range(len(single)), 100 * single[column], color=np.where(single[column] > 0, BLUE, RED))
        axes.axvline(0, color="black", lw=0.8)
        axes.set(title=title, xlabel="Change (%)")
    names = (single["factor"] + " " + single["setting"]).str.slice(0, 45)
    label_rows(grid, list(names))
    return figure
