"""The evidence paper on exceptional circumstances."""

import pandas as pd
from matplotlib.figure import Figure

from reports.page import Block, Page, Plot, Section, Source, Table
from reports.style import RED, fan, finish, legend_above, panels

YEARS_BEFORE, YEARS_AFTER = 8, 4
AXES = {
    "cpue": ("CPUE", "Index (the projections' scale)", "Year"),
    "gene_tagging": ("Gene tagging", "Fish aged 2", "Year of release"),
    "parent_offspring": ("Parent-offspring pairs", "Pairs", "Year the adult was caught"),
    "half_siblings": ("Half-sibling pairs", "Pairs", "Cohort of the younger"),
}
METHOD = [
    "The range is the central 95% of the projected observations, their error included, as section 7 of the "
    "CCSBT's specification defines it. About one point in twenty falls outside it even when the model is right.",
    "The chance of so many outside is the share of whole projected trajectories that have at least as many of "
    "these same points outside, so correlation between years and between indicators counts.",
    "A point's distance is how far beyond the range it lies, in widths of the range. Counts of kin pairs are "
    "projected for the comparisons that were actually made.",
]


def page(result: Source) -> Page:
    tables = result.tables

    def listed(name: str, caption: str) -> list[Block]:
        return [Table(caption, tables[name])] if name in tables and not tables[name].empty else []

    power = (
        "The share of futures that raise an alarm: more points outside so far than in 95% of the reference's. "
        "The reference's row is the false-alarm rate."
    )
    changes = (
        "The TAC changed for three years, and the procedure in charge after them. The model has not been updated "
        "with the unusual points, which the guideline also asks for."
    )
    no_power = "Power needs replicates under robustness trials: set `trials` in the projections."
    no_tac = "The procedure's TAC needs its inputs, under [monitoring]."
    return Page(
        [
            Plot(
                "fan_charts",
                "Observations against the median and 95% range of the projections.",
                lambda: fan_charts(result),
            )
        ],
        [
            Section(
                "Each point",
                [
                    *listed("indicators", "Observed values are on the projections' scale."),
                    *listed("calibration", "Scales, compared over the common history."),
                    *listed("not_compared", "Observations without a projection."),
                ],
            ),
            Section(
                "The metarule, item by item",
                [*listed("metarule", "Only the ESC weighs these."), *listed("catch", "Catch against the TAC (t).")],
            ),
            Section(
                "Consequence",
                [
                    result.summary["guideline"],
                    *(
                        listed(
                            "tac",
                            "The procedure's TAC (t). Without its unusual points, CPUE is put at the projected median.",
                        )
                        or [no_tac]
                    ),
                    *listed("tac_changes", changes),
                ],
            ),
            Section("Power", listed("power", power) or [no_power]),
            Section("Method", METHOD),
        ],
        dpi=300,
    )


def fan_charts(result: Source) -> Figure:
    groups = list(result.tables["indicators"].groupby("indicator", sort=False))
    figure, grid = panels(len(groups), height=2.8)
    for axes, (name, points) in zip(grid, groups, strict=True):
        band, seen = (
            table[table["indicator"] == name] for table in (result.tables["ranges"], result.tables["observations"])
        )
        band, outside = band[band["year"] <= points["year"].max() + YEARS_AFTER], points[points["outside"]]
        if len(band) == 1:  # a band needs some width to be seen
            band = pd.concat([band.assign(year=band["year"] + shift) for shift in (-0.3, 0.3)])
        is_count = name in ("parent_offspring", "half_siblings")  # whose earlier values had other sample sizes
        seen = seen[seen["year"] >= band["year"].min() - (0 if is_count else YEARS_BEFORE)]
        fan(axes, band, label="Projected")
        axes.plot(seen["year"], seen["observed"], "o", color="black", ms=4, label="Observed", clip_on=False)
        axes.plot(outside["year"], outside["observed"], "D", color=RED, mfc="none", mew=1.6, ms=10, label="Outside")
        title, unit, x = AXES.get(str(name).lower(), (str(name), "Index (own units)", "Year"))
        finish(axes, unit, title, x)
    legend_above(figure, grid[0])
    return figure
