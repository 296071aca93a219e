"""A page as one self-contained HTML file, with its figures also saved beside it."""

import base64
import importlib
import io
import math
import re
import textwrap
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
import tomli_w

from reports.page import Block, Link, Page, Plot, Source, Table
from reports.style import GREY, house_style

MOST_COLUMNS = 12  # wider tables are cut into parts that fit a printed page
MOST_ROWS = 300
NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")  # one in a name would blank the whole figure


def page_of(result: Source) -> Page:
    """Each kind of result has a module of its name, whose `page` lays out its report."""
    return importlib.import_module(f"reports.{result.kind}").page(result)


def write_report(result: Source, folder: Path) -> None:
    page = page_of(result)
    figures = folder / "figures"
    figures.mkdir()

    def rendered(blocks: Sequence[Block]) -> list[dict[str, Any]]:
        return [_block(block, figures, result.summary["label"], page.dpi) for block in blocks]

    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"), autoescape=True, trim_blocks=True
    )
    templates.filters["number"] = number
    checks = result.tables["checks"]
    html = templates.get_template("report.html").render(
        summary=result.summary,
        lead=rendered(page.lead),
        checks=checks.to_dict("records"),
        sections=[(section.title, rendered(section.blocks)) for section in page.sections if section.blocks],
        provenance=result.provenance,
        settings=tomli_w.dumps(result.provenance["settings"]),
    )
    (folder / "report.html").write_text(html, encoding="utf-8")


def number(value: Any, number_format: str | None = None) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value is None:
        return ""
    if not isinstance(value, float):
        return str(value)
    if math.isnan(value):
        return ""
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    default_format = ",.0f" if 1000 <= abs(value) < 1e12 else ".4g"
    return format(value + 0.0, number_format or default_format)  # adding 0 turns -0 into 0


def _block(block: Block, figures: Path, label: str, dpi: int) -> dict[str, Any]:
    if isinstance(block, Plot):
        image = _draw(block, figures, label if block.label is None else block.label, dpi)
        return {"kind": "plot", "caption": block.caption, "image": image}
    if isinstance(block, Table):
        caption = block.caption
        if len(block.rows) > MOST_ROWS:
            caption += f" The first {MOST_ROWS} of {len(block.rows):,} rows; the tables folder has all."
        return {"kind": "table", "caption": caption, "parts": _table_parts(block)}
    if isinstance(block, Link):
        return {"kind": "link", "text": block.text, "target": block.target}
    if isinstance(block, list):
        return {"kind": "list", "entries": block}
    return {"kind": "text", "text": block}


def _draw(plot: Plot, figures: Path, label: str, dpi: int) -> str:
    with house_style(), warnings.catch_warnings():
        # The SVG is unaffected: a browser draws its text with fonts of its own.
        warnings.filterwarnings("ignore", message="Glyph .* missing from")
        figure = plot.draw()
        if label:
            figure.supxlabel(textwrap.fill(label, 150), x=0.995, ha="right", fontsize=8, color=GREY, style="italic")
        figure.savefig(figures / f"{plot.name}.png", dpi=dpi)
        figure.set_layout_engine("none")
        drawn = io.StringIO()
        figure.savefig(drawn, format="svg", metadata={"Date": None, "Creator": None})
    svg = NOT_XML.sub("\ufffd", drawn.getvalue()).encode()
    (figures / f"{plot.name}.svg").write_bytes(svg)
    return base64.b64encode(svg).decode()


def _table_parts(table: Table) -> list[dict[str, Any]]:
    rows = table.rows.head(MOST_ROWS)
    parts = []
    for positions in _column_groups(rows.shape[1]):
        part = rows.iloc[:, positions]
        parts.append(
            {
                "header": [str(name).replace("_", " ") for name in part.columns],
                "numeric": [pd.api.types.is_numeric_dtype(dtype) for dtype in part.dtypes],
                "rows": [[number(value, table.number_format) for value in row] for row in part.itertuples(index=False)],
            }
        )
    return parts


def _column_groups(columns: int) -> list[list[int]]:
    """The positions of the columns in each part. The parts are about equally wide, and all repeat the first column."""
    others = list(range(1, columns))
    if not others:
        return [[0]]
    parts = math.ceil(len(others) / (MOST_COLUMNS - 1))
    width = math.ceil(len(others) / parts)
    return [[0, *others[first : first + width]] for first in range(0, len(others), width)]
