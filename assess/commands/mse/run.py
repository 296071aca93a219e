"""Run a study of procedures."""

import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from assess.commands.ctp.inputs import read_monitoring
from assess.commands.mse.inputs.trials import RECONDITIONED, changes_for
from assess.commands.mse.schema import REFERENCE, TRIALS, MseStudy, Procedure
from assess.commands.om.run import NOT_OFFICIAL, operating_model
from assess.management.closed_loop.experiment import Experiment, Paths
from assess.management.closed_loop.real_series import past_of
from assess.management.closed_loop.schedule import schedule_of
from assess.management.closed_loop.statistics import cell_values, key_years, statistics, summarised
from assess.management.closed_loop.tuning import tuned
from assess.management.operating_model.reference_set import ReferenceSet
from assess.management.procedures.catalogue import check_procedure
from assess.results.folder import load
from assess.results.result import Result, assemble, at_most
from assess.studies.catalogue import bundled_names
from assess.studies.study import Study, locate, read_study
from vpa.errors import InputError

DEFAULT_PROCEDURES = {"cape_town": Procedure(type="ctp"), "constant_catch": Procedure(type="constant")}
QUANTITIES = ("relative_tro", "tac", "catch", "recruits", "cpue", "gene_tagging", "parent_offspring", "half_siblings")


def mse_study(source: str | Path) -> Study:
    """A study of procedures, or an operating model to run the default one on."""
    path = locate(source)
    if not path.is_dir() and (study := read_study(path)).settings.get("kind") != "om":
        return study
    return Study("Management procedures, tested by simulation", {}).changed({"operating_model": source})


def model_of(study: Study, name: str, jobs: int | None) -> Result:
    """A bundled or saved model as it is; a study or a folder of data is conditioned first."""
    path = locate(name if name in bundled_names() else study.beside(name))
    return (
        load(path.parent)
        if (path.parent / "summary.json").exists() and not path.is_dir()
        else operating_model(path, None, jobs, None)
    )


def experiment_of(study: Study, settings: MseStudy, model: Result, trial: str) -> Experiment:
    om = ReferenceSet.of(model)
    schedule, real = schedule_of(settings, om.first_year), read_monitoring(study, settings.monitoring, om.first_year)
    return Experiment(om, past_of(model, om, real, schedule.years[-1]), schedule, settings, trial)


def _reconditioned(study: Study, settings: MseStudy, model: Result, trial: str, jobs: int | None) -> Result:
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


def run_mse(study: Study, functions: Mapping[str, Callable[[Any], float]], jobs: int | None) -> Result:
    settings = study.checked(MseStudy)
    procedures = settings.procedure | {name: Procedure(type="python") for name in functions} or DEFAULT_PROCEDURES
    for name, procedure in procedures.items():
        check_procedure(name, procedure, functions.get(name))
    if settings.split is not None and not sum(settings.split):
        raise InputError("split gives no fishery any of the catch.")
    model = model_of(study, settings.operating_model, jobs)
    trials = [REFERENCE, *dict.fromkeys(TRIALS if settings.trials == "all" else settings.trials)]
    experiments = [
        experiment_of(study, settings, _reconditioned(study, settings, model, trial, jobs), trial) for trial in trials
    ]
    key_years(experiments[0])  # refuses bad years before the long work
    ready, tunings = dict(procedures), []
    for name, procedure in procedures.items():
        if procedure.tune:
            ready[name], found = tuned(name, procedure, procedure.tune, experiments[0], jobs)
            tunings.append(found)
    runs, undecided = {}, 0.0
    for experiment in experiments:
        unfished = experiment.run(None, None, jobs, "No catch")
        for name, procedure in ready.items():
            paths = experiment.run(procedure, functions.get(name), jobs, f"{name}, {experiment.trial}")
            runs[experiment.trial, name] = _tables(paths, unfished, experiment)
            undecided = max(undecided, paths["undecided"].mean() / max(len(experiment.schedule.decisions), 1))
    tables = {
        name: pd.concat({key: run[name] for key, run in runs.items()}, names=["trial", "procedure"])
        .droplevel(-1)
        .reset_index()
        for name in next(iter(runs.values()))
    }
    tables |= {
        "history": model.tables["relative_tro"],
        "real_cpue": experiments[0].past.cpue.rename("cpue").rename_axis("year").reset_index(),
    }
    tables |= {"tuning": pd.DataFrame(tunings)} if tunings else {}
    check = at_most(
        "Largest share of decisions that a procedure could not make",
        undecided,
        0.01,
        "The TAC was then left as it was.",
    )
    bundled = settings.operating_model in bundled_names()
    saved = settings.model_copy(
        update={
            "procedure": procedures,
            "operating_model": settings.operating_model if bundled else "om",
            "om_inputs": "",
        }
    )
    summary = _summary(tables["statistics"], experiments[0], model, trials)
    return assemble(study, saved, summary, tables, [check], seed=settings.seed, parts={} if bundled else {"om": model})


def _tables(paths: Paths, unfished: Paths, experiment: Experiment) -> dict[str, pd.DataFrame]:
    years, count = experiment.schedule.years, len(paths["tac"])
    series = paths | {"relative_tro": paths["tro"] / cell_values(experiment, "unfished_tro")[:, None]}
    index = pd.MultiIndex.from_product([range(1, count + 1), years], names=["replicate", "year"])
    replicates = pd.DataFrame({name: _five_digits(series[name][:, : len(years)].ravel()) for name in QUANTITIES}, index)
    spread = (
        replicates.groupby("year")
        .quantile([0.025, 0.5, 0.975])
        .rename_axis(["year", "level"])
        .rename_axis(columns="quantity")
    )
    fans = (
        spread.stack().unstack("level").set_axis(["lower", "median", "upper"], axis=1).dropna().swaplevel().sort_index()
    )
    replicates.insert(0, "steepness", np.repeat(cell_values(experiment, "steepness"), len(years)))
    return {
        "statistics": summarised(statistics(paths, unfished, experiment)),
        "quantiles": fans.reset_index(),
        "replicates": replicates.reset_index(),
    }


def _five_digits(values: np.ndarray) -> np.ndarray:
    """Halves the size of the largest table."""
    with np.errstate(all="ignore"):
        places = np.nan_to_num(4 - np.floor(np.log10(np.abs(values))), posinf=0).clip(0, 22)
    return np.round(values * 10**places) / 10**places


def _summary(table: pd.DataFrame, experiment: Experiment, model: Result, trials: list[str]) -> dict[str, Any]:
    settings, years, target = experiment.settings, experiment.schedule.years, key_years(experiment)[1]
    reference = table[table["trial"] == REFERENCE]
    catch = reference[reference["number"].str.startswith("1.")].groupby("procedure", sort=False)["value"].last()
    status = reference[reference["number"] == "target"].set_index("procedure")["value"]
    outcomes = "; ".join(
        f"{status[name]:.2f} under {name}, with a mean catch of {catch[name]:,.0f} t" for name in catch.index
    )
    notes = [
        f"The operating model is “{model.summary['title']}”. Its draws leave out the estimation error within each "
        f"cell.",
        f"The procedures' past catches are the model's, and so are {experiment.past.fitted_cpue_years} years of "
        f"their past CPUE: reconstructed, not observed.",
        "Catches in the statistics include those that go unreported.",
    ]
    if any(trial in RECONDITIONED and "grid" in changes_for(trial, model) for trial in trials):
        notes.append(
            "Trials that condition the model again use, as in 2005, its two lowest steepnesses and the middle of "
            "each other axis."
        )
    if "no_tags" in trials and not changes_for("no_tags", model):
        notes.append("This model has no conventional tags, so the trial no_tags equals the reference.")
    return {
        "answer": (
            f"Over {settings.replicates:,} projections of {years.start}-{years[-1]}, median spawning output in "
            f"{target} relative to unfished is {outcomes}."
        ),
        "label": settings.label or f"Simulated. {NOT_OFFICIAL}",
        "notes": [*settings.notes, *notes],
        "target_year": target,
        "relative_tro": dict(status),
        "mean_catch": dict(catch),
        "decisions": experiment.schedule.decisions,
    }
