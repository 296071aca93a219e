"""What every analysis returns."""

import copy
import hashlib
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from assess.version import __version__

if TYPE_CHECKING:
    import pandas as pd

    from assess.studies.keys import StudyFile
    from assess.studies.study import Study

Value = TypeVar("Value")


class Check(NamedTuple):
    name: str
    value: float
    threshold: float
    passed: bool
    what_to_try: str


def at_most(name: str, value: float, threshold: float, what_to_try: str) -> Check:
    return Check(name, float(value), float(threshold), bool(value <= threshold), what_to_try)


class Copies(Mapping[str, Value]):
    """A read-only mapping that hands out copies, so that nothing done to them alters a result."""

    def __init__(self, items: Mapping[str, Value]) -> None:
        self._items = dict(items)

    def __getitem__(self, key: str) -> Value:
        return copy.deepcopy(self._items[key])

    def __contains__(self, key: object) -> bool:
        return key in self._items

    def __iter__(self) -> Iterator[str]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __repr__(self) -> str:
        return f"<{', '.join(self._items)}>"


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """An immutable result: a summary, named tables, checks, and where it came from."""

    kind: str
    summary: Mapping[str, Any]
    tables: Mapping[str, "pd.DataFrame"]
    provenance: Mapping[str, Any]
    files: Mapping[str, bytes] = field(default_factory=dict)  # copies of the inputs, and exports, by path
    parts: Mapping[str, "Result"] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for name in ("summary", "tables", "provenance", "files", "parts"):
            object.__setattr__(self, name, Copies(getattr(self, name)))

    def __deepcopy__(self, memo: Any) -> "Result":
        return self

    def __repr__(self) -> str:
        return f"<{self.kind} result: {self.summary['answer']} Tables: {', '.join(self.tables)}>"

    @property
    def checks(self) -> "pd.DataFrame":
        """One row a check: name, value, threshold, passed, what_to_try."""
        return self.tables["checks"]

    def save(self, folder: str | Path, *, report: bool = True) -> Path:
        """Write the result folder, whole or not at all. It replaces only an earlier, unedited result."""
        from assess.results.folder import save

        save(self, Path(folder), report)
        return Path(folder)


def assemble(
    study: "Study",
    settings: "StudyFile",
    summary: Mapping[str, Any],
    tables: Mapping[str, "pd.DataFrame"],
    checks: Sequence[Check],
    *,
    seed: int | None = None,
    parts: Mapping[str, Result] | None = None,
) -> Result:
    """A result from what an analysis computed, with its provenance."""
    import pandas as pd

    resolved, inputs = study.resolved(settings)
    described = {key: resolved[key] for key in ("title", "citation", "label", "notes")}
    provenance = {
        "version": __version__,
        "seed": seed,
        "inputs": {name: hashlib.sha256(content).hexdigest() for name, content in inputs.items()},
        "settings": resolved,
    }
    check_table = pd.DataFrame(checks, columns=Check._fields).astype(
        {"value": float, "threshold": float, "passed": bool}
    )
    tables = {name: table.reset_index(drop=True) for name, table in {**tables, "checks": check_table}.items()}
    return Result(resolved["kind"], _for_json({**described, **summary}), tables, provenance, inputs, parts or {})


def _for_json(value: Any) -> Any:
    """Plain Python values, with None for what JSON cannot hold."""
    if isinstance(value, Mapping):
        return {str(key): _for_json(item) for key, item in value.items()}
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, list | tuple):
        return [_for_json(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
