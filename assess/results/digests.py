"""Telling whether a result's files and summary are still as they were written."""

import hashlib
import json
from collections.abc import Iterator, Mapping
from typing import Any

# The first release kept no digests of its summary, so an addition shows only as a key that it never wrote.
_SHARED_KEYS = "format_version kind title citation label notes answer converged provenance contents"
_FIRST_RELEASE_KEYS = {
    "vpa": (
        "biomass_unit bootstrap catch_equation gauge mean_f_ages method mohns_rho numbers_unit objective "
        "objective_at_recorded objective_name observations parameters projection recorded_note recruitment_age "
        "reference_points replay status status_ages stock_recruit"
    ),
    "audit": "contradicted equations implied_natural_mortality suspects",
    "slice": "numbers substitutions",
    "cpue": "constant records unit",
    "ctp": (
        "adopted_procedure cpue_mean_1969_2008 current_tac eta mean_cpue mean_gene_tagging set_by tac tro_trend "
        "unconstrained_tac year"
    ),
    "om": "cells first_projection_year relative_tro",
    "mse": "decisions mean_catch relative_tro target_year",
    "check": "chance_of_so_many guideline outside points risk unanswered year",
    "compare": "absolute experiment hindsight",
}
_FIRST_RELEASE_TABLES = {
    "provenance": {"version", "seed", "inputs"},
    "contents": {"tables", "attached", "parts", "files"},
}


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def as_written(content: bytes, written: str | None) -> bytes | None:
    """The bytes whose digest is `written`, if `content` differs from them at most in its line endings."""
    return next((version for version in _with_each_line_ending(content) if digest(version) == written), None)


def _with_each_line_ending(content: bytes) -> Iterator[bytes]:
    """Git and mail programs change line endings unasked."""
    yield content
    unix = content.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n")
    yield unix
    yield unix.replace(b"\n", b"\r\n")
    # Our tables end their rows with CR LF, but keep a bare LF inside a quoted cell.
    pieces = unix.split(b'"')
    pieces[::2] = [piece.replace(b"\n", b"\r\n") for piece in pieces[::2]]
    yield b'"'.join(pieces)


def summary_text(summary: Mapping[str, Any]) -> str:
    return json.dumps(summary, indent=1, allow_nan=False) + "\n"


def key_digests(summary: Mapping[str, Any]) -> dict[str, str]:
    """A short digest of each key of summary.json, which keeps them under `contents.summary`."""
    contents = {key: value for key, value in summary["contents"].items() if key not in ("summary", "files")}
    values = {**summary, "contents": contents}
    return {key: digest(json.dumps(value).encode())[:12] for key, value in values.items()}


def has_key_digests(summary: Mapping[str, Any]) -> bool:
    return isinstance(summary["contents"].get("summary"), dict)


def edited_keys(summary: Mapping[str, Any]) -> list[str]:
    """The keys of summary.json that were added, changed or deleted, as far as can be told."""
    if has_key_digests(summary):
        written = summary["contents"]["summary"]
        found = key_digests(summary)
        return [key for key in found | written if found.get(key) != written.get(key)]
    known = _SHARED_KEYS.split() + _FIRST_RELEASE_KEYS.get(str(summary.get("kind")), "").split()
    added = [key for key in summary if key not in known]
    for table, keys in _FIRST_RELEASE_TABLES.items():
        if isinstance(summary.get(table), dict):
            added += [f"{table}.{key}" for key in summary[table] if key not in keys]
    return added
