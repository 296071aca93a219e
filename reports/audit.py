"""The report of a table audit."""

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from reports.page import Page, Plot, Section, Source, Table, table_if_any
from reports.style import BLUE, GREEN, RED, finish, legend_above, panels

MARKS = {"catch": ("Catch", "s", RED, 110), "f": ("F", "^", GREEN, 60), "n": ("N", "o", BLUE, 35)}


def page(result: Source) -> Page:
    suspects = result.tables["suspects"]
    unexplained = result.tables["unexplained"]
    extents = result.tables["extents"]
    caption = "Suspect cells by year and age. Open marks could equally be a slip in another cell."
    listing = [
        *table_if_any("The implied value is known to within the tolerance.", suspects, ".7g"),
        *table_if_any("Relations that still fail after those changes.", unexplained),
    ]
    return Page(
        [Plot("cell_map", caption, lambda: cell_map(suspects, unexplained, extents))],
        [Section("Suspect cells", listing), Section("Tables examined", [Table("Their years and ages.", extents)])],
    )


def cell_map(suspects: pd.DataFrame, unexplained: pd.DataFrame, extents: pd.DataFrame) -> Figure:
    figure, (axes,) = panels(height=4.3)
    for table, (label, marker, colour, size) in MARKS.items():
        cells = suspects[suspects["table"] == table]
        axes.scatter([], [], size, colour, marker=marker, label=f"{label} ({len(cells)})")
        faces = [colour if certain else "white" for certain in cells["certain"]]
        axes.scatter(cells["year"], cells["age"], size, marker=marker, facecolors=faces, edgecolors=colour)
    if not unexplained.empty:
        axes.scatter(unexplained["year"], unexplained["age"], marker="x", c="black", label="Unexplained")
    finish(axes, "Age", from_zero=False)
    axes.set_xlim(extents["first_year"].min() - 0.7, extents["last_year"].max() + 0.7)
    axes.set_ylim(extents["first_age"].min() - 0.7, extents["last_age"].max() + 0.7)
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    legend_above(figure, axes)
    return figure
