"""VPA-2BOX's q for every index and year, as one q for an index or as one for each year."""

from typing import Any

from assess.io.archives.vpa2box.data_file import Data
from assess.io.archives.vpa2box.indices import observed_values
from assess.io.archives.vpa2box.parameter_file import Row


def name_catchabilities(
    data: Data, indices: dict[int, str], rows: list[Row], leader_of: list[int]
) -> tuple[list[str], list[str]]:
    """The names of the last parameters, which are the q, and the indices whose q changes.

    Files fix q at a dummy in the years without data, so only the other years show whether it changes.
    """
    names: list[str] = []
    changing = []
    first = len(rows) - data.index_count * len(data.years)
    for number in range(1, data.index_count + 1):
        if number not in indices:
            names += ["" for _ in data.years]
            continue
        has_value = observed_values(data, number).notna().tolist()
        positions = range(first + len(names), first + len(names) + len(data.years))
        used = [leader_of[k] for k, is_used in zip(positions, has_value, strict=True) if is_used]
        estimated = {k for k in used if rows[k].method > 0}
        fixed = {rows[k].start for k in used if rows[k].method == 0}
        takes_steps = any(rows[k].method >= 3 for k in positions)
        has_idle_prior = any(rows[k].method == 2 and k not in used for k in positions)
        if len(estimated) + len(fixed) > 1 or takes_steps or has_idle_prior:
            changing.append(indices[number])
            names += [f"q_{indices[number]}_{year}" for year in data.years]
        else:
            names += [f"q_{indices[number]}" if is_used else "" for is_used in has_value]
    return names, changing


def declare_changing(settings: dict[str, Any], data: Data, number: int, name: str) -> None:
    """Every year's q is spelt out in [parameters]. One that nothing depends on is held at its start."""
    parameters = settings["parameters"]
    priors = [setting["prior"] for setting in parameters.values() if "prior" in setting]
    followed = {setting.get("same_as") for setting in parameters.values()} | {prior["centre"] for prior in priors}
    step_sds = []
    for year, is_missing in observed_values(data, number).isna().items():
        q = f"q_{name}_{year}"
        if "prior" in parameters[q]:
            step_sds.append(parameters[q]["prior"]["sd"])
        elif is_missing and parameters[q].get("estimate") and q not in followed:
            parameters[q] = {"value": parameters[q]["value"], "estimate": False}
    # No year is left to take the default step, but a random walk must have one.
    settings["index"][name] |= {"catchability": "random_walk", "catchability_sd": max(step_sds, default=1.0)}
