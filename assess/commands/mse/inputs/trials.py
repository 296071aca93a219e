"""The robustness trials of attachment 6 of CCSBT (2005) that need the model conditioned again."""

import tempfile
from pathlib import Path
from typing import Any

from assess.commands.mse.schema import MseStudy
from assess.commands.om.run import operating_model
from assess.management.closed_loop.world import UNDERREPORTING
from assess.results.result import Result
from assess.studies.study import Study
from vpa.errors import InputError

RECONDITIONED: dict[str, dict[str, Any]] = {
    "no_tags": {"files.tag_releases": False, "files.tag_recaptures": False},
    "surface_harvest_limit": {"surface_harvest_limit": 0.8},
    "indonesian_selectivity": {"selectivity.Indonesia.ages": [6, 18]},
    "carrying_capacity": {"capacity_shift_year": 1977},
    "underreported_catch": {},
}
ON_THE_WHOLE_GRID = ("no_tags", "surface_harvest_limit")


def changes_for(trial: str, om: Result) -> dict[str, Any]:
    """Keys of the model's study. Empty if the model serves as it is."""
    settings = om.provenance["settings"]
    changes = dict(RECONDITIONED.get(trial, {}))
    if trial not in RECONDITIONED or (trial == "no_tags" and not settings["files"]["tag_releases"]):
        return {}
    if trial == "underreported_catch":
        last = om.summary["first_projection_year"] - 1
        changes["catch_multiplier"] = {"1969-1990": 1.05}
        if last > 1990:
            changes["catch_multiplier"][f"1991-{last}"] = UNDERREPORTING
    if trial not in ON_THE_WHOLE_GRID:  # the two lowest steepnesses, and the middle of each other axis
        middle = {name: [axis["values"][(len(axis["values"]) - 1) // 2]] for name, axis in settings["grid"].items()}
        values = middle | {"steepness": sorted(settings["grid"]["steepness"]["values"])[:2]}
        changes["grid"] = {name: {"values": each} for name, each in values.items()}
    return changes


def model_for_trial(study: Study, settings: MseStudy, model: Result, trial: str, jobs: int | None) -> Result:
    if not (changes := changes_for(trial, model)):
        return model
    if not model.files and not settings.om_inputs:
        raise InputError(
            f"The trial {trial} conditions the model again, and so needs its inputs. Set om_inputs to their folder."
        )
    with tempfile.TemporaryDirectory() as folder:
        saved = model.save(Path(folder, "om"), report=False)
        inputs = None if model.files else str(study.beside(settings.om_inputs).resolve())
        return operating_model(saved, changes | {"folder": inputs, "keep_inputs": True}, jobs, None)
