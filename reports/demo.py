"""The front page of the demonstration: each part's answer and first figure, and a link to its report."""

from dataclasses import replace

from reports.page import Block, Link, Page, Plot, Section, Source
from reports.render import page_of


def page(result: Source) -> Page:
    return Page([], [_section(name, part) for name, part in result.parts.items()])


def _section(name: str, part: Source) -> Section:
    title = part.summary["title"]
    if "replay" in part.summary:
        title += ": replayed" if part.summary["replay"] else ": refitted"
    blocks: list[Block] = [part.summary["answer"]]
    plots = [block for block in page_of(part).lead if isinstance(block, Plot)]
    if plots:
        blocks.append(replace(plots[0], name=name, label=part.summary["label"]))
    blocks.append(Link("The full report", f"{name}/report.html"))
    return Section(title, blocks)
