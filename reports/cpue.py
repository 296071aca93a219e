"""The report of a CPUE standardisation. A result that was saved without a table goes without its figure."""

import textwrap
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from reports import cpue_fit
from reports.cpue_words import HEADINGS, capitalised, filter_in_words, parameter_in_words, term_in_words
from reports.page import Block, Page, Plot, Section, Source, Table, table_if_any
from reports.style import BLUE, GREY, RED, finish, legend_above, line_style, panels, short_number

SCORES = (
    "Each model was fitted to four fifths of the records, and scored by the log of the probability that it gave to "
    "the catches of the rest. The score is the mean for a record, on one scale for every family, and higher is better. "
    "A gap of under two standard errors could be chance. The model that best predicts a record need not have the "
    "truest trend, so see also whether the indices differ."
)
EFFECTS = (
    "Each row shows a term's effect, how the records were spread over its levels in each year, and the influence on "
    "the {} that follows from the two (Bentley et al. 2012)."
)


def page(result: Source) -> Page:
    tables = result.tables
    is_presence = result.summary.get("family") == "presence"
    quantity = "Presence" if is_presence else "CPUE"
    unit = f"{quantity} ({result.summary['unit']})"
    caption = "The standardised index with its 95% interval."
    groups = [group for group, _ in _groups(tables["index"])]
    removed_and_filled = [
        *table_if_any("Rows removed by each filter, in order.", _in_words(tables["filters"])),
        *table_if_any("Empty cells that were filled.", tables["filled_cells"]),
    ]
    diagnostics = []
    for number, group in enumerate(groups, start=1):
        own = _Group(result, group, number)
        diagnostics += [own.comparison(), own.fit(is_presence), own.terms(is_presence)]
    headings = {"nominal": "share of records with a catch"} if is_presence else {}
    return Page(
        [Plot("index", caption, lambda: index(tables["index"], tables.get("truth"), unit))],
        [
            Section("Records left out, and empty cells", removed_and_filled),
            *diagnostics,
            Section(
                "Analysis of deviance",
                [
                    Table(
                        "The fixed terms, added in order to a model without random intercepts.",
                        _in_words(tables["deviance"]),
                    )
                ],
            ),
            Section("The CCSBT series", _chain(tables.get("chain"))),
            Section("Map", _map(tables.get("map"), result.summary)),
            Section("The index", [Table(unit + ".", _in_words(tables["index"].rename(columns=headings)))]),
        ],
    )


class _Group:
    """The sections on one group of fish, or on the whole catch."""

    def __init__(self, result: Source, name: str, number: int) -> None:
        self.result = result
        self.name = name
        self.number = number

    def rows(self, name: str) -> pd.DataFrame:
        table = self.result.tables.get(name, pd.DataFrame())
        return table[table["group"] == self.name].drop(columns="group") if "group" in table else table

    def plot(self, name: str, caption: str, draw: Callable[..., Figure], table: str, *others: Any) -> list[Block]:
        """The figure of a table, or nothing if that has no rows."""
        if self.rows(table).empty:
            return []
        return [Plot(f"{name}_{self.number}", caption, partial(draw, self.rows(table), *others))]

    def section(self, title: str, blocks: list[Block]) -> Section:
        return Section(f"{title}: {self.name}" if self.name else title, blocks)

    def comparison(self) -> Section:
        table = self.rows("models")
        blocks: list[Block] = []
        if not table.empty:
            caption = "Each model's index over its own mean, and how far its score is behind the best (95% interval)."
            shown = table.drop(columns=["family", "formula", "failure"])
            failed = table[table["failure"].fillna("") != ""]
            blocks = [
                *self.plot("models", caption, models, "model_indices", table),
                SCORES,
                Table("The study's own model comes first.", _in_words(shown)),
                *(f"{row.model}: {row.failure}" for row in failed.itertuples()),
            ]
        return self.section("Models compared", blocks)

    def fit(self, is_presence: bool) -> Section:
        parts = self.rows("fit")
        modelled = "log CPUE" if parts.empty else parts["model"].iloc[0]
        fitted = "Fitted log odds of a catch" if is_presence else f"Fitted log {modelled.removeprefix('log ')}"
        residuals = (
            f"Quantile residuals of {modelled} (Dunn and Smyth 1996), randomised where a catch is a count or zero. "
            "Under the right model the points follow the line, and the bands follow the dashes."
        )
        zeros = "Records with no catch, with the range that would hold 95% of years under the model."
        calibration = "The model of presence, with the records in up to ten classes of fitted chance."
        intercepts = "The random intercepts, which follow the line if they are normal, as the model takes them to be."
        by_fit, by_year = self.rows("residuals_by_fit"), self.rows("residuals_by_year")
        blocks = [
            *self.plot("residuals", residuals, cpue_fit.residuals, "residual_quantiles", by_fit, by_year, fitted),
            *self.plot("zeros", zeros, cpue_fit.zeros, "zeros"),
            *self.plot("calibration", calibration, cpue_fit.calibration, "calibration"),
            *self.plot("random_effects", intercepts, cpue_fit.random_effects, "random_effects"),
            *table_if_any("Each part of the model.", _in_words(parts)),
            *table_if_any("Estimates that are not coefficients.", _in_words(self.rows("parameters"))),
        ]
        return self.section("How well the model fits", blocks)

    def terms(self, is_presence: bool) -> Section:
        step = "as each term is added; the step before is dashed."
        blocks = self.plot("steps", f"The index {step}", cpue_fit.steps, "steps")
        response = "odds" if is_presence else "CPUE"
        subject = "odds of a catch" if is_presence else "nominal CPUE"
        if "positive" in self.rows("steps"):
            subject = "CPUE in the records with a catch"
            blocks += self.plot("presence_steps", f"The chance of a catch {step}", cpue_fit.steps, "steps", "presence")
            blocks += self.plot("positive_steps", f"The {subject} {step}", cpue_fit.steps, "steps", "positive")
        blocks += self.influence("", subject, response)
        blocks += self.influence("presence_", "odds of a catch", "odds")
        return self.section("What each term does", blocks)

    def influence(self, prefix: str, subject: str, response: str) -> list[Block]:
        table = f"{prefix}influence"
        overview = f"How far each term raises or lowers a year's {subject}."
        by_term = EFFECTS.format(subject)
        return [
            *self.plot(table, overview, cpue_fit.influence, table),
            *self.plot(f"{prefix}effects", by_term, cpue_fit.effects, f"{prefix}effects", self.rows(table), response),
        ]


def _in_words(table: pd.DataFrame) -> pd.DataFrame:
    if "term" in table:
        table = table.assign(term=table["term"].map(term_in_words))
    if "filter" in table:
        table = table.assign(filter=table["filter"].map(filter_in_words))
    if "parameter" in table:
        table = table.assign(parameter=table["parameter"].map(parameter_in_words))
    return table.dropna(axis=1, how="all").rename(columns=HEADINGS)


def _chain(stages: pd.DataFrame | None) -> list[Block]:
    if stages is None:
        return []
    caption = "The two blends and the monitoring series, before the overcatch adjustment."
    return [Plot("chain", caption, lambda: chain(stages)), Table("Each stage.", _in_words(stages))]


def _map(squares: pd.DataFrame | None, summary: Mapping[str, Any]) -> list[Block]:
    if squares is None:
        return []
    caption = "A circle's area shows effort, and its shade CPUE."
    rescaled = squares.assign(cpue=squares["cpue"] * summary.get("map_effort", 1000) / 1000)
    unit = summary.get("map_unit", "per 1000 units of effort")
    return [Plot("map", caption, lambda: effort_map(rescaled, f"Catch {unit}"))]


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


def models(indices: pd.DataFrame, scores: pd.DataFrame) -> Figure:
    scored = scores.dropna(subset="behind_best")
    figure, grid = panels(1 if scored.empty else 2, columns=1)
    for k, name in enumerate(scores["model"]):
        rows = indices[indices["model"] == name]
        if not rows.empty:
            grid[0].plot(rows["year"], rows["index"], label=textwrap.fill(name, 55), **line_style(k))
    finish(grid[0], "Index (mean = 1)")
    legend_above(figure, grid[0], columns=4 if scores["model"].str.len().max() < 25 else 2)
    if not scored.empty:
        places = range(len(scored))
        reach = 1.96 * scored["behind_best_se"]
        grid[1].errorbar(scored["behind_best"], places, xerr=reach, fmt="o", color=BLUE, ms=4, lw=1)
        grid[1].axvline(0, color=GREY, lw=0.8)
        if scored["behind_best"].max() > 1:  # a hopeless model would crowd the others together
            grid[1].set_xscale("symlog", linthresh=0.1)
            grid[1].set_xlim(-0.02, 1.5 * (scored["behind_best"] + reach).max())
            grid[1].xaxis.set_major_formatter(short_number)
        finish(grid[1], "", x="Log score behind the best, for each record (0 = best)", from_zero=False)
        grid[1].set_yticks(places, [textwrap.fill(name, 32) for name in scored["model"]])
        grid[1].set_ylim(len(scored) - 0.5, -0.5)
    return figure


def chain(table: pd.DataFrame) -> Figure:
    figure, (axes,) = panels()
    shown = [name for name in ("w0.5", "w0.8", "set_by_set", "model_6") if name in table]
    for k, name in enumerate(shown):
        axes.plot(
            table["year"], table[name], label=capitalised(HEADINGS.get(name, name.replace("_", " "))), **line_style(k)
        )
    finish(axes, "CPUE (relative)")
    legend_above(figure, axes)
    return figure


def effort_map(squares: pd.DataFrame, unit: str) -> Figure:
    squares = squares.assign(lon=_unbroken(squares["lon"]))
    periods = list(squares.groupby("period"))
    figure, grid = panels(len(periods), columns=1, height=2.1)
    shades = {"cmap": sns.color_palette("crest", as_cmap=True), "norm": Normalize(0, squares["cpue"].quantile(0.98))}
    for axes, (period, rows) in zip(grid, periods, strict=True):
        area = 220 * rows["effort"] / squares["effort"].max()
        dots = axes.scatter(rows["lon"], rows["lat"], area, rows["cpue"], **shades)
        axes.update_datalim(squares[["lon", "lat"]].to_numpy())
        axes.margins(0.04, 0.2)
        finish(axes, "Latitude (°N)", str(period), "Longitude (°E)", from_zero=False)
    figure.colorbar(dots, ax=grid, label=unit)
    return figure


def _unbroken(longitudes: pd.Series) -> pd.Series:
    """With the map's edge in the widest stretch that has no records, so that the date line cuts no fishery in two."""
    fished = np.unique(longitudes % 360)
    gaps = np.diff(fished, prepend=fished[-1] - 360)
    west = (fished[gaps.argmax()] + 180) % 360 - 180
    return (longitudes - west + 1e-6) % 360 + west
