"""Run a slicing study."""

from pathlib import Path

import numpy as np
import pandas as pd

from assess.commands.slice.catch_at_age import CatchAtAge, catch_at_age
from assess.commands.slice.inputs.length_at_age import Lengths, length_at_age
from assess.results.result import Result, assemble, at_most
from assess.studies.slicing import SliceStudy
from assess.studies.study import Study, locate, read_study
from vpa.arrays import Integers
from vpa.slicing import length_given_age, mixture_key, slicing_key

__all__ = ["CatchAtAge", "catch_at_age", "run_slice", "slice_study"]  # what other commands may use

STRONG_CLASS = 3.0  # times its neighbours
DECLINE = 0.25  # Z of the simulated population
MOST_SUBSTITUTED = 0.1


def slice_study(source: str | Path) -> Study:
    path = locate(source)
    if (path / "lf_assessment.csv").is_file():
        return Study("Southern bluefin catch at age, from the CCSBT's files", {"preset": "ccsbt"}, path)
    return read_study(path)


def run_slice(study: Study) -> Result:
    settings = study.checked(SliceStudy)
    methods = {
        method: catch_at_age(study, settings.model_copy(update={"method": method}))
        for method in ("slicing", "probabilistic")
    }
    result, growth = methods[settings.method], length_at_age(study, settings)
    totals = pd.DataFrame({method: each.by_year().sum() for method, each in methods.items()})
    fleets = _fleet_totals(result)
    tables = {
        "catch_at_age": _labelled(result.by_year()),
        "weight_at_age": _labelled(result.mean_weight()),
        "partial_catches": pd.concat([_labelled(result.by_year(name)).assign(fleet=name) for name in result.fleets]),
        "fleets": fleets,
        "substitutions": result.substitutions,
        "methods": totals.rename_axis("age").reset_index(),
        "smearing": smearing(growth.ages, growth.at(result.years[-1], 0.5), settings.ages),
    }
    tables["partial_catches"].insert(0, "fleet", tables["partial_catches"].pop("fleet"))
    borrowed = _substituted_share(result, settings, fleets)
    checks = [
        at_most(
            "Largest share of a fleet's catch without its own sample",
            borrowed,
            MOST_SUBSTITUTED,
            "See the substitutions.",
        )
    ]
    summary = {
        "answer": (
            f"{fleets['numbers'].sum():,.0f} fish caught in {result.years[0]}-{result.years[-1]} are assigned to ages "
            f"{settings.ages[0]}-{settings.ages[1]}+ by "
            f"{'slicing' if settings.method == 'slicing' else 'the probabilistic method'}. "
            f"Strata that borrow a sample: {len(result.substitutions)}."
        ),
        "notes": [*settings.notes, *result.notes, "The first age includes younger fish, and the last is a plus group."],
        "numbers": fleets["numbers"].sum(),
        "substitutions": len(result.substitutions),
    }
    return assemble(study, settings, summary, tables, checks)


def _labelled(table: pd.DataFrame) -> pd.DataFrame:
    return table.set_axis([*map(str, table.columns[:-1]), f"{table.columns[-1]}+"], axis=1).reset_index()


def _fleet_totals(result: CatchAtAge) -> pd.DataFrame:
    frames = {
        name: pd.DataFrame(
            {
                "numbers": result.by_year(name).sum(axis=1),
                "tonnes": result.by_year(name, "weight").sum(axis=1, skipna=False) / 1000,
            }
        )
        for name in result.fleets
    }
    return pd.concat(frames, names=["fleet"]).reset_index()


def _substituted_share(result: CatchAtAge, settings: SliceStudy, fleets: pd.DataFrame) -> float:
    totals = fleets.groupby("fleet")[["numbers", "tonnes"]].sum()
    borrowed = result.substitutions.groupby("fleet")["catch"].sum()
    return max(
        (caught / totals.loc[name, settings.fleet[name].catch_unit] for name, caught in borrowed.items()), default=0
    )


def smearing(ages: Integers, lengths: Lengths, span: list[int]) -> pd.DataFrame:
    """A simulated year class three times the usual size, as each method would see it at four ages."""
    edges = np.linspace(0, (lengths.mean + 5 * lengths.sd).max(), 301)
    lower, upper = edges[:-1], edges[1:]
    spread, sliced = length_given_age(lower, upper, lengths.mean, lengths.sd), slicing_key(lower, upper, lengths.cuts)

    def seen(numbers: np.ndarray) -> np.ndarray:
        counts = spread @ numbers
        return np.array(
            [numbers, counts @ sliced, counts @ mixture_key(counts, lower, upper, lengths.mean, lengths.sd)]
        )

    usual, frames = np.exp(-DECLINE * ages), []
    for strong in np.unique(np.linspace(span[0] + 2, span[1] - 1, 4).round().clip(span[0], span[1]).astype(int)):
        with np.errstate(invalid="ignore", divide="ignore"):
            strength = seen(usual * np.where(ages == strong, STRONG_CLASS, 1)) / seen(usual)
        frame = pd.DataFrame(
            {
                "strong_age": strong,
                "age": ages,
                **dict(zip(("true", "slicing", "probabilistic"), strength, strict=True)),
            }
        )
        frames.append(frame[(frame["age"] - strong).abs() <= 4])
    return pd.concat(frames)
