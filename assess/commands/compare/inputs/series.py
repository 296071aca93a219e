"""Each result's stock size and recruitment, put on one axis only where their units allow."""

import hashlib
import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from assess.io.files import InputFile
from assess.io.labels import normalise
from assess.io.tables import read_series
from assess.results.result import Result
from vpa.errors import InputError

STOCK, RECRUITMENT = "stock size", "recruitment"
TRO_UNIT, RELATIVE = "TRO in oldest-age adults", "share of unfished"
BANDS = ["lower", "median", "upper"]


class Series(NamedTuple):
    name: str
    quantity: str
    measure: str
    forms: dict[str, pd.DataFrame]  # by unit: lower, median and upper by year


def _plain(values: pd.Series) -> pd.DataFrame:
    return values.dropna().to_frame("median").reindex(columns=BANDS)


def series_of(name: str, result: Result) -> list[Series]:
    tables = result.tables
    match result.kind:
        case "vpa":
            return _of_vpa(name, result)
        case "ctp":
            tro = (
                tables["tro"]
                .query("not projected")
                .set_index("year")[["tro_lower", "tro", "tro_upper"]]
                .set_axis(BANDS, axis=1)
            )
            return [Series(name, STOCK, "TRO", {TRO_UNIT: tro})]
        case "om" if "relative_tro" in tables:
            cells = tables["cells"]
            tro = (
                tables["cell_years"]
                .pivot(index="cell", columns="year", values="tro")
                .loc[cells["cell"].repeat(cells["draws"])]
            )
            is_tro = result.provenance["settings"]["spawning"] == "reproductive_output"
            forms = {
                RELATIVE: tables["relative_tro"].set_index("year"),
                TRO_UNIT if is_tro else "t": tro.quantile([0.025, 0.5, 0.975]).T.set_axis(BANDS, axis=1),
            }
            recruits = {"fish at age 0": tables["recruitment"].set_index("year")}
            return [
                Series(name, STOCK, "TRO" if is_tro else "spawning biomass", forms),
                Series(name, RECRUITMENT, "recruits", recruits),
            ]
        case "mse":
            fans = (
                tables["quantiles"]
                .query("trial == 'reference' and quantity == 'relative_tro'")
                .groupby("procedure", sort=False)
            )
            return [
                Series(f"{name}: {procedure}", STOCK, "projected TRO", {RELATIVE: rows.set_index("year")[BANDS]})
                for procedure, rows in fans
            ]
        case "cpue":
            return [
                Series(f"{name}: {group}", STOCK, "CPUE", {f"own units of {name}": _plain(index)})
                for group, index in tables["series"].set_index("year").items()
            ]
    raise InputError(f"{name} is a result of `assess {result.kind}`, which has no series of stock size to compare.")


def _of_vpa(name: str, result: Result) -> list[Series]:
    summary, stock = result.summary, result.tables["stock"].set_index("year")

    def unit(key: str) -> str:
        """Where a study names no unit, two VPAs share one only if they start from the same catches."""
        first_year = hashlib.sha256(f"{stock.index[0]} {result.tables['catch'].iloc[0, 1]:.6g}".encode()).hexdigest()[
            :6
        ]
        return summary[key] + (
            f" (catches {first_year})" if summary[key] in ("numbers × weight", "as in the catch file") else ""
        )

    recruits = Series(
        name,
        RECRUITMENT,
        "recruits",
        {f"{unit('numbers_unit')} at age {summary['recruitment_age']}": _plain(stock["recruitment"])},
    )
    if stock["spawning_biomass"].sum() > 0:
        return [
            Series(name, STOCK, "spawning biomass", {unit("biomass_unit"): _plain(stock["spawning_biomass"])}),
            recruits,
        ]
    return [
        Series(
            name, STOCK, "numbers", {f"{unit('numbers_unit')} aged {summary['status_ages']}": _plain(stock["numbers"])}
        ),
        recruits,
    ]


def published(file: InputFile) -> list[Series]:
    """A column's unit stands in brackets after its name; `rel_tro` and `relative_tro` are shares of unfished."""
    table = read_series(file)
    if set(BANDS) <= set(table):
        return [Series(file.name, STOCK, "published", {f"own units of {file.name}": table[BANDS].dropna()})]
    found = []
    for column, values in table.items():
        unit = re.search(r"[(\[](.+)[)\]]$", column)
        key = (
            unit[1]
            if unit
            else RELATIVE
            if normalise(column) in ("reltro", "relativetro")
            else f"own units of {column}"
        )
        found.append(
            Series(
                f"{file.name}: {column}",
                RECRUITMENT if "recruit" in column.lower() else STOCK,
                "published",
                {key: _plain(values)},
            )
        )
    return found


def on_one_axis(group: list[Series]) -> pd.DataFrame:
    """Over the common years: as they are if all share a unit, and otherwise each over its own mean."""
    shared = [unit for unit in group[0].forms if all(unit in series.forms for series in group)]
    tables = [series.forms[shared[0] if shared else next(iter(series.forms))] for series in group]
    years = sorted(set.intersection(*(set(table.index) for table in tables)))
    if len(years) < 2:
        spans = "; ".join(
            f"{series.name} {table.index.min()}-{table.index.max()}"
            for series, table in zip(group, tables, strict=True)
        )
        raise InputError(f"The results have under two years in common ({spans}). Compare them in groups that overlap.")
    unit = (
        re.sub(r" \(catches \w+\)", "", shared[0])
        if shared
        else f"relative to each one's mean of {years[0]}-{years[-1]}"
    )
    frames = []
    for series, table in zip(group, tables, strict=True):
        common = table.loc[years] / (1 if shared else table.loc[years, "median"].mean())
        frames.append(
            common.rename_axis("year")
            .reset_index()
            .assign(result=series.name, quantity=series.quantity, measure=series.measure)
        )
    return pd.concat(frames).assign(unit=unit, absolute=bool(shared))[
        ["quantity", "result", "measure", "unit", "absolute", "year", *BANDS]
    ]


def agreement(table: pd.DataFrame) -> pd.DataFrame:
    """Each series' trend, and its distance from the first."""
    rows = []
    for quantity, group in table.groupby("quantity", sort=False):
        wide = group.pivot(index="year", columns="result", values="median")[group["result"].unique()]
        with np.errstate(divide="ignore", invalid="ignore"):
            for name, values in wide.items():
                distance = (values / wide.iloc[:, 0] - 1).abs()
                rows.append(
                    (quantity, name, values.iloc[-1], values.iloc[-1] / values.iloc[0], distance.mean(), distance.max())
                )
    return pd.DataFrame(
        rows,
        columns=[
            "quantity",
            "result",
            "last",
            "last_over_first",
            "mean_relative_distance",
            "largest_relative_distance",
        ],
    )
