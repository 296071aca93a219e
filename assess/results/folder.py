"""The result folder: writing it, and reading it back."""

import hashlib
import json
import logging
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple, Protocol

import pandas as pd
import tomli_w

from assess.io.staging import staged
from assess.results.sheets import column_types, read_csv, write_csv, write_workbook
from assess.studies.keys import FORMAT_VERSION
from vpa.errors import InputError

DESKTOP_LITTER = {".DS_Store", "Thumbs.db", "desktop.ini"}


class Savable(Protocol):
    """A result, as far as its folder knows it."""

    @property
    def kind(self) -> str: ...
    @property
    def summary(self) -> Mapping[str, Any]: ...
    @property
    def tables(self) -> Mapping[str, pd.DataFrame]: ...
    @property
    def provenance(self) -> Mapping[str, Any]: ...
    @property
    def files(self) -> Mapping[str, bytes]: ...
    @property
    def parts(self) -> Mapping[str, "Savable"]: ...


class Stored(NamedTuple):
    """What one folder holds. Each of its parts is a result folder too."""

    kind: str
    summary: dict[str, Any]
    tables: dict[str, pd.DataFrame]
    provenance: dict[str, Any]
    files: dict[str, bytes]
    part_folders: dict[str, Path]


def write_folder(result: Savable, target: Path, report: bool) -> None:
    refuse_unless_replaceable(target)
    with staged(target) as folder:
        _write(result, folder, report)


def refuse_unless_replaceable(target: Path) -> None:
    """Only an empty folder, or a result exactly as it was written, may be replaced."""
    if not target.exists() or (target.is_dir() and not any(target.iterdir())):
        return
    try:
        written = _read_summary(target)["contents"]["files"]
    except InputError:
        raise InputError(f"{target} exists and is not a result folder. Choose another --out.") from None
    for name, digest in _digests(target).items():
        if written.get(name) != digest:
            what = "has been edited" if name in written else "is not part of the result"
            raise InputError(f"{target / name} {what}, and would be lost. Move it, or choose another --out.")


def read_folder(folder: Path) -> Stored:
    summary = _read_summary(folder)
    if summary.pop("format_version") > FORMAT_VERSION:
        raise InputError(f"{folder} was written by a later release. Upgrade tuna-assess to open it.")
    try:
        kind, contents, provenance = (summary.pop(key) for key in ("kind", "contents", "provenance"))
        provenance["settings"] = tomllib.loads(_inside(folder, "study.toml").read_text(encoding="utf-8"))
        tables = {
            name: read_csv(_inside(folder, f"tables/{name}.csv"), types) for name, types in contents["tables"].items()
        }
        files = {name: _inside(folder, name).read_bytes() for name in contents["attached"]}
        parts = {name: _inside(folder, name) for name in contents["parts"]}
    except InputError:
        raise
    except (KeyError, TypeError, ValueError, OSError) as error:
        raise InputError(f"The result in {folder} is damaged ({error}). Run its study.toml again.") from error
    return Stored(kind, summary, tables, provenance, files, parts)


def _inside(folder: Path, name: str) -> Path:
    """A file that a result names. Results are passed around, so the name must not lead out of the folder."""
    path = folder / name
    if Path(name).is_absolute() or ".." in Path(name).parts or path == folder or not path.exists():
        raise InputError(f"The result in {folder} lacks {name}. Run its study.toml again.")
    return path


def _read_summary(folder: Path) -> dict[str, Any]:
    try:
        summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
        if isinstance(summary["format_version"], int) and isinstance(summary["contents"]["files"], dict):
            return summary
    except (OSError, ValueError, KeyError, TypeError):
        pass
    raise InputError(f"{folder} is not a result folder: it has no summary.json written by tuna-assess.")


def _digests(folder: Path) -> dict[str, str]:
    files = (path for path in sorted(folder.rglob("*")) if path.is_file() and path.name not in DESKTOP_LITTER)
    return {
        path.relative_to(folder).as_posix(): hashlib.sha256(path.read_bytes()).hexdigest()
        for path in files
        if path != folder / "summary.json"
    }


def _write(result: Savable, folder: Path, report: bool) -> None:
    tables = dict(result.tables)
    provenance = dict(result.provenance)
    (folder / "tables").mkdir(parents=True)
    for name, table in tables.items():
        write_csv(table, folder / "tables" / f"{name}.csv")
    for name, content in result.files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(content)
    for name, part in result.parts.items():
        # Other results keep their parts only so that their study can run again.
        _write(part, folder / name, report and result.kind == "demo")
    (folder / "study.toml").write_text(tomli_w.dumps(provenance.pop("settings")), encoding="utf-8")
    if report:
        from reports.render import write_report

        logging.getLogger("assess").info("Drawing the report: %s", result.summary["title"])
        about = [(key, result.summary[key]) for key in ("title", "answer", "label", "citation")]
        about += [("note", note) for note in result.summary["notes"]]
        write_workbook({"about": pd.DataFrame(about, columns=["item", "text"]), **tables}, folder / "tables.xlsx")
        write_report(result, folder)
    contents = {
        "tables": {name: column_types(table) for name, table in tables.items()},
        "attached": list(result.files),
        "parts": list(result.parts),
        "files": _digests(folder),
    }
    summary = {"format_version": FORMAT_VERSION, "kind": result.kind, **result.summary}
    text = json.dumps({**summary, "provenance": provenance, "contents": contents}, indent=1, allow_nan=False)
    (folder / "summary.json").write_text(text + "\n", encoding="utf-8")
