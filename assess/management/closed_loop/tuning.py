"""Tuning one parameter of a procedure until the stock reaches a target."""

from functools import cache

import numpy as np

from assess.commands.mse.schema import Procedure, Tuning
from assess.management.closed_loop.experiment import Experiment
from assess.management.closed_loop.statistics import cell_values, key_years
from assess.studies.keys import as_toml, validated
from assess.studies.study import Study
from vpa.errors import InputError


def with_parameter(name: str, procedure: Procedure, key: str, value: float) -> Procedure:
    return validated(
        Procedure, Study(name, as_toml(procedure, str)).changed({key: value}).settings, f"procedure.{name}.tune"
    )


def tuned(
    name: str, procedure: Procedure, tune: Tuning, experiment: Experiment, jobs: int | None
) -> tuple[Procedure, dict[str, object]]:
    """The ratio is reached with the given probability just when that quantile of the replicates equals it."""
    from scipy.optimize import brentq

    step = key_years(experiment)[1] - experiment.schedule.years.start

    @cache
    def ratios(value: float) -> np.ndarray:
        tro = experiment.run(with_parameter(name, procedure, tune.parameter, value), None, jobs, f"Tuning {name}")[
            "tro"
        ]
        return tro[:, step] / (tro[:, 0] if tune.relative_to == "start" else cell_values(experiment, "unfished_tro"))

    def reached(value: float) -> float:
        return float(np.quantile(ratios(float(value)), 1 - tune.probability))

    if (reached(tune.lower) - tune.ratio) * (reached(tune.upper) - tune.ratio) > 0:
        raise InputError(
            f"The procedure {name} cannot be tuned to {tune.ratio:g}: {tune.parameter} from {tune.lower:g} to "
            f"{tune.upper:g} gives {reached(tune.lower):.3g} to {reached(tune.upper):.3g}. Widen the range."
        )
    value = brentq(lambda v: reached(v) - tune.ratio, tune.lower, tune.upper, xtol=1e-4 * abs(tune.upper - tune.lower))
    found = {
        "procedure": name,
        "parameter": tune.parameter,
        "value": value,
        "ratio": reached(value),
        "probability": (ratios(value) >= tune.ratio).mean(),
    }
    return with_parameter(name, procedure, tune.parameter, value), found
