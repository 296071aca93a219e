"""Run a comparison."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from assess import api
from assess.commands.compare.inputs import series
from assess.commands.compare.run.bridge import bridge
from assess.commands.compare.run.experiment import run_experiment, verdict
from assess.commands.compare.schema import CompareStudy, Entry
from assess.commands.compare.tables.differences import differences
from assess.commands.compare.tables.hindsight import hindsight
from assess.io.archives.recognise import program_of
from assess.results.findings import Findings
from assess.results.folder import load
from assess.results.result import Result, assemble, at_most
from assess.studies.catalogue import bundled_names
from assess.studies.study import Study, locate, read_study
from vpa.errors import InputError

COMPARABLE = ("vpa", "ctp", "om", "mse", "cpue")


def _is_table(path: Path) -> bool:
    return not path.is_dir() and path.suffix.lower() != ".toml" and not program_of(path)


def compare_study(sources: Sequence[str | Path | Result]) -> tuple[Study, dict[str, Result]]:
    """One study of a comparison, or the things to compare; and those among them that are already results."""
    paths = [None if isinstance(source, Result) else locate(source) for source in sources]
    if (
        len(paths) == 1
        and paths[0]
        and paths[0].suffix == ".toml"
        and (study := read_study(paths[0])).settings.get("kind") == "compare"
    ):
        return study, {}
    given = {f"result {k + 1}": source for k, source in enumerate(sources) if isinstance(source, Result)}
    tables = [str(source) for source, path in zip(sources, paths, strict=True) if path and _is_table(path)]
    results = [
        str(source) if path else f"result {k + 1}" for k, (source, path) in enumerate(zip(sources, paths, strict=True))
    ]
    return Study("Comparison", {"results": [name for name in results if name not in tables], "series": tables}), given


def _result_of(study: Study, entry: Entry) -> Result:
    """A saved result as it is; anything else is run."""
    source = entry.source if entry.source in bundled_names() else study.beside(entry.source)
    path = locate(source)
    if path.name == "study.toml" and (path.parent / "summary.json").exists() and not entry.settings:
        return load(path.parent)
    kind = read_study(path).settings.get("kind", "vpa") if path.suffix == ".toml" else "vpa"
    if kind not in COMPARABLE:
        raise InputError(f"{entry.source} is of kind {kind}, which has no series of stock size to compare.")
    return getattr(api, kind)(source, settings=entry.settings)


def run_compare(study: Study, given: dict[str, Result], jobs: int | None) -> Result:
    settings, results = study.checked(CompareStudy), dict[str, Result]()
    for entry in (Entry(source=each) if isinstance(each, str) else each for each in settings.results):
        path = Path(entry.source)
        name = entry.name or (path.resolve().parent.name if path.name == "study.toml" else path.name)
        results[f"{name} ({len(results) + 1})" if name in (*results, "setting") else name] = given.get(
            entry.source
        ) or _result_of(study, entry)
    every = [each for name, result in results.items() for each in series.series_of(name, result)]
    every += [each for file in settings.series for each in series.published(study.open(file))]
    groups = [
        group
        for quantity in (series.STOCK, series.RECRUITMENT)
        if len(group := [s for s in every if s.quantity == quantity]) > 1
    ]
    if not groups or len({(s.name, s.quantity) for s in every}) < len(every):
        raise InputError("A comparison needs two or more results or series, with different names.")
    table = pd.concat(series.on_one_axis(group) for group in groups)
    found = _side_by_side(table, results) + _analyses(settings, results, jobs)
    labels = [f"{name}: {result.summary['label']}" for name, result in results.items() if result.summary["label"]]
    if len(shared := {result.summary["label"] for result in results.values()}) == 1:
        labels = list(shared)
    summary = {"answer": " ".join(found.sentences), "label": settings.label or ". ".join(labels), **found.summary}
    parts = {f"part-{k + 1}": result for k, result in enumerate(results.values())}
    saved = settings.model_copy(
        update={"results": [Entry(source=part, name=name) for part, name in zip(parts, results, strict=True)]}
    )
    return assemble(
        study,
        saved,
        summary,
        found.tables,
        found.checks,
        seed=settings.experiment.seed if settings.experiment else None,
        parts=parts,
    )


def _side_by_side(table: pd.DataFrame, results: dict[str, Result]) -> Findings:
    agreement, first = series.agreement(table), table[table["quantity"] == table["quantity"].iloc[0]]
    trends = ", ".join(
        f"{row.last_over_first:.3g} ({row.result})"
        for row in agreement[agreement["quantity"] == first["quantity"].iloc[0]].itertuples()
    )
    scale = (
        f"They share the unit “{first['unit'].iloc[0]}”."
        if first["absolute"].iloc[0]
        else "Their units differ, so each is shown relative to its own mean."
    )
    sentence = (
        f"{first['quantity'].iloc[0].capitalize()} in {first['year'].max()} relative to {first['year'].min()} is "
        f"{trends}."
    )
    unconverged = [name for name, result in results.items() if result.summary.get("converged") is False]
    checks = [
        at_most(
            "Results that did not converge",
            len(unconverged),
            0,
            f"The numbers of {', '.join(unconverged)} are not estimates.",
        )
    ]
    tables = {"series": table, "agreement": agreement, "differences": differences(results)}
    return Findings(tables, checks, {"absolute": first["absolute"].iloc[0]}, [sentence, scale])


def _analyses(settings: CompareStudy, results: dict[str, Result], jobs: int | None) -> Findings:
    vpas, oms = ([result for result in results.values() if result.kind == kind] for kind in ("vpa", "om"))
    found = Findings()
    if (
        settings.bridge
        and len(vpas) == 2
        and all(vpa.summary["converged"] for vpa in vpas)
        and len(steps := bridge(*vpas)) > 1
    ):
        largest = steps.loc[steps["effect"].abs().idxmax()]
        found += Findings(
            {"bridge": steps},
            [],
            {},
            [f"Of the changes between the two VPAs, {largest['change']} moves the last year most."],
        )
    for vpa in [vpa for vpa in vpas if "projections" in vpa.tables and oms][:1]:
        found += hindsight(vpa, oms[0])
    if settings.experiment:
        if not oms:
            raise InputError("[experiment] simulates from an operating model, so one must be among the results.")
        table = run_experiment(oms[0], settings.experiment, jobs)
        found += Findings({"experiment": table}, [], {"experiment": verdict(table)}, [verdict(table)])
    return found
