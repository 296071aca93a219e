"""The columns of SURVEY INDEX as a study's indices."""

from typing import Any

import numpy as np
import pandas as pd

from assess.io.archives.imported import Archive, unique_name
from assess.io.archives.noaa.blocks import Blocks
from assess.io.archives.noaa.input_file import Column, Dimensions, by_year_and_age
from vpa.errors import InputError

WEIGHT_BLOCKS = {"start": "BIOMASS", "mean": "WEIGHT AT AGE"}


def add_indices(archive: Archive, blocks: Blocks, size: Dimensions, columns: list[Column]) -> None:
    unused = sorted(set(range(1, size.index_count + 1)) - {column.number for column in columns})
    if unused:
        archive.passed_over.append((f"index columns {', '.join(map(str, unused))}", "not in CHECKED INDEX"))
    series: dict[str, pd.Series] = {}
    indices: dict[str, Any] = {}
    for column in columns:
        ages = "-".join(map(str, dict.fromkeys(column.ages)))
        name = unique_name(f"{column.tag}_{ages}", series, f"index_{column.number}")
        if column.values.isna().all():
            archive.passed_over.append((name, "it has no value above 0"))
            continue
        series[name] = column.values
        indices[name] = {"ages": list(column.ages), "timing": column.timing}
        if column.measure == "biomass":
            indices[name] |= {"measure": "biomass", "weight_at_age": _weights(archive, blocks, size, column, name)}
        if "SURVEY FACTORS" in blocks:
            series[f"{name}_weight"] = _factors(blocks, size, column) ** 2  # the program squares factor × residual
            indices[name]["value_weights"] = f"{name}_weight"
    if not indices:
        raise InputError(f"{blocks.file}: no index that CHECKED INDEX lists has a value above 0. List one that has.")
    archive.settings["index"] = indices
    archive.settings["tuning"] = {
        "file": archive.table("indices", pd.DataFrame(series)),
        "catchability": "unweighted",
        "year_after": True,
    }


def _weights(archive: Archive, blocks: Blocks, size: Dimensions, column: Column, name: str) -> str:
    keyword = WEIGHT_BLOCKS[column.timing]
    archive.assumed[f"index.{name}.weight_at_age"] = f"The index is of biomass, and takes the weights of {keyword}."
    weights = by_year_and_age(blocks, keyword, size).reindex(size.survey_years)
    if keyword != "BIOMASS":
        weights.iloc[-1] = weights.iloc[-2]
    return archive.table(f"weight_{column.number}", weights)


def _factors(blocks: Blocks, size: Dimensions, column: Column) -> pd.Series:
    """The files of the program's retrospective keep the factors of the years that they drop."""
    block = blocks["SURVEY FACTORS"]
    table = block.matrix(len(size.survey_years), size.index_count, [column.number - 1], may_be_longer=True)
    factors = pd.Series(table[:, 0], size.survey_years)
    lacking = factors.index[np.isnan(factors) & column.values.notna()]
    if len(lacking):
        raise block.error(f"a factor of 0 or more for index {column.number} in {lacking[0]}", "none")
    return factors.where(column.values.notna())
