"""The sections of a VPA's report on reference points and projections."""

import pandas as pd
from matplotlib.figure import Figure

from reports.page import Block, Plot, Section, Source, Table
from reports.style import BLUE, GREEN, GREY, ORANGE, RED, fan, finish, legend_above, line_style, panels, short_number


def sections(result: Source) -> list[Section]:
    summary, tables = result.summary, result.tables
    if "projections" not in tables:
        return []
    points: list[Block] = [
        Plot(
            "stock_recruit", "Recruitment against the spawning biomass that produced it.", lambda: stock_recruit(result)
        ),
        Table(
            "Each relation and its MSY. The first is the one in use; a blank is undefined.",
            tables["stock_recruit_fits"],
        ),
        Plot("per_recruit", "Per recruit, with the recent selectivity.", lambda: per_recruit(result)),
        Table(f"Reference points, as mean F at ages {summary['mean_f_ages']}.", tables["reference_points"]),
    ]
    if not tables["kobe"].empty:
        points.append(
            Plot(
                "kobe",
                f"The stock against MSY under the {summary['stock_recruit']} relation.",
                lambda: kobe(tables["kobe"]),
            )
        )
    run, chances = summary["projection"], tables["projection_probabilities"]
    caption = (
        f"Medians and {run['level']:.0%} intervals of {run['replicates']:,} projections from the "
        f"{run['start'].replace('_', ' ')}. Catches are in {summary['biomass_unit']}."
    )
    years = chances["year"].unique()
    shown = chances[chances["year"].isin([*years[4::5], years[-1]])].dropna(axis=1, how="all")
    future: list[Block] = [
        Plot("projections", caption, lambda: projections(result)),
        Table(
            "The chance that spawning biomass is above its last estimate or its MSY level, that F is below its "
            "MSY level, and that the catch can be taken.",
            shown,
            ".2f",
        ),
    ]
    return [Section("Reference points", points), Section("Projections", future)]


def stock_recruit(result: Source) -> Figure:
    points, curves = result.tables["stock_recruit"], result.tables["stock_recruit_curves"].set_index("spawning_biomass")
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
    curve, points = result.tables["per_recruit"], result.tables["reference_points"].dropna()
    figure, grid = panels(2)
    for axes, column, title in zip(grid, ("yield", "spawning_biomass"), ("Yield", "Spawning biomass"), strict=True):
        axes.plot(curve["f"], curve[column], color=BLUE)
        for point in points[points["point"].str.endswith("%") == (column != "yield")].itertuples():
            axes.axvline(point.f, color=GREY, lw=0.8, ls=":")
            axes.text(
                point.f, 0.98, point.point, transform=axes.get_xaxis_transform(), rotation=90, va="top", fontsize=8
            )
        finish(axes, f"Per recruit ({result.summary['biomass_unit']})", title, "Mean F (per year)")
    return figure


def kobe(table: pd.DataFrame) -> Figure:
    figure, (axes,) = panels(height=4.0)
    right, top = (max(2, 1.08 * table[column].max()) for column in ("biomass_ratio", "f_ratio"))
    for x, y, colour in (
        ((0, 1), (1, top), RED),
        ((1, right), (0, 1), GREEN),
        ((0, 1), (0, 1), ORANGE),
        ((1, right), (1, top), ORANGE),
    ):
        axes.fill_between(x, *y, color=colour, alpha=0.18, lw=0)
    axes.axhline(1, color=GREY, lw=0.8)
    axes.axvline(1, color=GREY, lw=0.8)
    axes.plot(table["biomass_ratio"], table["f_ratio"], "o-", color="black", ms=3, lw=1)
    for row in table.iloc[[0, -1]].itertuples():
        axes.annotate(row.year, (row.biomass_ratio, row.f_ratio), (5, 5), textcoords="offset points", weight="bold")
    finish(axes, "F / F at MSY", x="Spawning biomass / that at MSY")
    axes.set(xlim=(0, right), ylim=(0, top))
    return figure


def projections(result: Source) -> Figure:
    paths, past = result.tables["projections"], result.tables["stock"].rename(columns={"catch_weight": "catch"})
    figure, grid = panels(2, height=3.2)
    for axes, quantity in zip(grid, ("spawning_biomass", "catch"), strict=True):
        axes.plot(past["year"], past[quantity], color="black")
        for k, (name, rows) in enumerate(paths[paths["quantity"] == quantity].groupby("scenario", sort=False)):
            fan(axes, rows, k, name)
        finish(axes, f"Weight ({result.summary['biomass_unit']})", quantity.replace("_", " ").capitalize())
    legend_above(figure, grid[0])
    return figure
