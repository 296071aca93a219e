"""The settings and data in which results differ."""

from collections.abc import Mapping

import pandas as pd

from assess.commands.compare.inputs.settings import Key, by_content, flattened
from assess.results.result import Result

LONGEST_VALUE = 60  # characters


def differences_table(results: Mapping[str, Result]) -> pd.DataFrame:
    """The keys on which results of one kind disagree. A file shows as the start of its SHA-256, and its name."""
    kinds = [result.kind for result in results.values()]
    studies = []
    keys: list[Key] = []
    for result in results.values():
        settings, _ = by_content(result)
        studies.append(flattened(settings))
        keys += [key for key in studies[-1] if key not in keys]
    rows = []
    for key in keys:
        values = [str(study.get(key, "")) for study in studies]
        if _differs(key, values, kinds):
            rows.append([".".join(key), *map(_shortened, values)])
    return pd.DataFrame(rows, columns=["setting", *results])


def _differs(key: Key, values: list[str], kinds: list[str]) -> bool:
    """Results of different kinds differ in nearly every key, so that is shown once, as `kind`."""
    if key == ("kind",):
        return len(set(values)) > 1
    distinct = set(zip(kinds, values, strict=True))
    return len(distinct) > len(set(kinds))


def _shortened(text: str) -> str:
    return text if len(text) <= LONGEST_VALUE else text[: LONGEST_VALUE - 1] + "…"
