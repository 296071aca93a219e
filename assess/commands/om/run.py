"""Run an operating-model study, or report a bundled one."""

import hashlib
import importlib.util
import json
import shutil
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from assess.commands.om.inputs.data import OmInputs, read_inputs
from assess.commands.om.schema import OmStudy
from assess.management.operating_model.grid import Grid, draws
from assess.results.folder import load
from assess.results.result import Check, Result, assemble, at_most
from assess.studies.keys import as_toml
from assess.studies.study import Settings, Study, locate, read_study
from assess.version import __version__
from vpa.errors import InputError

NOT_OFFICIAL = "Not the CCSBT's official reference set"
QUANTILES = {"lower": 0.025, "median": 0.5, "upper": 0.975}


def operating_model(source: str | Path, changes: Settings | None, jobs: int | None, checkpoints: Path | None) -> Result:
    """A model saved without its inputs is reported as it is, unless `folder` says where they are."""
    path = locate(source)
    study = Study("Southern bluefin operating model", {}, path) if path.is_dir() else read_study(path)
    study = study.changed(changes)
    if (
        study.settings.get("keep_inputs") is False
        and "folder" not in study.settings
        and (path.parent / "summary.json").exists()
    ):
        if any(value is not None for value in (changes or {}).values()):
            raise InputError(
                f"{source} holds estimates without their inputs. To refit it, also set folder to the CCSBT's files."
            )
        return load(path.parent)
    return run_om(study, jobs, checkpoints)


def run_om(study: Study, jobs: int | None = None, checkpoints: Path | None = None) -> Result:
    settings = study.checked(OmStudy)
    if importlib.util.find_spec("jax") is None:
        raise InputError('Conditioning needs JAX. Install it with: pip install "tuna-assess[om]"')
    from assess.management.operating_model.conditioning import fit_grid

    grid, inputs = Grid.of(settings.grid), read_inputs(study, settings)
    folder = checkpoints / _fingerprint(study, settings) if checkpoints else None
    fits = fit_grid(inputs, settings, grid, jobs, folder)
    tables = _tables(inputs, settings, grid, fits)
    result = assemble(study, settings, _summary(tables, settings), tables, _checks(tables["cells"]), seed=settings.seed)
    if settings.keep_inputs:
        return result
    named = {key: value for key, value in as_toml(settings, lambda name: Path(name).name).items() if key != "folder"}
    return replace(result, files={}, provenance={**result.provenance, "settings": named})


def _fingerprint(study: Study, settings: OmStudy) -> str:
    """Saved cells serve only the same data, settings and version."""
    resolved, inputs = study.resolved(settings)
    digests = {name: hashlib.sha256(content).hexdigest() for name, content in inputs.items()}
    return "cells-" + hashlib.sha256(json.dumps([resolved, digests, __version__]).encode()).hexdigest()[:16]


def discard_checkpoints(folder: Path) -> None:
    for saved in folder.glob("cells-*"):
        shutil.rmtree(saved)
    if folder.is_dir() and not any(folder.iterdir()):
        folder.rmdir()


def _tables(inputs: OmInputs, settings: OmStudy, grid: Grid, fits: list[Any]) -> dict[str, pd.DataFrame]:
    from assess.management.operating_model import estimates
    from assess.management.operating_model.cell_data import cell_data
    from assess.management.operating_model.selectivity import selectivity_blocks

    blocks, count = selectivity_blocks(inputs, settings), len(fits)
    usable, objectives = np.array([fit.converged for fit in fits]), np.array([fit.objective for fit in fits])
    values = pd.DataFrame(grid.values(cell) for cell in range(count))
    cells = (
        values.assign(cpue_ages=values["cpue_ages"].map(lambda ages: f"{ages[0]}-{ages[1]}"))
        .rename_axis("cell")
        .reset_index()
    )
    cells = cells.assign(
        converged=usable, objective=objectives, largest_gradient=[fit.largest_gradient for fit in fits]
    )
    cells = cells.assign(stratum=grid.strata(), weight=grid.weights(objectives, usable))
    if not usable.any():
        return {"cells": cells}
    sample = draws(cells["weight"].to_numpy(), grid.strata(), settings.draws, settings.seed)
    rows, parts, best = {}, [], {}
    for cell in np.flatnonzero(usable).tolist():
        found = estimates.described(fits[cell], cell_data(inputs, blocks, settings, grid.values(cell)))
        rows[cell] = estimates.cell_row(found)
        parts.append(estimates.cell_tables(cell, found, inputs))
        if cell == cells["weight"].idxmax():
            best = estimates.best_cell_tables(found, inputs) | (
                estimates.fit_tables(found, inputs) if settings.keep_inputs else {}
            )
    tables = {name: pd.concat([part[name] for part in parts]) for name in parts[0]} | best
    tables = {name: _rounded(table) for name, table in tables.items()}
    cells = cells.assign(draws=np.bincount(sample, minlength=count)).join(pd.DataFrame.from_dict(rows, orient="index"))
    return _over_draws(cells, tables["cell_years"], sample, list(settings.grid)) | {"cells": cells} | tables


def _rounded(table: pd.DataFrame) -> pd.DataFrame:
    """Seven digits are more than a fit determines, and keep a saved grid small."""
    floats = table.select_dtypes(float).columns
    return table.assign(**{name: [float(f"{value:.7g}") for value in table[name]] for name in floats})


def _over_draws(cells: pd.DataFrame, yearly: pd.DataFrame, sample: Any, axes: list[str]) -> dict[str, pd.DataFrame]:
    def spread(table: pd.DataFrame) -> pd.DataFrame:
        return table.loc[sample].quantile(list(QUANTILES.values())).set_axis(list(QUANTILES)).T

    tro, recruits = (yearly.pivot(index="cell", columns="year", values=name) for name in ("tro", "recruits"))
    last = tro.columns[-1]
    quantities = cells[["unfished_tro", "unfished_recruits", "m4", "m30", "msy", "harvest_msy"]].assign(
        tro_msy_over_unfished=cells["tro_msy"] / cells["unfished_tro"],
        **{f"tro_{last}_over_tro_msy": tro[last] / cells["tro_msy"]},
    )
    by_axis = {axis: cells.groupby(cells[axis].astype(str))["weight"].sum() for axis in axes}
    return {
        "relative_tro": spread(tro.div(cells["unfished_tro"].dropna(), axis=0)).reset_index(),
        "recruitment": spread(recruits).reset_index(),
        "quantities": spread(quantities).rename_axis("quantity").reset_index(),
        "grid_weights": pd.concat(by_axis, names=["axis", "value"]).reset_index(),
    }


def _summary(tables: dict[str, pd.DataFrame], settings: OmStudy) -> dict[str, Any]:
    cells = tables["cells"]
    summary = {"label": settings.label or NOT_OFFICIAL, "cells": len(cells), "converged": cells["converged"].any()}
    if not summary["converged"]:
        return summary | {"answer": "No cell of the grid converged, so there are no estimates."}
    table = tables["relative_tro"].set_index("year")
    last, low = table.iloc[-1], table["median"].idxmin()
    name = "TRO" if settings.spawning == "reproductive_output" else "Spawning biomass"
    answer = (
        f"{name} in {last.name} is {last['median']:.2f} of unfished ({last['lower']:.2f} to {last['upper']:.2f} "
        f"over the grid). "
        f"Its lowest was {table['median'][low]:.2f}, in {low}. {cells['converged'].sum()} of {len(cells)} cells "
        f"converged."
    )
    return summary | {"answer": answer, "relative_tro": last["median"], "first_projection_year": last.name}


def _checks(cells: pd.DataFrame) -> list[Check]:
    checks = [
        at_most("Cells that did not converge", (~cells["converged"]).sum(), 0, "They are never sampled. See cells.csv.")
    ]
    if cells["converged"].any():
        advice = (
            "Some age is nearly fished out in some year, so its catch is not taken in full. Check catches and "
            "selectivity."
        )
        checks.append(
            at_most("Largest harvest rate of any age in a season", cells["largest_harvest"].max(), 0.9, advice)
        )
    return checks
