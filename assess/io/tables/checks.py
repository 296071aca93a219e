"""Checks on a table's totals, values and labels."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from assess.io.cells import Grid
from assess.io.labels import (
    TOTAL_WORDS,
    Where,
    normalise,
    quote,
)
from assess.io.tables.shapes import Cells
from vpa.errors import InputError


def is_total(labels: Sequence[str]) -> NDArray[np.bool_]:
    totals = {label for label in set(labels) if normalise(label) in TOTAL_WORDS}
    total = np.array([label in totals for label in labels])
    return total & ~total.all()  # with nothing to sum, it is refused as a bad label


def check_totals(
    cells: Cells,
    total: NDArray[np.bool_],
    groups: Sequence[str],
    values: NDArray[np.float64],
    decimals: NDArray[np.int64],
    where: Where,
) -> None:
    """Each total must be the sum of the other cells of its group, to within their rounding."""
    if not total.any():
        return
    _, group = np.unique(groups, return_inverse=True)
    rounding = np.where(np.isnan(values), 0.0, 0.5 * 10.0 ** -decimals.clip(-300, 300))
    sums = np.bincount(group, np.where(total, 0.0, np.nan_to_num(values)))[group]
    slack = np.bincount(group, rounding)[group] + 1e-9 * np.abs(values)
    wrong = total & (np.abs(values - sums) > slack)
    if wrong.any():
        i = int(wrong.argmax())
        raise InputError(
            f"{where(i)}: the total is {quote(cells.texts[i])}, but the cells add up to {sums[i]:.10g}. "
            "Correct the table or remove the totals."
        )


def check_values(texts: Sequence[str], values: NDArray[np.float64], where: Where, needed: NDArray[np.bool_]) -> None:
    negative = values < 0
    if negative.any():
        i = int(negative.argmax())
        raise InputError(f"{where(i)}: {quote(texts[i])} is negative. Write a value of zero or more.")
    lacking = needed & np.isnan(values)
    if lacking.any():
        i = int(lacking.argmax())
        raise InputError(f"{where(i)}: found {quote(texts[i])} where a value is needed. Write it, or 0 if it is zero.")


def refuse_repeats(codes: NDArray[np.int64], where: Where, what: str) -> None:
    seen: dict[int, int] = {}
    for i, code in enumerate(codes.tolist()):
        if seen.setdefault(code, i) != i:
            raise InputError(f"{where(i)}: a duplicate of {where(seen[code])}. Give each {what} once.")


def refuse_gaps(grid: Grid, labels: NDArray[np.int64], what: str) -> None:
    missing = np.setdiff1d(np.arange(labels[0], labels[-1] + 1), labels)
    if len(missing):
        shown = ", ".join(map(str, missing[:10])) + (", …" if len(missing) > 10 else "")
        subject = f"{what} {shown} is" if len(missing) == 1 else f"{what}s {shown} are"
        raise InputError(
            f"{grid.label}: {subject} missing between {labels[0]} and {labels[-1]}. "
            f"Give every {what}, with 0 where the value is zero."
        )
