"""Tuned VPAs of the 1990s, the CCSBT's Cape Town Procedure and an operating model, side by side.

Only the names below are public. Every module under this package, and the packages `vpa`, `tuning`
and `reports`, may change from one release to the next.
"""

import importlib

# Python binds a subpackage's name here when it is first imported. Doing that now, before the
# function of the same name takes its place, keeps `assess.ctp` a function for good.
for _subpackage in ("compare", "ctp", "mse", "om"):
    importlib.import_module(f"assess.{_subpackage}")

from assess.api import audit, check, compare, cpue, ctp, datasets, demo, load, mse, om, report, slice, vpa
from assess.results.result import Result
from assess.version import __version__
from vpa.errors import InputError

__all__ = [
    "InputError",
    "Result",
    "__version__",
    "audit",
    "check",
    "compare",
    "cpue",
    "ctp",
    "datasets",
    "demo",
    "load",
    "mse",
    "om",
    "report",
    "slice",
    "vpa",
]
