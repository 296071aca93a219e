"""The report of a CPUE standardisation."""

import pandas as pd
import seaborn as sns
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from reports.page import Block, Page, Plot, Section, Source, Table, table_if_any
from reports.style import BLUE, GREY, RED, finish, legend_above, line_style, panels


def page(result: Source) -> Page:
    tables = result.tables
    unit = f"CPUE ({result.summary['unit']})"
    caption = "The standardised index with its 95% interval."
    groups = [group for group, _ in _groups(tables["index"])]
    removed_and_filled = [
        *table_if_any("Rows removed by each filter, in order.", tables["filters"]),
        *table_if_any("Empty cells that were filled.", tables["filled_cells"]),
    ]
    return Page(
        [Plot("index", caption, lambda: index(tables["index"], tables.get("truth"), unit))],
        [
            Section("Analysis of deviance", [Table("Terms added in order.", tables["deviance"])]),
            *(_diagnostics(result, group, number) for number, group in enumerate(groups, start=1)),
            Section("The CCSBT series", _chain(tables.get("chain"))),
            Section("Map", _map(tables.get("map"))),
            Section("Filters and empty cells", removed_and_filled),
            Section("The index", [Table(unit + ".", tables["index"])]),
        ],
    )


def _diagnostics(result: Source, group: str, number: int) -> Section:
    def rows(name: str) -> pd.DataFrame:
        table = result.tables[name]
        return table[table["group"] == group] if "group" in table else table

    plots = [
        Plot(
            f"steps_{number}",
            "The least-squares means as each term is added; the step before is dashed.",
            lambda: steps(rows("steps")),
        ),
        Plot(
            f"residuals_{number}",
            "Standardised residuals of log CPUE.",
            lambda: residuals(rows("residual_quantiles"), rows("residuals_by_fit")),
        ),
    ]
    if not rows("influence").empty:
        caption = "How far each term raises or lowers a year's nominal CPUE."
        plots.append(Plot(f"influence_{number}", caption, lambda: influence(rows("influence"))))
    title = "Steps, residuals and influence"
    return Section(f"{title}: {group}" if group else title, plots)


def _chain(stages: pd.DataFrame | None) -> list[Block]:
    if stages is None:
        return []
    caption = "The two blends and the monitoring series, before the overcatch adjustment."
    return [Plot("chain", caption, lambda: chain(stages)), Table("Each stage.", stages)]


def _map(squares: pd.DataFrame | None) -> list[Block]:
    if squares is None:
        return []
    return [Plot("map", "A circle's area shows effort, and its shade CPUE.", lambda: effort_map(squares))]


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
    before = None
    for axes, (term, rows) in zip(grid, terms, strict=True):
        title = str(term)
        if before is not None:
            axes.plot(before["year"], before["index"], "--", color=GREY, lw=1)
            title = f"+ {term}"
        axes.plot(rows["year"], rows["index"], color=BLUE)
        finish(axes, "Index (mean = 1)", title)
        before = rows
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
    shown = [name for name in ("w0.5", "w0.8", "set_by_set", "model_6") if name in table]
    for k, name in enumerate(shown):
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
