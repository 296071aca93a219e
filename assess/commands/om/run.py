"""Run an operating-model study, or report a bundled one."""

import hashlib
import importlib.util
import json
import re
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from assess.commands.om.answer import NOT_OFFICIAL, grid_summary
from assess.commands.om.checks import grid_checks
from assess.commands.om.inputs.data import read_inputs
from assess.commands.om.inputs.model import grid_of, model_settings
from assess.commands.om.inputs.saved_model import reference_set
from assess.commands.om.schema import OmStudy
from assess.results import outside
from assess.results.assemble import assemble
from assess.results.result import Result, load
from assess.studies.keys import as_toml
from assess.studies.study import Settings, Study, locate, read_study
from assess.version import __version__
from vpa.errors import InputError

__all__ = ["NOT_OFFICIAL", "discard_checkpoints", "operating_model", "reference_set", "run_om"]


def operating_model(source: str | Path, changes: Settings | None, jobs: int | None, checkpoints: Path | None) -> Result:
    """A model saved without its inputs is reported as it is, unless `folder` says where they are."""
    path = locate(source)
    study = Study("Southern bluefin operating model", {}, path) if path.is_dir() else read_study(path)
    study = study.changed(changes)
    lacks_inputs = study.settings.get("keep_inputs") is False and "folder" not in study.settings
    if lacks_inputs and (path.parent / "summary.json").exists():
        if any(value is not None for value in (changes or {}).values()):
            raise InputError(
                f"{source} holds estimates without their inputs. To refit it, also set folder to the CCSBT's files."
            )
        try:
            return load(path.parent)
        except InputError as error:
            raise InputError(f"{error} It lacks its inputs, so to run it set folder to the CCSBT's files.") from error
    return run_om(study, jobs, checkpoints)


def run_om(study: Study, jobs: int | None = None, checkpoints: Path | None = None) -> Result:
    settings = study.checked(OmStudy)
    if importlib.util.find_spec("jax") is None:
        raise InputError('Conditioning needs JAX. Install it with: pip install "tuna-assess[om]"')
    from assess.commands.om.inputs.checkpoints import save_cell, saved_cells
    from assess.commands.om.tables.grid import grid_tables
    from assess.management.operating_model.conditioning import fit_grid

    grid = grid_of(settings)
    inputs = read_inputs(study, settings)
    model = model_settings(settings)
    folder = checkpoints / _fingerprint(study, settings) if checkpoints else None
    fits = fit_grid(inputs, model, grid, jobs, saved_cells(folder, len(grid.levels)), partial(save_cell, folder))
    tables = grid_tables(inputs, model, grid, fits, settings)
    summary = grid_summary(tables, settings)
    result = assemble(study, settings, summary, tables, grid_checks(tables["cells"]), seed=settings.seed)
    if settings.keep_inputs:
        return result
    named = as_toml(settings, lambda name: study.open(name).label)
    del named["folder"]
    provenance = {key: value for key, value in result.provenance.items() if key != outside.KEY}
    return replace(result, files={}, origins={}, provenance={**provenance, "settings": named})


def _fingerprint(study: Study, settings: OmStudy) -> str:
    """Saved cells serve only the same data, settings and version."""
    resolved, inputs = study.resolved(settings)
    digests = {name: hashlib.sha256(content).hexdigest() for name, content in inputs.items()}
    identity = json.dumps([resolved, digests, __version__])
    return "cells-" + hashlib.sha256(identity.encode()).hexdigest()[:16]


def discard_checkpoints(folder: Path) -> None:
    """Delete the saved cells, and the folders that this leaves empty. Whatever else is there stays."""
    runs = [path for path in folder.glob("*/") if re.fullmatch("cells-[0-9a-f]{16}", path.name)]
    for run in runs:
        if run.is_symlink():
            continue
        for path in run.glob("*.npy"):
            if re.fullmatch("(cell|draft)-[0-9]+", path.stem) and path.is_file() and not path.is_symlink():
                path.unlink()
        _remove_if_empty(run)
    if runs:
        _remove_if_empty(folder)


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()
