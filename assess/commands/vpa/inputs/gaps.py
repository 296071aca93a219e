"""Gaps in a stock's tables: the refusal of those that stop a VPA, and the note of those that do not."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from vpa.arrays import Flags, Floats, Integers
from vpa.errors import InputError

FEWEST_YEARS = 5  # in a span worth suggesting
MOST_CELLS_NAMED = 4


def spans(numbers: Iterable[int]) -> str:
    """Years or ages as "1979-1980, 1999"."""
    runs = _runs(numbers)
    return ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in runs)


def _runs(numbers: Iterable[int]) -> list[tuple[int, int]]:
    runs: list[tuple[int, int]] = []
    for number in sorted(map(int, numbers)):
        if runs and number == runs[-1][1] + 1:
            runs[-1] = (runs[-1][0], number)
        else:
            runs.append((number, number))
    return runs


def describe_gaps(missing: Flags, years: Integers, ages: Integers) -> str:
    """Where the gaps are, as "in 1993 at ages 11-12"."""
    in_years = missing.any(axis=1)
    at_ages = missing.any(axis=0)
    if 1 < missing.sum() <= MOST_CELLS_NAMED and missing.sum() < in_years.sum() * at_ages.sum():
        return " and ".join(f"in {years[y]} at age {ages[a]}" for y, a in np.argwhere(missing))
    when = f"in {spans(years[in_years])}"
    if missing[in_years].all():
        return when
    if at_ages.sum() == 1:
        return f"{when} at age {ages[at_ages][0]}"
    if missing[in_years][:, at_ages].all():
        return f"{when} at ages {spans(ages[at_ages])}"
    return f"{when} at some of ages {spans(ages[at_ages])}"


def refuse_incomplete(
    catch: pd.DataFrame, label: str, m: Floats | None, m_label: str, other_ways_out: Sequence[str]
) -> None:
    """One message for all that a VPA cannot do without, with the settings under which it can run."""
    years = catch.index.to_numpy()
    ages = catch.columns.to_numpy()
    missing = catch.isna().to_numpy()
    no_catch = missing.any()
    faults = []
    if no_catch:
        faults.append(f"{label} has no catch {describe_gaps(missing, years, ages)}")
    if m is not None and np.isnan(m).any():
        faults.append(f"{m_label} has no M {describe_gaps(np.isnan(m), years, ages)}")
        missing = missing | np.isnan(m)
    sentences = []
    if faults:
        sentences.append(f"{', and '.join(faults)}. A VPA needs every year and age, and nothing is filled in.")
        sentences.append(_way_round(missing, years, ages))
    if no_catch:
        sentences.extend(other_ways_out)
    if m is None:
        sentences.append(
            "stock.natural_mortality is required, and the files hold no M. Give this stock's own value, as in "
            f"--set stock.natural_mortality=0.2, or a list with one for each of ages {spans(ages)}."
        )
    elif np.isnan(m).any():
        sentences.append("stock.natural_mortality can also be set to a number, or a list by age.")
    if sentences:
        raise InputError(" ".join(sentences))


def refuse_empty_years(catch: Floats, years: Integers, ages: Integers, label: str) -> None:
    """For methods that size each cohort from an F and its last catch. Years before the fishery began do no harm."""
    caught = (catch > 0).any(axis=1)
    empty = ~caught & (np.cumsum(caught) > 0)
    if empty.any():
        missing = np.broadcast_to(empty[:, None], catch.shape)
        raise InputError(
            f"{label} has a catch of 0 at every age in {spans(years[empty])}, and a VPA needs those years' catches. "
            f"{_way_round(missing, years, ages)} Only if the fishery was closed, set stock.zero_catch to a small catch."
        )


def _way_round(missing: Flags, years: Integers, ages: Integers) -> str:
    """Leave out the youngest ages if that saves years, and keep the latest span that is then complete."""
    best_age = 0
    best_span = _latest_complete_span(missing, years)
    for first in range(1, min(3, len(ages) - 3)):
        span = _latest_complete_span(missing[:, first:], years)
        often_missing = missing[:, first - 1].mean() > 0.25
        if often_missing and _length(span) > _length(best_span):
            best_age = first
            best_span = span
    if best_span is None:
        return f"No {FEWEST_YEARS} years in a row are complete, so supply the missing values."
    options = []
    if best_age:
        options.append(f"--set stock.first_age={ages[best_age]}")
    if _length(best_span) < len(years):
        options.append(f'--set "stock.years=[{best_span[0]},{best_span[1]}]"')
    return f"Supply the missing values, or run the part without gaps: add {' '.join(options)} to the command."


def _latest_complete_span(missing: Flags, years: Integers) -> tuple[int, int] | None:
    complete = [span for span in _runs(years[~missing.any(axis=1)]) if _length(span) >= FEWEST_YEARS]
    return complete[-1] if complete else None


def _length(span: tuple[int, int] | None) -> int:
    return 0 if span is None else span[1] - span[0] + 1
