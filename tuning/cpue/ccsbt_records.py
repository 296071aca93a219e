"""The CCSBT's selection and aggregation of longline sets: section 6 of CCSBT (2020).

Sets have year, month, lat (negative in the south), lon, area, vessel, effort (hooks), catch, bet and yft.
"""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from vpa.errors import InputError

STRATUM = ["month", "area", "lat5"]
MERGED_AREAS = {5: 4, 6: 7}
SOUTHERN_LIMIT = -50
MOST_CPUE = 120.0
FEWEST_HOOKS = 10_000


@dataclass
class Tally:
    """How many rows each filter removed."""

    rows: list[tuple[str, int, int]] = field(default_factory=list)

    def keep(self, table: pd.DataFrame, kept: pd.Series, step: str) -> pd.DataFrame:
        self.count(kept, step)
        return table[kept]

    def count(self, kept: pd.Series, step: str) -> None:
        if not kept.any():
            raise InputError(f"No records are left after the filter “{step}”. Check the columns that it uses.")
        self.rows.append((step, int((~kept).sum()), int(kept.sum())))

    def table(self) -> pd.DataFrame:
        return pd.DataFrame(self.rows, columns=["filter", "removed", "left"])


def in_season_and_area(sets: pd.DataFrame, tally: Tally) -> pd.DataFrame:
    sets = tally.keep(sets, sets["area"].between(4, 9), "Outside areas 4-9")
    return tally.keep(sets, sets["month"].between(4, 9), "Outside months 4-9")


def core_vessels(sets: pd.DataFrame, top: int, years: int) -> pd.Index:
    """Vessels among the `top` by catch in at least `years` years. Vessels that tie share the better rank."""
    catch = sets.groupby(["year", "vessel"], observed=True)["catch"].sum()
    rank = catch[catch > 0].groupby("year").rank(ascending=False, method="min")
    times = (rank <= top).groupby("vessel", observed=True).sum()
    return times.index[times >= years]


def cleaned(sets: pd.DataFrame, tally: Tally) -> pd.DataFrame:
    """The remaining filters, the area merges, and each set's 5° square, named by its equatorward and western edges."""
    sets = tally.keep(sets, sets["lat"] > SOUTHERN_LIMIT, "At or south of 50°S")
    sets = tally.keep(sets, 1000 * sets["catch"] / sets["effort"] <= MOST_CPUE, f"CPUE over {MOST_CPUE:g}")
    return sets.assign(
        area=sets["area"].replace(MERGED_AREAS), lat5=square(sets["lat"], 5), lon5=sets["lon"] % 360 // 5 * 5
    )


def square(latitude: pd.Series, size: int) -> pd.Series:
    return (np.trunc(latitude / size) * size).astype(int)


def aggregated(sets: pd.DataFrame, tally: Tally) -> pd.DataFrame:
    summed = [name for name in ("effort", "catch", "bet", "yft") if name in sets]
    cells = sets.groupby(["year", *STRATUM, "lon5"], as_index=False)[summed].sum()
    return tally.keep(cells, cells["effort"] >= FEWEST_HOOKS, f"5° × month cells under {FEWEST_HOOKS:,} hooks")


def with_rates(records: pd.DataFrame) -> pd.DataFrame:
    """Catches per 1000 hooks, and the quarter."""
    names = {"cpue": "catch", "bet_cpue": "bet", "yft_cpue": "yft"}
    rates = {rate: 1000 * records[catch] / records["effort"] for rate, catch in names.items() if catch in records}
    return records.assign(**rates, quarter=(records["month"] + 2) // 3)


def area_weights(sets: pd.DataFrame) -> pd.DataFrame:
    """By year and stratum, the area of the 1° cells fished in any year (constant) and in that year (variable).

    A cell on the equator has area 1.
    """
    cells = (
        sets[["year", *STRATUM]]
        .assign(lat1=square(sets["lat"], 1).abs(), lon1=sets["lon"] % 360 // 1)
        .drop_duplicates()
    )
    cells["size"] = (np.sin(np.radians(cells["lat1"] + 1)) - np.sin(np.radians(cells["lat1"]))) / np.sin(np.radians(1))
    constant = cells.drop_duplicates([*STRATUM, "lat1", "lon1"]).groupby(STRATUM)["size"].sum().rename("constant")
    variable = cells.groupby(["year", *STRATUM])["size"].sum().rename("variable")
    weights = pd.DataFrame({"year": np.unique(sets["year"])}).merge(constant.reset_index(), how="cross")
    return weights.merge(variable.reset_index(), how="left").fillna({"variable": 0})
