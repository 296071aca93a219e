"""The bundled operating models beside the official results: the figure and numbers of docs/validation.md.

    python docs/studies/official_comparison.py CASES docs/official-comparison.png

CASES holds the folders ccsbt_2026 and sbt_official_fits. No model was fitted to anything in this comparison.
"""

import sys
from collections.abc import Mapping
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import assess
from reports.style import BLUE, GREEN, RED, finish, house_style, panels

MATCHING_CELL = "steepness == 0.55 and m0 == 0.4 and m10 == 0.065 and psi == 1.5"
BAND = ["lower_80", "median", "upper_80"]
PUBLISHED = pd.DataFrame([[0.16, 0.20, 0.24], [0.21, 0.23, 0.29]], [2020, 2023], BAND)
FIRST_CATCH = 1952
INFORMED_COHORTS = slice(1952, 2019)  # the model does not estimate the later ones


@cache
def tables_of(model: str) -> Mapping[str, pd.DataFrame]:
    return assess.om(model).tables


def relative_tro(model: str, uncertainty: str) -> pd.DataFrame:
    intervals = tables_of(model)["intervals"]
    chosen = (intervals["uncertainty"] == uncertainty) & (intervals["quantity"] == "relative_tro")
    return intervals[chosen].set_index("year")


def over_the_grid(model: str, quantity: str) -> pd.DataFrame:
    """The median and 80% interval of the cells' best estimates, which is the official kind."""
    tables = tables_of(model)
    by_cell = tables["cell_years"].pivot(index="cell", columns="year", values=quantity)
    drawn = np.repeat(tables["cells"]["cell"], tables["cells"]["draws"])
    return by_cell.loc[drawn].quantile([0.1, 0.5, 0.9]).set_axis(BAND).T


def matching_cell() -> pd.DataFrame:
    tables = tables_of("sbt-om-2022")
    cell = tables["cells"].query(MATCHING_CELL).iloc[0]
    yearly = tables["cell_years"].set_index(["cell", "year"]).loc[cell["cell"]]
    return yearly.assign(relative_tro=yearly["tro"] / cell["unfished_tro"])


def official_cell(cases: Path) -> pd.DataFrame:
    """The file dates a deviation a year before its cohort: its weakest, 1999-2000, are the cohorts of 2000-01."""
    tro = pd.read_csv(cases / "ccsbt_2026/official_relative_tro.csv", index_col="year")
    deviations = pd.read_csv(cases / "sbt_official_fits/recruitment_deviations_to2022.csv", index_col="year")
    by_cohort = deviations["admb_selectivity_fixed_m10"].set_axis(deviations.index + 1)
    return pd.DataFrame({"relative_tro": tro["rel_tro"], "deviation": by_cohort})


def official_set(cases: Path) -> dict[str, pd.DataFrame]:
    """The reference set of 2011, in tonnes and in fish."""
    table = pd.read_csv(cases / "sbt_official_fits/reference_set_2011.csv", index_col="year")
    biomass = table[["ssb_lower80", "ssb_t", "ssb_upper80"]]
    recruits = table[["recruits_lower80", "recruits_millions", "recruits_upper80"]] * 1e6
    return {"tro": biomass.set_axis(BAND, axis=1), "recruits": recruits.set_axis(BAND, axis=1)}


def distances(cases: Path) -> dict[str, float]:
    """From the first catch on."""
    official = official_cell(cases).loc[FIRST_CATCH:]
    ours = matching_cell()
    found = {}
    band = relative_tro("sbt-om-2022", "within_cell")
    for name, series in (("cell", ours["relative_tro"]), ("median", band["median"])):
        gap = (series - official["relative_tro"]).dropna().abs()
        found[f"{name}: mean distance"] = gap.mean()
        found[f"{name}: largest distance"] = gap.max()
        found[f"{name}: year of the largest"] = gap.idxmax()
    for uncertainty in ("grid", "within_cell"):
        both = relative_tro("sbt-om-2022", uncertainty).join(official["relative_tro"].dropna(), how="inner")
        found[f"years inside 95%, {uncertainty}"] = both["relative_tro"].between(both["lower"], both["upper"]).sum()
    found["years compared"] = official["relative_tro"].count()
    for name, series in (("cell", ours["deviation"]), ("median", over_the_grid("sbt-om-2022", "deviation")["median"])):
        deviations = series.loc[INFORMED_COHORTS]
        found[f"{name}: deviations' correlation"] = deviations.corr(official["deviation"])
        found[f"{name}: the same, as the file dates them"] = deviations.corr(official["deviation"].shift(-1))
        found[f"{name}: deviations' rms distance"] = np.sqrt(((deviations - official["deviation"]) ** 2).mean())
    for quantity, theirs in official_set(cases).items():
        theirs = theirs.loc[FIRST_CATCH:]
        median = over_the_grid("sbt-om-2010", quantity)["median"].loc[theirs.index]
        ratio = median / theirs["median"]
        found[f"2011 {quantity}: least ratio"] = ratio.min()
        found[f"2011 {quantity}: median ratio"] = ratio.median()
        found[f"2011 {quantity}: largest ratio"] = ratio.max()
        found[f"2011 {quantity}: log correlation"] = np.log(median).corr(np.log(theirs["median"]))
        found[f"2011 {quantity}: years inside 80%"] = median.between(theirs["lower_80"], theirs["upper_80"]).sum()
    return found


def draw_band(axes: Axes, table: pd.DataFrame, label: str, colour: str, dashes: str = "-") -> None:
    axes.fill_between(table.index, table["lower_80"], table["upper_80"], color=colour, alpha=0.18, lw=0)
    axes.plot(table["median"], dashes, color=colour, label=label)


def draw(cases: Path) -> Figure:
    figure, (status, deviations, biomass, recruits) = panels(4, height=3.2)
    official = official_cell(cases)
    ours = matching_cell()

    draw_band(status, relative_tro("sbt-om-2022", "within_cell"), "Ours: 80%, with the error within cells", BLUE)
    status.plot(ours["relative_tro"], "-.", color=GREEN, label="Our matching cell")
    status.plot(official["relative_tro"], "--", color=RED, label="Official cell")
    status.vlines(PUBLISHED.index, PUBLISHED["lower_80"], PUBLISHED["upper_80"], color="black", lw=1)
    status.plot(PUBLISHED["median"], "o", color="black", ms=3, label="Published status: 80%")
    finish(status, "TRO relative to unfished", "sbt-om-2022: spawning stock")

    median = over_the_grid("sbt-om-2022", "deviation")["median"]
    deviations.plot(median.loc[INFORMED_COHORTS], color=BLUE, label="Our median")
    deviations.plot(ours["deviation"].loc[INFORMED_COHORTS], "-.", color=GREEN, label="Our matching cell")
    deviations.plot(official["deviation"].loc[INFORMED_COHORTS], "--", color=RED, label="Official cell, by cohort")
    deviations.set_ylim(-0.8, 1.5)  # room for the legend
    finish(deviations, "Log deviation", "sbt-om-2022: recruitment deviations", "Cohort", from_zero=False)

    for axes, (quantity, theirs) in zip((biomass, recruits), official_set(cases).items(), strict=True):
        draw_band(axes, over_the_grid("sbt-om-2010", quantity), "Ours: 80% over the grid", BLUE)
        draw_band(axes, theirs, "Reference set of 2011: the same", RED, "--")
    finish(biomass, "Tonnes, ages 10+", "sbt-om-2010: spawning stock")
    finish(recruits, "Fish of age 0", "sbt-om-2010: recruitment", "Cohort")

    for axes in figure.axes:
        axes.set_xlim(left=FIRST_CATCH - 2)
        axes.legend(loc="upper right")
    figure.supxlabel("The official stock sizes and recruits were read off figures by a model.", fontsize="small")
    return figure


def main(cases: Path, picture: Path) -> None:
    print(pd.Series(distances(cases)).round(3).to_string())
    for model, year in (("sbt-om-2019", 2020), ("sbt-om-2019-aerial", 2020), ("sbt-om-2022", 2023)):
        intervals = tables_of(model)["intervals"]
        status = intervals[(intervals["quantity"] == "relative_tro") & (intervals["year"] == year)]
        print(model, status[["uncertainty", "year", *BAND]].round(3).to_string(index=False), sep="\n")
    with house_style():
        draw(cases).savefig(picture, dpi=110)


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
