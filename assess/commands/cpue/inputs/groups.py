"""The groups of fish that get an index each: the columns that they need, and their catch in each record."""

import numpy as np
import pandas as pd
from pandas.api.types import is_numeric_dtype

from assess.io.levels import levels
from assess.studies.cpue import AgeGroup
from assess.studies.keys import age_range
from tuning.cpue.formula import Term
from vpa.catch_at_age.fleets import CatchAtAge
from vpa.errors import InputError

Group = list[str] | AgeGroup


def columns_needed(
    terms: list[Term], groups: dict[str, Group], sliced: CatchAtAge | None
) -> tuple[list[str], list[str]]:
    """The logbooks' columns to read as numbers, and those to read as labels."""
    variables = [variable for term in terms for variable in term]
    numbers = [variable.column for variable in variables if variable.function != "factor"]
    labels = [variable.column for variable in variables if variable.function == "factor"]
    for name, group in groups.items():
        if isinstance(group, list):
            numbers += group
            continue
        strata = list(_numbers_at_age(name, group, sliced).index.names)
        labels += strata
        numbers.append("catch")
        if "season" in strata:
            numbers.append("season")
    return numbers, labels


def group_catch(records: pd.DataFrame, name: str, group: Group, sliced: CatchAtAge | None) -> pd.Series:
    """A group's catch in each record: a sum of columns, or a share by age as in Ishizuka (1991)."""
    if isinstance(group, list):
        if not group or (records[group] < 0).any(axis=None):
            raise InputError(f"The group {name} needs one or more columns of catch, with no negative values.")
        return records[group].sum(axis=1)
    numbers = _numbers_at_age(name, group, sliced)
    first, last = age_range(group.ages, numbers.columns[-1], f"groups.{name}.ages")
    if first not in numbers.columns or last not in numbers.columns:
        raise InputError(f"The group {name} has ages {first}-{last}, beyond those that are sliced.")
    share_by_stratum = numbers.loc[:, first:last].sum(axis=1) / numbers.sum(axis=1)
    strata = _strata_of(records, numbers.index)
    shares = share_by_stratum.reindex(pd.MultiIndex.from_frame(strata)).to_numpy()
    unaged = strata[np.isnan(shares) & (records["catch"] > 0)]
    if len(unaged):
        stratum = unaged.head(1).to_dict("records")[0]
        raise InputError(f"The fleet {group.fleet} has no catch at age for {stratum}, where the logbooks have catch.")
    return records["catch"] * np.nan_to_num(shares)


def _numbers_at_age(name: str, group: AgeGroup, sliced: CatchAtAge | None) -> pd.DataFrame:
    if sliced is None or group.fleet not in sliced.fleets:
        raise InputError(
            f"The group {name} takes its ages from the fleet {group.fleet}, which must be under [slice.fleet]."
        )
    return sliced.fleets[group.fleet].numbers


def _strata_of(records: pd.DataFrame, sliced_strata: pd.MultiIndex) -> pd.DataFrame:
    """Each record's stratum, spelled as in the sliced catch."""
    columns = {}
    for key in sliced_strata.names:
        is_number = is_numeric_dtype(sliced_strata.unique(key))
        columns[key] = records[key] if is_number else levels(records[key]).astype(str)
    return pd.DataFrame(columns)
