"""The report of a comparison."""

from functools import partial

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from reports.page import Block, Page, Plot, Section, Source, Table
from reports.style import BLUE, COLOURS, GREY, RED, fan, finish, legend_above, panels, short_number

MARKERS = "os^"


def page(result: Source) -> Page:
    tables, summary = result.tables, result.summary
    plots: list[Block] = [
        Plot(
            str(quantity).replace(" ", "_"),
            f"{str(quantity).capitalize()} over the common years, with 95% intervals where known.",
            partial(together, rows),
        )
        for quantity, rows in tables["series"].groupby("quantity", sort=False)
    ]
    sections = [
        Section("Side by side", [*plots[1:], Table("Distances are from the first result.", tables["agreement"])])
    ]
    if "bridge" in tables:
        caption = "One change at a time. Each effect depends on the changes before it."
        sections.append(
            Section(
                "The bridge",
                [Plot("bridge", caption, lambda: bridge(tables["bridge"])), Table("Each step.", tables["bridge"])],
            )
        )
    if "hindsight" in tables:
        plot = Plot("hindsight", "Each relative to the VPA's last year.", lambda: hindsight(tables["hindsight"]))
        sections.append(Section("The projection, and what happened", [summary["hindsight"], plot]))
    if "experiment" in tables:
        design = (
            "Catches and CPUE are simulated from the operating model's 1952-1988, with CPUE proportional to "
            "abundance. With true edges the VPA is given the true F-ratio and last-year selectivity; with the "
            "rules of 1990 it has constant numbers at age 21 and six numbers estimated."
        )
        bias = (
            "Medians. Bias is relative: of ages 8+ in 1988, of their ratio to 1960, and of the year-to-year "
            "variability of recruitment."
        )
        plot = Plot(
            "exponent",
            "The estimated exponent: medians and central 80%. The band is the range of 1990.",
            lambda: exponents(tables["experiment"]),
            "Simulated",
        )
        sections.append(
            Section(
                "The methods of 1990 against a known truth",
                [design, summary["experiment"], plot, Table(bias, tables["experiment"], ".2f")],
            )
        )
    different = tables["differences"]
    sections.append(
        Section(
            "Settings and data that differ",
            [] if different.empty else [Table("A file shows as the start of its SHA-256, and its name.", different)],
        )
    )
    return Page(plots[:1], sections)


def together(table: pd.DataFrame) -> Figure:
    figure, (axes,) = panels(height=3.6)
    for k, ((name, measure), rows) in enumerate(table.groupby(["result", "measure"], sort=False)):
        fan(axes, rows, k, f"{str(name)[:40]} ({measure})")
    quantity, unit = table["quantity"].iloc[0].capitalize(), table["unit"].iloc[0]
    finish(axes, f"{quantity} ({unit if table['absolute'].iloc[0] else 'mean = 1'})", f"{quantity}: {unit}")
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
    axes.set_xlabel(
        f"{steps['quantity'].iloc[0].replace('_', ' ').capitalize()} in {steps['year'].iloc[0]} (the study's units)"
    )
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
        axes.axhspan(2.3, 3.9, color=GREY, alpha=0.12, lw=0)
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
