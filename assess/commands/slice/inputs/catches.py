"""A fleet's catch, with its corrections for overcatch and unaccounted mortality."""

import pandas as pd

from assess.commands.slice.inputs.fleet_rows import FleetRows
from assess.commands.slice.inputs.strata import read_strata
from assess.io.rows import no_repeats, not_negative
from assess.io.yearly import read_yearly
from assess.studies.slicing import Fleet
from assess.studies.study import Study


def read_catch(study: Study, name: str, fleet: Fleet, sample_keys: list[str], years: list[int] | None) -> pd.Series:
    """Catch by the year, period and strata that it shares with the samples."""
    file = study.open(name)
    rows = FleetRows.of_catch(file, fleet, years)
    table = read_strata(rows, [name for name in fleet.strata if rows.find(name) is not None])
    keys = list(table.columns)
    table["catch"] = rows.numbers(rows.require(fleet.catch_column))
    not_negative(file, table, ["catch"])
    no_repeats(file, table, keys)
    catch = table.groupby([key for key in sample_keys if key in table], observed=True)["catch"].sum()
    catch.index = pd.MultiIndex.from_frame(catch.index.to_frame())
    catch_years = catch.index.get_level_values("year")
    if fleet.multiplier:
        multiplier = read_yearly(study.open(fleet.multiplier.file), fleet.multiplier.column)
        catch *= multiplier.reindex(catch_years, fill_value=1).to_numpy()
    if fleet.unaccounted:
        unaccounted = read_yearly(study.open(fleet.unaccounted.file), fleet.unaccounted.column)
        catch += unaccounted.reindex(catch_years, fill_value=0).to_numpy() * _share_of_year(catch)
    return catch


def _share_of_year(catch: pd.Series) -> pd.Series:
    """Each stratum's share of its year's catch. In a year with no catch the shares are equal."""
    by_year = catch.groupby("year")
    return (catch / by_year.transform("sum")).fillna(1 / by_year.transform("size"))
