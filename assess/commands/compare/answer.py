"""The sentences of a comparison."""

from collections.abc import Mapping

import pandas as pd

from assess.commands.compare.inputs.experiment import RULES_OF_1990, TRUE_AGES, TRUE_EDGES
from assess.commands.compare.tables.hindsight import Hindsight
from assess.results.result import Result

EXPONENTS_OF_1990 = (2.3, 3.9)


def label(results: Mapping[str, Result]) -> str:
    """What is simulated or reconstructed: the label that all the results share, or else each one's own."""
    labels = {name: result.summary["label"] for name, result in results.items()}
    distinct = set(labels.values())
    if len(distinct) == 1:
        return distinct.pop()
    return ". ".join(f"{name}: {text}" for name, text in labels.items() if text)


def trend_sentence(series: pd.DataFrame, agreement: pd.DataFrame) -> str:
    """Of the first quantity compared, which is stock size wherever two results have it."""
    quantity = series["quantity"].iloc[0]
    years = series.loc[series["quantity"] == quantity, "year"]
    rows = agreement[agreement["quantity"] == quantity]
    trends = ", ".join(f"{row.last_over_first:.3g} ({row.result})" for row in rows.itertuples())
    return f"{quantity.capitalize()} in {years.max()} relative to {years.min()} is {trends}."


def units_sentence(series: pd.DataFrame) -> str:
    first = series.iloc[0]
    if first["absolute"]:
        return f"They share the unit “{first['unit']}”."
    return "Their units differ, so each is shown relative to its own mean."


def bridge_sentence(steps: pd.DataFrame) -> str:
    largest = steps.loc[steps["effect"].abs().idxmax(), "change"]
    return f"Of the changes between the two VPAs, {largest} moves the last year most."


def hindsight_sentence(hindsight: Hindsight, biomass_unit: str) -> str:
    end = hindsight.end_year
    outcomes = []
    for scenario, catch in hindsight.planned_catch.items():
        projected = hindsight.projected.loc[(scenario, end), "median"]
        outcomes.append(f"{projected:.2f} with a catch of {catch:,.0f} {biomass_unit}")
    projections = " and ".join(outcomes)
    happened = hindsight.happened.loc[end, "median"]
    caught = round(hindsight.actual_catch, -2)
    return (
        f"The VPA projects the spawning stock of {end}, relative to {hindsight.last_year}, at {projections}. "
        f"The operating model has {happened:.2f}, after catches of about {caught:,.0f} t a year."
    )


def experiment_verdict(table: pd.DataFrame) -> str:
    """The answer to the question left open in 1990."""
    sliced = table[table["ages"] != TRUE_AGES]
    alone = sliced.loc[sliced["rules"] == TRUE_EDGES, "b"]
    with_rules = sliced.loc[sliced["rules"] == RULES_OF_1990, "b"]
    low, high = EXPONENTS_OF_1990
    verb = "can" if alone.max() >= low else "do not"
    verdict = (
        f"Slicing and a wrong M alone {verb} produce the exponents of 1990 ({low} to {high}): "
        f"in simulation they give medians of {alone.min():.2f} to {alone.max():.2f} where the truth is 1. "
        "With the oldest-age and terminal rules of 1990 as well, "
        f"they give {with_rules.min():.2f} to {with_rules.max():.2f}."
    )
    failed = table["failed"].sum()
    if failed:
        verdict += f" {failed} fits did not converge and are left out."
    return verdict
