"""A named sanity check, with the next thing to try if it fails."""

from typing import NamedTuple


class Check(NamedTuple):
    name: str
    value: float
    threshold: float
    passed: bool
    what_to_try: str


def at_most(name: str, value: float, threshold: float, what_to_try: str) -> Check:
    return Check(name, float(value), float(threshold), bool(value <= threshold), what_to_try)
