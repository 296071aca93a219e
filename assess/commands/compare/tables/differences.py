"""The settings and data in which results differ."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from assess.results.result import Result

DESCRIPTIVE = ("title", "citation", "label", "notes", "format_version", "imported_from")
Key = tuple[str, ...]


def flattened(settings: Mapping[str, Any], above: Key = ()) -> dict[Key, Any]:
    flat: dict[Key, Any] = {}
    for key, value in settings.items():
        flat |= flattened(value, (*above, key)) if isinstance(value, Mapping) else {(*above, key): value}
    return flat


def by_content(result: Result) -> tuple[dict[str, Any], dict[str, bytes]]:
    """The settings and files, with each file named by its content, so that equal names mean equal data."""
    names = {
        name: f"{digest[:8]}/{name.removeprefix('inputs/')}" for name, digest in result.provenance["inputs"].items()
    }

    def renamed(value: Any) -> Any:
        if isinstance(value, Mapping):
            return {key: renamed(item) for key, item in value.items()}
        name, mark, sheet = value.partition("#") if isinstance(value, str) else (None, "", "")
        return names[name] + mark + sheet if name in names else value

    settings = {key: value for key, value in result.provenance["settings"].items() if key not in DESCRIPTIVE}
    return renamed(settings), {new: result.files[old] for old, new in names.items() if old in result.files}


def differences(results: Mapping[str, Result]) -> pd.DataFrame:
    """The keys on which results of one kind disagree. A file shows as the start of its SHA-256, and its name."""
    flat = {name: flattened(by_content(result)[0]) for name, result in results.items()}
    rows = []
    for key in dict.fromkeys(key for settings in flat.values() for key in settings):
        shown = {name: str(settings.get(key, "")) for name, settings in flat.items()}
        by_kind = {(results[name].kind, text) for name, text in shown.items()}
        if len(by_kind) > len({kind for kind, _ in by_kind}) or (key == ("kind",) and len(by_kind) > 1):
            rows.append([".".join(key), *(text if len(text) <= 60 else text[:59] + "…" for text in shown.values())])
    return pd.DataFrame(rows, columns=["setting", *results])
