"""The sections of a VPA's report that say how far it can be trusted."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from reports.page import Block, Plot, Section, Source, Table
from reports.style import BLUE, GREY, RED, finish, legend_above, line_style, panels, short_number
from reports.vpa.figures import MOST_PANELS, quantities


def sections(result: Source) -> list[Section]:
    parts = {
        "bootstrap_replicates": ("Bootstrap", _bootstrap),
        "retrospective": ("Retrospective and hindcast", _retrospective),
        "runs_test": ("Residual runs and starting values", _runs_and_jitter),
        "without_point": ("Leaving data out", _leave_out),
        "profiles": ("Profiles", _profiles),
        "sensitivity": ("Sensitivity", _sensitivity),
    }
    return [Section(title, blocks(result)) for table, (title, blocks) in parts.items() if table in result.tables]


def _failures(table: pd.DataFrame, what: str) -> list[Block]:
    counts = table.loc[table["failure"] != "", "failure"].value_counts().rename(what).reset_index()
    return (
        []
        if counts.empty
        else [Table("Failures, which are left out of the statistics and listed in the tables folder.", counts)]
    )


def _bootstrap(result: Source) -> list[Block]:
    tables, level = result.tables, result.summary["bootstrap"]["level"]
    blocks = _failures(tables["bootstrap_replicates"], "replicates")
    if "bootstrap_stock" in tables:
        blocks.insert(
            0, Plot("bootstrap", f"Estimates with {level:.0%} bootstrap intervals.", lambda: intervals(result))
        )
        for name, caption in (
            ("bootstrap_numbers", "Numbers in the last year."),
            ("bootstrap_f", "F in the last year."),
        ):
            blocks.append(Table(caption, tables[name][tables[name]["year"] == tables[name]["year"].iloc[-1]]))
    if "bootstrap_parameters" in tables:
        blocks.append(
            Table("Parameters. Bias is the replicates' mean over the estimate, less 1.", tables["bootstrap_parameters"])
        )
    return blocks


def _retrospective(result: Source) -> list[Block]:
    tables = result.tables
    blocks: list[Block] = [
        Plot(
            "retrospective", "The fit with each last year.", lambda: trajectories(result, tables["retrospective"], 15)
        ),
        Table("Mohn's rho.", tables["mohns_rho"]),
        Table("The peels.", tables["retrospective_peels"]),
    ]
    if "mase" in tables:
        blocks.append(
            Table(
                "Skill one year ahead, runaways included: a MASE under 1 beats repeating the last value.",
                tables["mase"],
            )
        )
    return blocks


def _runs_and_jitter(result: Source) -> list[Block]:
    blocks: list[Block] = [
        Table("Runs of residuals of one sign, and the chance of so few.", result.tables["runs_test"])
    ]
    if "jitter" in result.tables:
        ends = result.tables["jitter"].round({"objective": 4}).groupby(["objective", "failure"], dropna=False).size()
        blocks.append(Table("Where the jittered starts ended.", ends.rename("starts").reset_index(), ".4f"))
    return blocks


def _leave_out(result: Source) -> list[Block]:
    tables = result.tables
    blocks: list[Block] = [
        Plot("without_point", "The change in the last year when one point is left out.", lambda: point_effects(result))
    ]
    if not tables["without_index"].empty:
        blocks += [
            Plot(
                "without_index",
                "The fit without each index.",
                lambda: trajectories(result, tables["without_index_stock"], 25),
            ),
            Table("Level is the last year's value, and trend its ratio to the status year's.", tables["without_index"]),
        ]
    return blocks + _failures(tables["without_point"], "points")


def _profiles(result: Source) -> list[Block]:
    caption = (
        "The objective with one quantity fixed and the rest refitted. Crosses are fits that failed; the line is "
        "the best fit's."
    )
    return [Plot("profiles", caption, lambda: profiles(result))]


def _sensitivity(result: Source) -> list[Block]:
    table, skipped = result.tables["sensitivity"], result.tables["sensitivity_skipped"]
    caption = (
        "Each factor alone: the change in the last year's level, and in its ratio to the status year. Failed "
        "runs are not drawn."
    )
    return [
        Plot("tornado", caption, lambda: tornado(table)),
        Table("Every run.", table),
        *([] if skipped.empty else [Table("Factors that this study cannot vary.", skipped)]),
    ]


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
    legend_above(figure, grid[0], 4 if recent["run"].str.len().max() > 6 else 8)
    return figure


def point_effects(result: Source) -> Figure:
    table = result.tables["without_point"].query("failure == ''")
    figure, (axes,) = panels()
    axes.plot(table["year"], 100 * table["level_change"], "o", color=BLUE, ms=4, alpha=0.7)
    for row in table.loc[table["level_change"].abs().nlargest(3).index].to_dict("records"):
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
    single = single.iloc[np.lexsort((-np.arange(len(single)), single["factor"].to_numpy(str), reach))]
    figure, grid = panels(2, height=0.9 + 0.22 * len(single))
    for axes, column, title in zip(grid, ("level_change", "trend_change"), ("Level", "Trend"), strict=True):
        axes.barh(range(len(single)), 100 * single[column], color=np.where(single[column] > 0, BLUE, RED))
        axes.axvline(0, color="black", lw=0.8)
        axes.set(title=title, xlabel="Change (%)")
        names = (single["factor"] + " " + single["setting"]).str.slice(0, 45)
        axes.set_yticks(range(len(single)), names if axes is grid[0] else [""] * len(single))
    return figure
