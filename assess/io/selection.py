"""Which rows a study asks for: by a value, a list of values or a range."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from assess.io.levels import level
from assess.io.numbers import tidy
from assess.io.positions import Axis, axis_named, written_degrees
from vpa.errors import InputError

Label = int | float | str
Wanted = Label | Sequence[Label] | Mapping[Any, Label]

_DECIMAL = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)")
_SPAN = re.compile(r"(-?[0-9.]+[nsew]?)\s*(?:-|to|:)\s*(-?[0-9.]+[nsew]?)")


def selected(column: pd.Series, name: str, wanted: Wanted) -> tuple[pd.Series, list[Label]]:
    """Whether each row is wanted, and the wanted values that no row has. A blank is matched only by ""."""
    codes, distinct = pd.factorize(column)
    axis = axis_named(name)
    labels = np.array([level(each) for each in distinct], dtype=object)
    values = np.array([_number(each, axis) for each in distinct], dtype=np.float64)
    is_wanted = np.zeros(len(distinct) + 1, dtype=bool)  # the last stands for a blank, whose code is -1
    absent = []
    if isinstance(wanted, Mapping):
        is_wanted[:-1] = _between(values, wanted.get("from"), wanted.get("to"), name)
    else:
        for each in [wanted] if isinstance(wanted, int | float | str) else wanted:
            if each == "":
                is_wanted[-1] = True
                continue
            matches = _matches(labels, values, each, name)
            is_wanted[:-1] |= matches
            if not matches.any():
                absent.append(each)
    return pd.Series(is_wanted[codes], column.index), absent


def _matches(labels: NDArray[np.object_], values: NDArray[np.float64], wanted: Label, name: str) -> NDArray[np.bool_]:
    axis = axis_named(name)
    as_written: NDArray[np.bool_] = labels == level(wanted)
    if isinstance(wanted, str):
        if as_written.any():
            return as_written
        if span := _SPAN.fullmatch(tidy(wanted)):
            return _between(values, span[1], span[2], name)
        if not axis:
            return as_written
    number = _number(wanted, axis)
    if axis == "lon":
        return np.asarray(np.abs((values - number + 180) % 360 - 180) < 1e-9)
    if isinstance(wanted, int) and not axis:  # as text, since long identifiers lose digits as floats
        return as_written
    equal: NDArray[np.bool_] = values == number
    if equal.sum() > 1 and not axis:
        spellings = " or ".join(f'"{label}"' for label in labels[equal])
        raise InputError(f"{name} = {wanted} could mean {spellings}. Write the label in quotes.")
    return equal


def _between(values: NDArray[np.float64], first: Label | None, last: Label | None, name: str) -> NDArray[np.bool_]:
    """Both ends are included. Longitudes run eastward from the first, across the date line if need be."""
    axis = axis_named(name)
    low = -np.inf if first is None else _number(first, axis)
    high = np.inf if last is None else _number(last, axis)
    if np.isnan(low) or np.isnan(high):
        raise InputError(f"The range of {name} is from {first!r} to {last!r}. Its ends must be numbers.")
    if axis == "lon" and high - low < 360:
        return np.asarray((values - low) % 360 <= (high - low) % 360)
    if low > high:
        raise InputError(
            f"The range of {name} is from {first} down to {last}. Put the lower first, or list the values."
        )
    return (values >= low) & (values <= high)


def _number(label: object, axis: Axis | None) -> float:
    """The number that a label stands for, or NaN."""
    if not isinstance(label, str):
        return float(str(label))
    text = tidy(label)
    if _DECIMAL.fullmatch(text):
        return float(text)
    degrees = written_degrees(label, axis) if axis else None
    return np.nan if degrees is None else degrees
