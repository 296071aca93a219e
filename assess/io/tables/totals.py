"""Totals and means, checked against the cells that they summarise."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import takewhile

import numpy as np
from numpy.typing import NDArray

from assess.io.ages import written_age
from assess.io.labels import Where, quote, quote_some, summary_kind
from assess.io.tables.panels import Cell, Table
from assess.io.years import written_year
from vpa.errors import InputError

_SUBTOTAL = re.compile(r"sub-?\s?total|sous-total|小[計计]|소계", re.IGNORECASE)
_SPAN = re.compile(r"(\d+)\s*(?:(?:[-–—~～]|to)\s*(\d+)|\+)")


def check_summaries(table: Table, cells: Sequence[Cell], axes: Sequence[str], where: Where) -> NDArray[np.bool_]:
    """Refuse a total along the `year` or `key` axis that is not the sum. Returns the cells that a total confirms."""
    confirmed = np.zeros(len(cells), dtype=bool)
    labels = {"year": [cell.year.text for cell in cells], "key": [cell.key.text for cell in cells]}
    kinds = {axis: {label: _kind(label) for label in dict.fromkeys(labels[axis])} for axis in axes}
    if not any(kind for axis in axes for kind in kinds[axis].values()):
        return confirmed
    found = [[kind for axis in axes if (kind := kinds[axis][labels[axis][i]])] for i in range(len(cells))]
    # The mean of a column of totals, like a percentage, is neither checked nor read.
    checked = [each in ([], ["mean"], ["total"], ["total", "total"]) for each in found]
    texts = [cell.text if wanted else "" for cell, wanted in zip(cells, checked, strict=True)]
    values = table.numbers.read(texts, where)
    rounding = np.where(np.isnan(values), 0.0, 0.5 * 10.0 ** -table.numbers.decimals(texts, where).clip(-300, 300))
    for axis in axes:
        along = labels[axis]
        kind_of = kinds[axis]
        groups = defaultdict(list)
        for i, label in enumerate(labels["key" if axis == "year" else "year"]):
            groups[label].append(i)
        unlike = []
        for group in groups.values():
            for i in (i for i in group if kind_of[along[i]] and not np.isnan(values[i])):
                is_mean = kind_of[along[i]] == "mean"
                choices = [part for part in _parts(i, group, cells, along, kind_of) if not np.isnan(values[part]).all()]
                agreeing = [part for part in choices if _agrees(i, part, values, rounding, is_mean)]
                if agreeing and len(found[i]) == 1:
                    confirmed[agreeing[0]] |= not is_mean
                elif not agreeing and is_mean:
                    unlike.append(where(i).removeprefix(f"{table.file.label}, "))
                elif not agreeing and (choices or (values[i] and len(found[i]) == 1)):
                    if [kind_of[along[j]] for j in group].count("total") == 1 and not _SPAN.search(along[i]):
                        choices = sorted(choices, key=len)[-1:]  # the only total is that of every block
                    total = min((np.nansum(values[part]) for part in choices), key=partial(_gap, values[i]), default=0)
                    raise InputError(
                        f"{where(i)}: the total is {quote(cells[i].text)}, but the cells add up to {total:.10g}. Look "
                        "for a mistyped or missing cell. Remove the totals only if they cover more than this table."
                    )
        if totals := [label for label, kind in kind_of.items() if kind == "total"]:
            table.file.note(f"Totals agree with the cells, and were passed over: {quote_some(totals)}.")
        if others := [label for label, kind in kind_of.items() if kind in ("mean", "other")]:
            table.file.note(f"Means and other summaries were passed over: {quote_some(others)}.")
        if unlike:
            table.file.note(f"The mean on {unlike[0]} is not the plain mean of its cells. Look for a mistyped cell.")
    return confirmed


def _kind(label: str) -> str | None:
    return "total" if _SUBTOTAL.match(label) else summary_kind(label)


def _gap(total: float, added: float) -> float:
    return abs(total - added)


def _parts(
    i: int, group: list[int], cells: Sequence[Cell], labels: Sequence[str], kinds: dict[str, str | None]
) -> Iterator[list[int]]:
    """What a summary may cover: the span in its label, its block, the table, or the cells next to it."""

    def is_plain(j: int) -> bool:
        return not kinds[labels[j]]

    plain = list(filter(is_plain, group))
    if span := _SPAN.search(labels[i]):
        yield [j for j in plain if _within(labels[j], span)]
    yield [j for j in plain if cells[j].panel == cells[i].panel]
    yield plain
    yield [j for j in plain if j < i]
    before = [j for j in reversed(group) if j < i and (is_plain(j) or kinds[labels[j]] == kinds[labels[i]])]
    yield list(takewhile(is_plain, before))
    yield list(takewhile(is_plain, (j for j in group if j > i)))


def _within(label: str, span: re.Match[str]) -> bool:
    """Years are compared by their last two digits, so that 1998-03 holds 2001."""
    number = age[0] if (age := written_age(label)) else written_year(label)
    first = int(span[1])
    if number is None or not span[2]:
        return number is not None and number >= first
    return (number - first) % 100 <= (int(span[2]) - first) % 100


def _agrees(i: int, part: list[int], values: NDArray[np.float64], rounding: NDArray[np.float64], is_mean: bool) -> bool:
    """To within the rounding of the printed numbers."""
    count = np.count_nonzero(~np.isnan(values[part])) if is_mean else 1
    slack = rounding[i] + rounding[part].sum() / count + 1e-9 * abs(values[i])
    return bool(abs(values[i] - np.nansum(values[part]) / count) <= slack)
