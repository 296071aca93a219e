"""What a file's name says: its role, and which stock or variant it is of."""

import re
import unicodedata
from pathlib import Path

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")
# In order of precedence, so that caa_M.csv is a catch.
ROLE_WORDS = {
    "caa": "catch",
    "waa": "weight",
    "maa": "maturity",
    "naa": "numbers",
    "faa": "fishing_mortality",
    "index": "indices",
    "indices": "indices",
    "cpue": "indices",
    "abund": "indices",
    "m": "natural_mortality",
}


def role_and_tag(name: str) -> tuple[str | None, tuple[str, ...]]:
    """caa_pma.csv is the catch, with the tag ("pma",)."""
    stem = unicodedata.normalize("NFKC", Path(name).stem)
    words = re.findall(r"[a-z]+|[0-9]+|[^\W_a-z0-9]+", stem.lower())
    for word, role in ROLE_WORDS.items():
        if word not in words:
            continue
        words.remove(word)
        if role == "weight" and "catch" in words:
            words.remove("catch")
            return "catch_weight", tuple(words)
        if role in ("weight", "maturity") and "tune" in words:
            return None, tuple(words)
        return role, tuple(words)
    return None, tuple(words)


def owner(tag: tuple[str, ...], catch_tags: set[tuple[str, ...]]) -> tuple[str, ...] | None:
    """The longest of the catches' tags with which this one begins: naa_pma_check goes with caa_pma."""
    return max((each for each in catch_tags if tag[: len(each)] == each), key=len, default=None)
