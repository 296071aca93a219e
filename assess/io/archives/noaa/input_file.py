"""The dimensions of a run, and its indices."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from assess.io.archives.noaa.blocks import SURVEY_HEADINGS, Block, Blocks, Row, span_within

TIMINGS = {"1-JAN": "start", "JAN-1": "start", "MEAN": "mean"}
MEASURES = {"NUMBER": "numbers", "NUMBERS": "numbers", "WEIGHT": "biomass", "BIOMASS": "biomass"}


@dataclass(frozen=True)
class Dimensions:
    years: range
    ages: range  # the last is the plus group
    index_count: int
    used_count: int
    estimated_count: int
    bootstraps: int

    @property
    def survey_years(self) -> range:
        """With the year after the last catch."""
        return range(self.years[0], self.years[-1] + 2)


class Column(NamedTuple):
    """One index that is in use."""

    number: int  # counted from 1
    tag: str
    ages: tuple[int, int]
    timing: str
    measure: str
    values: pd.Series  # NaN where there is none


def read_dimensions(blocks: Blocks) -> Dimensions:
    block = blocks["PARAM"]
    what = "the numbers of years, ages, indices, indices used and ages estimated, the first year and age, and two more"
    years, ages, indices, used, estimated, first_year, first_age, bootstraps, _ = block.whole(9, what)
    limits = (
        ("2 to 500 years", years, 2, 500),
        ("3 to 200 ages", ages, 3, 200),
        ("1 to 1000 indices", indices, 1, 1000),
        (f"1 to {indices} indices in use", used, 1, indices),
        (f"1 to {ages} estimated ages", estimated, 1, ages),
        ("a first year from 1500 to 2499", first_year, 1500, 2499),
        ("a first age from 0 to 100", first_age, 0, 100),
    )
    for expected, value, low, high in limits:
        if not low <= value <= high:
            raise block.error(expected, str(value))
    return Dimensions(
        range(first_year, first_year + years), range(first_age, first_age + ages), indices, used, estimated, bootstraps
    )


def read_columns(blocks: Blocks, size: Dimensions) -> list[Column]:
    """Those that CHECKED INDEX lists. The others may hold anything."""
    checked = blocks["CHECKED INDEX"]
    numbers = checked.whole(size.used_count, "one for each index that PARAM says is in use")
    if len(set(numbers)) < len(numbers) or min(numbers) < 1 or max(numbers) > size.index_count:
        raise checked.error(f"different numbers from 1 to {size.index_count}", " ".join(map(str, numbers)))
    block = blocks["SURVEY INDEX"]
    if len(block.rows) < SURVEY_HEADINGS:
        raise block.error("rows of names, ages, times and units", "the end of the file")
    names, ages, times, units, *rows = block.rows
    for heading in (ages, times, units):
        if len(heading.words) != size.index_count:
            raise block.error(
                f"a heading for each of {size.index_count} indices", str(len(heading.words)), heading.line
            )
    # A name with a blank in it spoils the row, but no number rests on the names.
    tags = names.words if len(names.words) == size.index_count else ["index"] * size.index_count
    positions = [number - 1 for number in numbers]
    values = replace(block, rows=rows).matrix(len(size.survey_years), size.index_count, positions)
    columns = []
    for k, series in zip(positions, values.T, strict=True):
        span = span_within(ages.words[k], size.ages)
        if span is None:
            expected = f"ages within {size.ages[0]}:{size.ages[-1]} for index {k + 1}"
            raise block.error(expected, repr(ages.words[k]), ages.line)
        observed = pd.Series(np.where(series > 0, series, np.nan), size.survey_years)
        timing = _meaning(block, times, k, TIMINGS)
        columns.append(Column(k + 1, tags[k], span, timing, _meaning(block, units, k, MEASURES), observed))
    return columns


def _meaning(block: Block, heading: Row, position: int, meanings: dict[str, str]) -> str:
    word = heading.words[position]
    if word.upper() not in meanings:
        raise block.error(f"one of {', '.join(meanings)} for index {position + 1}", repr(word), heading.line)
    return meanings[word.upper()]


def by_year_and_age(blocks: Blocks, keyword: str, size: Dimensions) -> pd.DataFrame:
    years = size.survey_years if keyword == "BIOMASS" else size.years
    return pd.DataFrame(blocks[keyword].matrix(len(years), len(size.ages)), years, size.ages)
