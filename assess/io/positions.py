"""Latitudes and longitudes in signed degrees, from hemispheres, minutes and grid codes."""

import re
from typing import Literal

from assess.io.numbers import tidy

Axis = Literal["lat", "lon"]

HEMISPHERES = {"lat": {"n": 1.0, "s": -1.0}, "lon": {"e": 1.0, "w": -1.0}}
# Quadrants as the ICCAT, the IOTC and the FAO number them: north-east, south-east, south-west, north-west.
QUADRANTS = {"lat": {"1": 1.0, "2": -1.0, "3": -1.0, "4": 1.0}, "lon": {"1": 1.0, "2": 1.0, "3": -1.0, "4": -1.0}}
GRID_SIZES = {"5": 1.0, "6": 5.0}  # the commissions disagree on the other first digits

_QUALIFIER = "start|begin|end|set|haul|mid|mean|centre|center|decimal|dec|degrees|deg|dd|short"
_AXIS_NAME = re.compile(
    rf"(?:{_QUALIFIER}|x|y)?(?:(lat)(?:itude?)?|lon(?:g|gitude?)?)(?:{_QUALIFIER}|c?[0-9]{{1,2}}|d)?"
)
_PART = r"[0-9]{1,2}(?:\.[0-9]*)?"
_ANGLE = re.compile(
    rf"(?P<degrees>[0-9]{{1,3}}(?:\.[0-9]*)?)"
    rf"(?:[°o :-]+(?P<minutes>{_PART})(?:['′ :-]+(?P<seconds>{_PART}))?)?[°o'′\" ]*"
)
_PACKED = {
    "lat": re.compile(r"([0-9]{2})([0-9]{2}(?:\.[0-9]*)?)"),
    "lon": re.compile(r"([0-9]{3})([0-9]{2}(?:\.[0-9]*)?)"),
}
_GRID = re.compile(r"([56])([1-4])([0-9]{2})([0-9]{3})(?:\.0+)?")


def axis_named(name: str) -> Axis | None:
    """The axis of a column such as lat, lat5, LonC5 or start_longitude."""
    found = _AXIS_NAME.fullmatch(re.sub(r"[\W_]", "", name.lower()))
    if not found:
        return None
    return "lat" if found[1] else "lon"


def written_degrees(cell: str, axis: Axis) -> float | None:
    """The degrees in 35S, S35.5, 35°30'S, 3530S or -35°30'. None for anything else, plain numbers included."""
    text = tidy(cell).replace(",", ".")
    signs = HEMISPHERES[axis]
    if text[-1:] in signs:
        sign, text = signs[text[-1]], text[:-1].strip()
    elif text[:1] in signs:
        sign, text = signs[text[0]], text[1:].strip()
    elif "°" in text:
        sign = -1.0 if text.startswith("-") else 1.0
        text = text.removeprefix("-")
    else:
        return None
    parts = _PACKED[axis].fullmatch(text) or _ANGLE.fullmatch(text)
    if not parts:
        return None
    degrees, *sixtieths = (float(part) for part in parts.groups() if part)
    for place, part in enumerate(sixtieths, start=1):
        if part >= 60:
            return None
        degrees += part / 60**place
    return sign * degrees


def grid_square(code: str, axis: Axis) -> tuple[float, float] | None:
    """The edge nearest 0° and the size of a square with a seven-digit code: size, quadrant, latitude, longitude."""
    parts = _GRID.fullmatch(tidy(code))
    if not parts:
        return None
    degrees = parts[3] if axis == "lat" else parts[4]
    return QUADRANTS[axis][parts[2]] * float(degrees), GRID_SIZES[parts[1]]
