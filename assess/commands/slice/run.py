"""Run a slicing study: age each fleet's samples, raise them to its catch, and add up the fleets."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from assess.commands.slice.answer import summary_of
from assess.commands.slice.checks import checks_of
from assess.commands.slice.inputs.catches import read_catch
from assess.commands.slice.inputs.fleets import check_fleet, length_weight_of
from assess.commands.slice.inputs.length_at_age import read_length_at_age
from assess.commands.slice.inputs.samples import read_samples
from assess.commands.slice.inputs.source import slice_study
from assess.commands.slice.schema import SliceStudy
from assess.commands.slice.tables import tables_of
from assess.results.assemble import assemble
from assess.results.result import Result
from assess.studies.slicing import Slicing
from assess.studies.study import Study
from vpa.catch_at_age.ageing import AtAge, aged
from vpa.catch_at_age.fleets import CatchAtAge
from vpa.catch_at_age.length_at_age import Timing
from vpa.catch_at_age.raising import Substitution, raised
from vpa.errors import InputError

__all__ = ["CatchAtAge", "catch_at_age", "run_slice", "slice_study"]  # what other commands may use


def run_slice(study: Study) -> Result:
    settings = study.checked(SliceStudy)
    by_method = {
        method: catch_at_age(study, settings.model_copy(update={"method": method}))
        for method in ("slicing", "probabilistic")
    }
    catch = by_method[settings.method]
    tables = tables_of(settings, by_method, read_length_at_age(study, settings))
    summary = summary_of(settings, catch, tables["fleets"])
    return assemble(study, settings, summary, tables, checks_of(settings, catch, tables["fleets"]))


def catch_at_age(study: Study, settings: Slicing) -> CatchAtAge:
    if not settings.fleet:
        raise InputError("The study has no fleet. Add a [fleet.NAME] with its samples.")
    samples, notes = _aged_samples(study, settings)
    fleets = dict(samples)  # the samples of a fleet with no catch file are its catch
    substitutions: list[Substitution] = []
    for name, fleet in settings.fleet.items():
        if fleet.catch:
            catch = read_catch(study, fleet.catch, fleet, list(samples[name].numbers.index.names))
            in_numbers = fleet.catch_unit == "numbers"
            fleets[name], made = raised(name, _in_years(catch, settings), in_numbers, fleet.substitute, samples)
            substitutions += made
        elif np.allclose(samples[name].numbers.sum(axis=1), 1, atol=0.01):
            raise InputError(f"The samples of {name} are proportions. Give the fleet a `catch` to raise them to.")
    years = _years(fleets, settings)
    return CatchAtAge(fleets, years, pd.DataFrame(substitutions, columns=list(Substitution._fields)), notes)


def _aged_samples(study: Study, settings: Slicing) -> tuple[dict[str, AtAge], list[str]]:
    """Each fleet's samples at age, and notes on how they were read."""
    growth = read_length_at_age(study, settings)
    ages = range(settings.ages[0], settings.ages[1] + 1)
    at_age = {}
    notes = []
    for name, fleet in settings.fleet.items():
        check_fleet(name, fleet, list(settings.fleet))
        samples, blanks = read_samples(study.open(fleet.samples), fleet)
        samples = replace(samples, counts=_in_years(samples.counts, settings))
        timing = Timing(settings.period, fleet.time, fleet.season)
        at_age[name] = aged(samples, growth, timing, length_weight_of(name, settings), settings.method, ages)
        if blanks:
            notes.append(f"{name}: {blanks:,} blank frequencies were read as no fish.")
    return at_age, notes


def _in_years(table: Any, settings: Slicing) -> Any:
    if not settings.years:
        return table
    first, last = settings.years
    years = table.index.get_level_values("year")
    return table[(years >= first) & (years <= last)]


def _years(fleets: dict[str, AtAge], settings: Slicing) -> range:
    """The study's years, or else all that are recorded. None of them may be missing."""
    recorded = {year for at_age in fleets.values() for year in at_age.numbers.index.unique("year")}
    first, last = settings.years or (min(recorded, default=0), max(recorded, default=0))
    years = range(first, last + 1)
    missing = set(years) - recorded
    if missing:
        raise InputError(f"No fleet has a catch or a sample in {min(missing)}. Add it, even if 0, or set `years`.")
    return years
