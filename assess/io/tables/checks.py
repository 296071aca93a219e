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

ZERO_IS_NOT_UNKNOWN = "A 0 is taken as a true zero, so never write it for a value that is unknown."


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
            "Look for a mistyped or missing cell. Remove the totals only if they cover more than this table."
        )


def check_values(texts: Sequence[str], values: NDArray[np.float64], where: Where, needed: NDArray[np.bool_]) -> None:
    negative = values < 0
    if negative.any():
        i = int(negative.argmax())
        raise InputError(
            f"{where(i)}: {quote(texts[i])} is negative. Correct it or, if it is a code for a missing value, "
            "write NA and not 0."
        )
    lacking = needed & np.isnan(values)
    if lacking.any():
        i = int(lacking.argmax())
        raise InputError(
            f"{where(i)}: found {quote(texts[i])} where a value is needed. Supply it. {ZERO_IS_NOT_UNKNOWN}"
        )


def refuse_repeats(codes: NDArray[np.int64], where: Where, what: str) -> None:
    seen: dict[int, int] = {}
    for i, code in enumerate(codes.tolist()):
        if seen.setdefault(code, i) != i:
            raise InputError(
                f"{where(i)}: a duplicate of {where(seen[code])}. Give each {what} once: correct a mistyped label, "
                "delete a copy, or add up parts of one catch, such as fleets or seasons."
            )


def refuse_gaps(grid: Grid, labels: NDArray[np.int64], what: str) -> None:
    missing = np.setdiff1d(np.arange(labels[0], labels[-1] + 1), labels)
    if len(missing):
        shown = ", ".join(map(str, missing[:10])) + (", …" if len(missing) > 10 else "")
        subject = f"{what} {shown} is" if len(missing) == 1 else f"{what}s {shown} are"
        raise InputError(
            f"{grid.label}: {subject} missing between {labels[0]} and {labels[-1]}. "
            f"Give every {what}, with NA where the value is unknown. {ZERO_IS_NOT_UNKNOWN}"
        )
