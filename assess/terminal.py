"""What every command does around its analysis: common options, saving, printing and the exit code."""

import json
import re
import sys
import tomllib
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from assess.results.result import Result
from vpa.errors import InputError

BAD_INPUT, NOT_CONVERGED = 2, 3

Out = Annotated[Path | None, typer.Option(metavar="DIR", help="The result folder. Default: under ./results.")]
Set = Annotated[
    list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Change a key of the study; may be repeated.")
]
Seed = Annotated[int | None, typer.Option(min=0, help="Seed for anything random.")]
Jobs = Annotated[int | None, typer.Option(min=1, help="Cores to use. Default: all.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler to do the work.")]
NoReport = Annotated[bool, typer.Option("--no-report", help="Leave out the workbook, figures and report.")]
Json = Annotated[bool, typer.Option("--json", help="Print the summary as JSON.")]


def parse_value(text: str) -> Any:
    """A TOML value, or else the text itself, so that words and file names need no quotes."""
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        return float(text) if re.fullmatch(r"\.\d+", text) else text


def parse_settings(pairs: list[str] | None) -> dict[str, Any]:
    settings = {}
    for pair in pairs or []:
        key, equals, value = pair.partition("=")
        if not equals or not key.strip():
            raise InputError(f"--set {pair} lacks a key or a value. Write --set KEY=VALUE.")
        settings[key.strip()] = parse_value(value.strip())
    return settings


def default_folder(command: str, source: str | None = None, suffix: str = "") -> Path:
    if source is None:
        return Path("results", command)
    path = Path(source).resolve()
    if path.name == "study.toml":
        name = path.parent.name
    elif path.is_file():
        name = path.stem
    else:
        name = path.name
    return Path("results", f"{name}-{suffix or command}")


def deliver(analyse: Callable[[], Result], folder: Path, no_report: bool, as_json: bool) -> None:
    from assess.results.folder import refuse_unless_replaceable

    refuse_unless_replaceable(folder)  # before the work, which may be long
    result = analyse()
    result.save(folder, report=not no_report)
    if as_json:
        print(json.dumps({"kind": result.kind, **result.summary}, indent=1))
    else:
        _print_answer(result, folder if no_report else folder / "report.html")
    if result.summary.get("converged") is False and not result.summary.get("stopped_on_purpose"):
        raise typer.Exit(NOT_CONVERGED)


def _print_answer(result: Result, written: Path) -> None:
    print(result.summary["title"])
    print(result.summary["answer"])
    if result.summary["label"]:
        print(f"Note: {result.summary['label']}.")
    for line in result.summary.get("account", []):
        print(f"  - {line}")
    sys.stdout.flush()  # so that the failed checks follow the answer when both go to one file
    checks = result.checks
    for check in checks[~checks["passed"]].itertuples():
        print(f"Check failed: {check.name} ({check.value:.4g}). {check.what_to_try}", file=sys.stderr)
    print(f"Written to {written}")
