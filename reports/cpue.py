"""The report of a CPUE standardisation."""

from collections.abc import Callable
from functools import partial

import pandas as pd
import seaborn as sns
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from reports.page import Block, Page, Plot, Section, Source, Table
from reports.style import BLUE, GREY, RED, finish, legend_above, line_style, panels


def page(result: Source) -> Page:
    tables, unit = result.tables, f"CPUE ({result.summary['unit']})"
    lead = Plot(
        "index",
        "The standardised index with its 95% interval.",
        lambda: index(tables["index"], tables.get("truth"), unit),
    )
    sections = [Section("Analysis of deviance", [Table("Terms added in order.", tables["deviance"])])]
    for k, (group, _) in enumerate(_groups(tables["index"])):
        part = {
            name: dict(_groups(tables[name])).get(group)
            for name in ("steps", "influence", "residual_quantiles", "residuals_by_fit")
        }
        drawn: dict[str, tuple[str, Callable[[], Figure]]] = {
            "steps": (
                "The least-squares means as each term is added; the step before is dashed.",
                partial(steps, part["steps"]),
            ),
            "residuals": (
                "Standardised residuals of log CPUE.",
                partial(residuals, part["residual_quantiles"], part["residuals_by_fit"]),
            ),
        }
        if part["influence"] is not None and not part["influence"].empty:
            drawn["influence"] = (
                "How far each term raises or lowers a year's nominal CPUE.",
                partial(influence, part["influence"]),
            )
        plots = [Plot(f"{name}_{k + 1}", caption, draw) for name, (caption, draw) in drawn.items()]
        sections.append(Section(f"Steps, residuals and influence{f': {group}' if group else ''}", plots))
    if "chain" in tables:
        caption = "The two blends and the monitoring series, before the overcatch adjustment."
        sections.append(
            Section(
                "The CCSBT series",
                [Plot("chain", caption, lambda: chain(tables["chain"])), Table("Each stage.", tables["chain"])],
            )
        )
    if "map" in tables:
        sections.append(
            Section(
                "Map",
                [Plot("map", "A circle's area shows effort, and its shade CPUE.", lambda: effort_map(tables["map"]))],
            )
        )
    listed: list[Block] = [
        Table(caption, tables[name])
        for name, caption in (
            ("filters", "Rows removed by each filter, in order."),
            ("filled_cells", "Empty cells that were filled."),
        )
        if not tables[name].empty
    ]
    return Page(
        [lead],
        [
            *sections,
            Section("Filters and empty cells", listed),
            Section("The index", [Table(unit + ".", tables["index"])]),
        ],
    )


def _groups(table: pd.DataFrame) -> list[tuple[str, pd.DataFrame]]:
    return list(table.groupby("group", sort=False)) if "group" in table else [("", table)]


def index(table: pd.DataFrame, truth: pd.DataFrame | None, unit: str) -> Figure:
    figure, grid = panels(len(_groups(table)), height=3.2)
    for axes, (name, rows) in zip(grid, _groups(table), strict=True):
        axes.fill_between(rows["year"], rows["lower"], rows["upper"], color=BLUE, alpha=0.2, lw=0)
        axes.plot(rows["year"], rows["index"], "o-", ms=3, color=BLUE, label="Standardised")
        axes.plot(rows["year"], rows["nominal"], "--", color=RED, label="Nominal")
        if truth is not None:
            axes.plot(truth["year"], truth["abundance"], ":", color="black", label="True abundance (simulated)")
        finish(axes, unit, name)
    legend_above(figure, grid[0])
    return figure


def steps(table: pd.DataFrame) -> Figure:
    terms = list(table.groupby("term", sort=False))
    figure, grid = panels(len(terms), columns=3, height=2.0)
    for k, (axes, (term, rows)) in enumerate(zip(grid, terms, strict=True)):
        if k:
            axes.plot(rows["year"], terms[k - 1][1]["index"], "--", color=GREY, lw=1)
        axes.plot(rows["year"], rows["index"], color=BLUE)
        finish(axes, "Index (mean = 1)", f"{'+ ' * bool(k)}{term}")
    return figure


def influence(table: pd.DataFrame) -> Figure:
    figure, (axes,) = panels()
    for k, (term, rows) in enumerate(table.groupby("term", sort=False)):
        axes.plot(rows["year"], rows["influence"], label=term, **line_style(k))
    finish(axes, "Influence (1 = none)", from_zero=False)
    legend_above(figure, axes)
    return figure


def residuals(quantiles: pd.DataFrame, by_fit: pd.DataFrame) -> Figure:
    figure, (left, right) = panels(2)
    left.axline((0, 0), slope=1, color=GREY, lw=0.8)
    left.plot(quantiles["normal"], quantiles["residual"], ".", color=BLUE, ms=3)
    finish(left, "Residual (sd)", "Against the normal", "Normal quantile", from_zero=False)
    right.fill_between(by_fit["fitted"], by_fit["lower"], by_fit["upper"], color=BLUE, alpha=0.2, lw=0)
    right.plot(by_fit["fitted"], by_fit["median"], color=BLUE)
    finish(right, "Residual (sd)", "Median and central 80%", "Fitted log CPUE", from_zero=False)
    return figure


def chain(table: pd.DataFrame) -> Figure:
    figure, (axes,) = panels()
    for k, name in enumerate(name for name in ("w0.5", "w0.8", "set_by_set", "model_6") if name in table):
        axes.plot(table["year"], table[name], label=name.replace("_", " "), **line_style(k))
    finish(axes, "CPUE (relative)")
    legend_above(figure, axes)
    return figure


def effort_map(squares: pd.DataFrame) -> Figure:
    periods = list(squares.groupby("period"))
    figure, grid = panels(len(periods), columns=1, height=2.1)
    shades = {"cmap": sns.color_palette("crest", as_cmap=True), "norm": Normalize(0, squares["cpue"].quantile(0.98))}
    for axes, (period, rows) in zip(grid, periods, strict=True):
        area = 220 * rows["effort"] / squares["effort"].max()
        dots = axes.scatter(rows["lon"], rows["lat"], area, rows["cpue"], **shades)
        axes.update_datalim(squares[["lon", "lat"]].to_numpy())
        axes.margins(0.04, 0.2)
        finish(axes, "Latitude (°N)", str(period), "Longitude (°E)", from_zero=False)
    figure.colorbar(dots, ax=grid, label="Catch per 1000 of effort")
    return figure
