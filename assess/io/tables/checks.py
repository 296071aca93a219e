"""Checks on a table's values and labels."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from assess.io.labels import Where, quote
from vpa.errors import InputError

ZERO_IS_NOT_UNKNOWN = "A 0 is taken as a true zero, so never write it for a value that is unknown."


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
                "delete a copy, add up parts of one catch, such as fleets or seasons, or give each table its own file."
            )


def refuse_gaps(file: str, labels: NDArray[np.int64], what: str) -> None:
    missing = np.setdiff1d(np.arange(labels[0], labels[-1] + 1), labels)
    if len(missing):
        shown = ", ".join(map(str, missing[:10])) + (", …" if len(missing) > 10 else "")
        subject = f"{what} {shown} is" if len(missing) == 1 else f"{what}s {shown} are"
        raise InputError(
            f"{file}: {subject} missing between {labels[0]} and {labels[-1]}. "
            f"Give every {what}, with NA where the value is unknown. {ZERO_IS_NOT_UNKNOWN}"
        )
