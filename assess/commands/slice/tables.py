"""The tables of a slicing result."""

import pandas as pd

from assess.commands.slice.schema import SliceStudy
from assess.studies.slicing import KEY_METHODS
from vpa.catch_at_age.fleets import CatchAtAge
from vpa.catch_at_age.length_at_age import LengthAtAge
from vpa.catch_at_age.smearing import smearing


def tables_of(settings: SliceStudy, by_method: dict[str, CatchAtAge], growth: LengthAtAge) -> dict[str, pd.DataFrame]:
    catch = by_method[settings.method]
    keys = [method for method in KEY_METHODS if method in by_method]
    methods = ["slicing", "probabilistic", *keys]
    totals = pd.DataFrame({method: by_method[method].by_year().sum() for method in methods})
    latest_lengths = growth.at(catch.years[-1], time=0.5)
    tables = {
        "catch_at_age": _with_plus_group(catch.by_year()),
        "weight_at_age": _with_plus_group(catch.mean_weight()),
        "partial_catches": _partial_catches(catch),
        "fleets": _fleet_totals(catch),
        "substitutions": catch.substitutions,
        "methods": totals.rename_axis("age").reset_index(),
        "smearing": smearing(growth.ages, latest_lengths, *settings.ages),
    }
    for method in keys:
        side_by_side = {"slicing": by_method["slicing"].by_year().stack(), "key": by_method[method].by_year().stack()}
        tables["key_comparison"] = pd.DataFrame(side_by_side).rename_axis(["year", "age"]).reset_index()
        tables["key_gaps"] = by_method[method].key_gaps
    return tables


def _with_plus_group(table: pd.DataFrame) -> pd.DataFrame:
    headers = [str(age) for age in table.columns]
    headers[-1] += "+"
    return table.set_axis(headers, axis=1).reset_index()


def _partial_catches(catch: CatchAtAge) -> pd.DataFrame:
    frames = []
    for name in catch.fleets:
        frame = _with_plus_group(catch.by_year(name))
        frame.insert(0, "fleet", name)
        frames.append(frame)
    return pd.concat(frames)


def _fleet_totals(catch: CatchAtAge) -> pd.DataFrame:
    frames = {}
    for name in catch.fleets:
        numbers = catch.by_year(name).sum(axis=1)
        tonnes = catch.by_year(name, "weight").sum(axis=1, skipna=False) / 1000
        frames[name] = pd.DataFrame({"numbers": numbers, "tonnes": tonnes})
    return pd.concat(frames, names=["fleet"]).reset_index()
