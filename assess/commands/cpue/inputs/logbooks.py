"""Logbook records, read or simulated, under the names that the models use."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from pandas.api.types import is_numeric_dtype

from assess.commands.slice.run import CatchAtAge
from assess.io.files import InputFile
from assess.io.labels import normalise
from assess.io.levels import level, levels
from assess.io.records import column_names, read_records
from assess.io.rows import not_negative, refuse_rows, whole_numbers
from assess.studies.cpue import AgeGroup, Cpue, Simulation
from assess.studies.keys import age_range
from assess.studies.study import Study
from tuning.cpue.ccsbt_records import Tally, square
from tuning.cpue.logbooks import simulate_logbooks
from vpa.errors import InputError

ALIASES = {"effort": ["hooks"], "catch": ["sbt"], "lat": ["latitude"], "lon": ["longitude", "long"]}
DERIVED = {"quarter": "month", "lat5": "lat", "lon5": "lon"}
RANGES = {"month": (1, 12), "quarter": (1, 4), "lat": (-90, 90), "lon": (-180, 360)}


class Logbooks(NamedTuple):
    records: pd.DataFrame
    counts_hooks: bool
    truth: pd.Series | None


def read_logbooks(study: Study, settings: Cpue, numbers: list[str], labels: list[str], tally: Tally) -> Logbooks:
    """The columns asked for, effort, and position if it is there."""
    numbers, labels = ["year", "effort", *numbers], [*labels, *settings.select]
    if isinstance(settings.records, Simulation):
        simulation = settings.records
        table, truth = simulate_logbooks(
            simulation.seed, simulation.sets, range(simulation.years[0], simulation.years[1] + 1)
        )
        books = Logbooks(table.rename(columns={"hooks": "effort"}), True, truth)
    else:
        books = _read(study.open(settings.records), settings.columns, numbers, labels)
    table = _with_derived(books.records, [*numbers, *labels])
    for name, kept in settings.select.items():
        table = tally.keep(table, levels(table[name]).isin([level(each) for each in kept]), f"{name} not selected")
    if settings.years:
        table = tally.keep(table, table["year"].between(*settings.years), "Outside the years")
    return books._replace(records=table)


def _read(file: InputFile, renamed: dict[str, str], numbers: list[str], labels: list[str]) -> Logbooks:
    header = {normalise(name): name for name in column_names(file)}

    def column(name: str) -> str | None:
        spellings = [renamed[name]] if name in renamed else [name, *ALIASES.get(name, [])]
        return next((header[normalise(each)] for each in spellings if normalise(each) in header), None)

    def source(name: str) -> str:
        return name if column(name) or name not in DERIVED or not column(DERIVED[name]) else DERIVED[name]

    for_map = [
        name for name in ("lat", "lon") if column("lat") and column("lon") and name not in map(source, numbers + labels)
    ]
    numeric = list(
        dict.fromkeys([*map(source, numbers), *(source(n) for n in labels if source(n) in RANGES), *for_map])
    )
    text = [name for name in dict.fromkeys(labels) if source(name) not in numeric]
    for name in [name for name in numeric + text if not column(name)][:1]:
        raise InputError(
            f"{file.label} has no column {renamed.get(name, name)}; it has {', '.join(header.values())}. "
            f"If it has another name, set columns.{name}."
        )
    spelled = {name: [found] for name in numeric + text if (found := column(name))}
    table = read_records(file, numbers=numeric, text=text, blank_ok=for_map, aliases=spelled)
    table = whole_numbers(file, table, [name for name in ("year", "month", "quarter") if name in table])
    refuse_rows(
        file, table, table["effort"] <= 0, "effort is {effort:g}, so the record has no CPUE. Correct or remove it."
    )
    not_negative(file, table, [name for name in ("catch", "bet", "yft") if name in table])
    for name, (low, high) in RANGES.items():
        if name in table:
            refuse_rows(
                file,
                table,
                (table[name] < low) | (table[name] > high),
                f"{name} is {{{name}:g}}, outside {low} to {high}.",
            )
    table = table.assign(**{name: levels(table[name]) for name in text})
    return Logbooks(table, "hook" in normalise(column("effort") or ""), None)


def _with_derived(table: pd.DataFrame, wanted: list[str]) -> pd.DataFrame:
    makers = {
        "quarter": lambda: (table["month"] + 2) // 3,
        "lat5": lambda: square(table["lat"], 5),
        "lon5": lambda: (table["lon"] % 360 // 5 * 5).astype(int),
    }
    for name in [name for name in wanted if name not in table and name not in makers][:1]:
        raise InputError(f"The simulated logbooks have no column {name}; they have {', '.join(table.columns)}.")
    return table.assign(**{name: make() for name, make in makers.items() if name in wanted and name not in table})


def group_catch(records: pd.DataFrame, name: str, group: list[str] | AgeGroup, sliced: CatchAtAge | None) -> pd.Series:
    """A group's catch in each record: a sum of columns, or a share by age as in Ishizuka (1991)."""
    if isinstance(group, list):
        if not group or (records[group] < 0).any(axis=None):
            raise InputError(f"The group {name} needs one or more columns of catch, with no negative values.")
        return records[group].sum(axis=1)
    numbers = strata_of(name, group, sliced)
    first, last = age_range(group.ages, numbers.columns[-1], f"groups.{name}.ages")
    if first not in numbers.columns or last not in numbers.columns:
        raise InputError(f"The group {name} has ages {first}-{last}, beyond those that are sliced.")
    share = numbers.loc[:, first:last].sum(axis=1) / numbers.sum(axis=1)
    keys = {
        k: records[k] if is_numeric_dtype(numbers.index.unique(k)) else levels(records[k]).astype(str)
        for k in numbers.index.names
    }
    shares = share.reindex(pd.MultiIndex.from_frame(pd.DataFrame(keys))).to_numpy()
    for row in pd.DataFrame(keys)[np.isnan(shares) & (records["catch"] > 0)].head(1).to_dict("records"):
        raise InputError(f"The fleet {group.fleet} has no catch at age for {row}, where the logbooks have catch.")
    return records["catch"] * np.nan_to_num(shares)


def strata_of(name: str, group: AgeGroup, sliced: CatchAtAge | None) -> pd.DataFrame:
    if sliced is None or group.fleet not in sliced.fleets:
        raise InputError(
            f"The group {name} takes its ages from the fleet {group.fleet}, which must be under [slice.fleet]."
        )
    return sliced.fleets[group.fleet].numbers
