"""The sections of a VPA's report on reference points and projections."""

from functools import partial

import pandas as pd
from matplotlib.figure import Figure

from reports.page import Block, Plot, Section, Source, Table
from reports.style import BLUE, GREEN, GREY, ORANGE, RED, fan, finish, legend_above, line_style, panels, short_number


def sections(result: Source) -> list[Section]:
    if "projections" not in result.tables:
        return []
    return [Section("Reference points", _reference_points(result)), Section("Projections", _projections(result))]


def _reference_points(result: Source) -> list[Block]:
    summary, tables = result.summary, result.tables
    caption = "Recruitment against the spawning biomass that produced it."
    blocks: list[Block] = [
        Plot("stock_recruit", caption, lambda: stock_recruit(result)),
        Table(
            "Each relation and its MSY. The first is the one in use; a blank is undefined.",
            tables["stock_recruit_fits"],
        ),
        Plot("per_recruit", "Per recruit, with the recent selectivity.", lambda: per_recruit(result)),
        Table(f"Reference points, as mean F at ages {summary['mean_f_ages']}.", tables["reference_points"]),
    ]
    if not tables["kobe"].empty:
        caption = f"The stock against MSY under the {summary['stock_recruit']} relation."
        blocks.append(Plot("kobe", caption, lambda: kobe(tables["kobe"])))
    return blocks


def _projections(result: Source) -> list[Block]:
    run = result.summary["projection"]
    start = run["start"].replace("_", " ")
    plot_caption = (
        f"Medians and {run['level']:.0%} intervals of {run['replicates']:,} projections from the {start}. "
        f"Catches are in {result.summary['biomass_unit']}."
    )
    chances = result.tables["projection_probabilities"]
    years = chances["year"].unique()
    every_fifth_and_last = [*years[4::5], years[-1]]
    shown = chances[chances["year"].isin(every_fifth_and_last)].dropna(axis=1, how="all")
    table_caption = (
        "The chance that spawning biomass is above its last estimate or its MSY level, that F is below its "
        "MSY level, and that the catch can be taken."
    )
    return [Plot("projections", plot_caption, lambda: projections(result)), Table(table_caption, shown, ".2f")]


def stock_recruit(result: Source) -> Figure:
    points = result.tables["stock_recruit"]
    curves = result.tables["stock_recruit_curves"].set_index("spawning_biomass")
    figure, (axes,) = panels(height=3.2)
    axes.plot(points["spawning_biomass"], points["recruitment"], "o", color="black", ms=4)
    for k, form in enumerate(curves):
        axes.plot(curves[form], label=form.replace("_", "-").title(), **line_style(k))
    finish(
        axes, f"Recruits ({result.summary['numbers_unit']})", x=f"Spawning biomass ({result.summary['biomass_unit']})"
    )
    axes.xaxis.set_major_formatter(short_number)
    legend_above(figure, axes)
    return figure


def per_recruit(result: Source) -> Figure:
    curve = result.tables["per_recruit"]
    points = result.tables["reference_points"].dropna()
    is_spawning_ratio = points["point"].str.endswith("%")
    contents = (
        ("yield", "Yield", points[~is_spawning_ratio]),
        ("spawning_biomass", "Spawning biomass", points[is_spawning_ratio]),
    )
    figure, grid = panels(2)
    for axes, (column, title, marked) in zip(grid, contents, strict=True):
        axes.plot(curve["f"], curve[column], color=BLUE)
        for point in marked.itertuples():
            axes.axvline(point.f, color=GREY, lw=0.8, ls=":")
            axes.text(
                point.f, 0.98, point.point, transform=axes.get_xaxis_transform(), rotation=90, va="top", fontsize=8
            )
        finish(axes, f"Per recruit ({result.summary['biomass_unit']})", title, "Mean F (per year)")
    return figure


def kobe(table: pd.DataFrame) -> Figure:
    figure, (axes,) = panels(height=4.0)
    right = max(2, 1.08 * table["biomass_ratio"].max())
    top = max(2, 1.08 * table["f_ratio"].max())
    shade = partial(axes.fill_between, alpha=0.18, lw=0)
    shade((0, 1), 1, top, color=RED)  # overfished, and overfishing
    shade((1, right), 0, 1, color=GREEN)  # neither
    shade((0, 1), 0, 1, color=ORANGE)  # overfished
    shade((1, right), 1, top, color=ORANGE)  # overfishing
    axes.axhline(1, color=GREY, lw=0.8)
    axes.axvline(1, color=GREY, lw=0.8)
    axes.plot(table["biomass_ratio"], table["f_ratio"], "o-", color="black", ms=3, lw=1)
    for row in table.iloc[[0, -1]].itertuples():
        axes.annotate(row.year, (row.biomass_ratio, row.f_ratio), (5, 5), textcoords="offset points", weight="bold")
    finish(axes, "F / F at MSY", x="Spawning biomass / that at MSY")
    axes.set(xlim=(0, right), ylim=(0, top))
    return figure


def projections(result: Source) -> Figure:
    paths = result.tables["projections"]
    past = result.tables["stock"].rename(columns={"catch_weight": "catch"})
    figure, grid = panels(2, height=3.2)
    for axes, quantity in zip(grid, ("spawning_biomass", "catch"), strict=True):
        axes.plot(past["year"], past[quantity], color="black")
        for k, (name, rows) in enumerate(paths[paths["quantity"] == quantity].groupby("scenario", sort=False)):
            fan(axes, rows, k, name)
        finish(axes, f"Weight ({result.summary['biomass_unit']})", quantity.replace("_", " ").capitalize())
    legend_above(figure, grid[0])
    return figure
