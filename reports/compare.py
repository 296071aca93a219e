"""The report of a comparison."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from reports.page import Block, Page, Plot, Section, Source, Table, table_if_any
from reports.style import BLUE, COLOURS, GREY, MARKERS, RED, fan, finish, legend_above, panels, short_number

EXPONENTS_OF_1990 = (2.3, 3.9)


def page(result: Source) -> Page:
    tables = result.tables
    plots = [_series_plot(str(quantity), rows) for quantity, rows in tables["series"].groupby("quantity", sort=False)]
    agreement = Table("Distances are from the first result.", tables["agreement"])
    differences = table_if_any("A file shows as the start of its SHA-256, and its name.", tables["differences"])
    return Page(
        plots[:1],
        [
            Section("Side by side", [*plots[1:], agreement]),
            Section("The bridge", _bridge(result)),
            Section("The projection, and what happened", _hindsight(result)),
            Section("The methods of 1990 against a known truth", _experiment(result)),
            Section("Settings and data that differ", differences),
        ],
    )


def _series_plot(quantity: str, rows: pd.DataFrame) -> Plot:
    caption = f"{quantity.capitalize()} over the common years, with 95% intervals where known."
    return Plot(quantity.replace(" ", "_"), caption, lambda: together(rows))


def _bridge(result: Source) -> list[Block]:
    if "bridge" not in result.tables:
        return []
    steps = result.tables["bridge"]
    caption = "One change at a time. Each effect depends on the changes before it."
    return [Plot("bridge", caption, lambda: bridge(steps)), Table("Each step.", steps)]


def _hindsight(result: Source) -> list[Block]:
    if "hindsight" not in result.tables:
        return []
    plot = Plot("hindsight", "Each relative to the VPA's last year.", lambda: hindsight(result.tables["hindsight"]))
    return [result.summary["hindsight"], plot]


def _experiment(result: Source) -> list[Block]:
    if "experiment" not in result.tables:
        return []
    table = result.tables["experiment"]
    design = (
        "Catches and CPUE are simulated from the operating model's 1952-1988, with CPUE proportional to "
        "abundance. With true edges the VPA is given the true F-ratio and last-year selectivity; with the "
        "rules of 1990 it has constant numbers at age 21 and six numbers estimated."
    )
    bias = (
        "Medians. Bias is relative: of ages 8+ in 1988, of their ratio to 1960, and of the year-to-year "
        "variability of recruitment."
    )
    caption = "The estimated exponent: medians and central 80%. The band is the range of 1990."
    plot = Plot("exponent", caption, lambda: exponents(table), "Simulated")
    return [design, result.summary["experiment"], plot, Table(bias, table, ".2f")]


def together(table: pd.DataFrame) -> Figure:
    figure, (axes,) = panels(height=3.6)
    for k, ((name, measure), rows) in enumerate(table.groupby(["result", "measure"], sort=False)):
        fan(axes, rows, k, f"{str(name)[:40]} ({measure})")
    quantity = table["quantity"].iloc[0].capitalize()
    unit = table["unit"].iloc[0]
    scale = unit if table["absolute"].iloc[0] else "mean = 1"
    finish(axes, f"{quantity} ({scale})", f"{quantity}: {unit}")
    legend_above(figure, axes, 2)
    return figure


def bridge(steps: pd.DataFrame) -> Figure:
    figure, (axes,) = panels(height=1.1 + 0.28 * len(steps))
    effects = steps["effect"].fillna(0)
    axes.barh(steps.index, effects, left=steps["level"] - effects, color=np.where(effects > 0, BLUE, RED))
    axes.plot(steps["level"], steps.index, "|", color="black", ms=14, mew=2)
    axes.set_yticks(steps.index, steps["change"].str.slice(0, 45))
    axes.use_sticky_edges = False
    axes.invert_yaxis()
    quantity = steps["quantity"].iloc[0].replace("_", " ").capitalize()
    axes.set_xlabel(f"{quantity} in {steps['year'].iloc[0]} (the study's units)")
    axes.xaxis.set_major_formatter(short_number)
    return figure


def hindsight(table: pd.DataFrame) -> Figure:
    figure, (axes,) = panels(height=3.6)
    for k, (name, rows) in enumerate(table.groupby("scenario", sort=False)):
        fan(axes, rows, k, str(name) if k < 2 else f"Projected: {name}")
    finish(axes, "Spawning stock (relative)")
    legend_above(figure, axes)
    return figure


def exponents(table: pd.DataFrame) -> Figure:
    groups = list(table.groupby("rules", sort=False))
    figure, grid = panels(len(groups), height=3.0)
    for axes, (rules, rows) in zip(grid, groups, strict=True):
        axes.axhspan(*EXPONENTS_OF_1990, color=GREY, alpha=0.12, lw=0)
        axes.axhline(1, color="black", lw=0.8)
        for k, (ages, cases) in enumerate(rows.groupby("ages", sort=False)):
            x = np.arange(len(cases)) + 0.2 * (k - 1)
            axes.vlines(x, cases["b_p10"], cases["b_p90"], color=COLOURS[k])
            axes.plot(x, cases["b"], MARKERS[k], color=COLOURS[k], label=str(ages).capitalize())
        axes.set_xticks(range(len(cases)), cases["m"])
        axes.set_ylim(0, max(4.2, table["b_p90"].max()))
        finish(axes, "Exponent b", str(rules).capitalize(), "M assumed (per year)")
    legend_above(figure, grid[0])
    return figure
