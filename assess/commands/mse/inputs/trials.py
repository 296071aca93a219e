"""The robustness trials of attachment 6 of CCSBT (2005) that need the model conditioned again."""

from typing import Any

from assess.results.result import Result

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
    settings, changes = om.provenance["settings"], dict(RECONDITIONED.get(trial, {}))
    if trial not in RECONDITIONED or (trial == "no_tags" and not settings["files"]["tag_releases"]):
        return {}
    if trial == "underreported_catch":
        last = om.summary["first_projection_year"] - 1
        changes["catch_multiplier"] = {"1969-1990": 1.05, **({f"1991-{last}": 1.15} if last > 1990 else {})}
    if trial not in ON_THE_WHOLE_GRID:  # the two lowest steepnesses, and the middle of each other axis
        middle = {name: [axis["values"][(len(axis["values"]) - 1) // 2]] for name, axis in settings["grid"].items()}
        values = middle | {"steepness": sorted(settings["grid"]["steepness"]["values"])[:2]}
        changes["grid"] = {name: {"values": each} for name, each in values.items()}
    return changes
