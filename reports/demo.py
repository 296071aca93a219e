"""The front page of the demonstration: each part's answer and first figure, and a link to its report."""

from dataclasses import replace

from reports.page import Block, Link, Page, Plot, Section, Source
from reports.render import page_of


def page(result: Source) -> Page:
    return Page([], [_section(name, part) for name, part in result.parts.items()])


def _section(name: str, part: Source) -> Section:
    plots = [block for block in page_of(part).lead if isinstance(block, Plot)]
    blocks: list[Block] = [replace(plot, name=name, label=part.summary["label"]) for plot in plots[:1]]
    run = {True: ": replayed", False: ": refitted"}[part.summary["replay"]] if "replay" in part.summary else ""
    link = Link("The full report", f"{name}/report.html")
    return Section(part.summary["title"] + run, [part.summary["answer"], *blocks, link])
