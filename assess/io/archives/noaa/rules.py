"""How the run closes its cohorts, as a study's [oldest], [terminal], [parameters] and [model]."""

from typing import Any

from assess.io.archives.imported import Archive
from assess.io.archives.noaa.blocks import Blocks
from assess.io.archives.noaa.input_file import Column, Dimensions
from assess.io.archives.noaa.options import Options
from vpa.errors import InputError

LEAST_F = 1e-4  # what the program prints for a catch of 0


def add_rules(archive: Archive, blocks: Blocks, size: Dimensions, options: Options, columns: list[Column]) -> None:
    starts = _starts(blocks, size)
    true_ages = size.ages[:-1]
    selectivities = blocks["PARTIAL RECRUIT"].values(len(true_ages), "one for each age below the plus group")
    selectivity = dict(zip(true_ages, selectivities, strict=True))
    full_f_ages = [age for age in true_ages if age + 1 in starts and selectivity[age] == 1]
    terminal = _terminal(blocks, options, starts, selectivity, full_f_ages)
    first_drawn, last_drawn = blocks["AGES-F"].span(true_ages)
    oldest: dict[str, Any] = {
        "rule": options.oldest_rule,
        "ages": f"{first_drawn}-{last_drawn}",
        "plus_group": "forward" if options.forward_plus_group else "backward",
        "plus_f_ratio": _plus_f_ratio(blocks, size),
    }
    if any("selectivity" in rule for rule in terminal.values()):
        oldest["full_f_ages"] = full_f_ages

    lower, upper = blocks["STOCK MIN-MAX"].values(2, "the least and the most survivors")
    parameters: dict[str, Any] = {}
    for age, start in starts.items():
        sets_other_ages = age - 1 in oldest.get("full_f_ages", ()) or age > first_drawn
        if sets_other_ages or _is_seen(age, size, columns):
            parameters[f"N_{age}"] = {"value": min(max(start, lower), upper), "lower": max(lower, 0), "upper": upper}
        else:
            parameters[f"N_{age}"] = {"value": start, "estimate": False}
            archive.notes.append(f"No index sees age {age} in {size.survey_years[-1]}, so it stays at its start.")

    model: dict[str, Any] = {"least_f": LEAST_F}
    if size.ages[0] in starts:
        model["next_recruits"] = "estimate"
    elif options.mean_recruits:
        model |= _mean_recruits(archive, blocks, size, columns)
    archive.settings |= {"model": model, "oldest": oldest, "terminal": terminal, "parameters": parameters}


def _starts(blocks: Blocks, size: Dimensions) -> dict[int, float]:
    """By age on 1 January after the last catch."""
    what = "one for each age that PARAM says is estimated"
    ages = blocks["AGE ESTIMATE"].whole(size.estimated_count, what)
    if len(set(ages)) < len(ages) or not set(ages) <= set(size.ages[:-1]):
        expected = f"different ages from {size.ages[0]} to {size.ages[-2]} (an estimated plus group is not supported)"
        raise blocks["AGE ESTIMATE"].error(expected, " ".join(map(str, ages)))
    starts = blocks["STOCK ESTIMATE"].values(size.estimated_count, what)
    if min(starts) <= 0:
        raise blocks["STOCK ESTIMATE"].error("starting numbers above 0", f"{min(starts):g}")
    return dict(zip(ages, starts, strict=True))


def _terminal(
    blocks: Blocks, options: Options, starts: dict[int, float], selectivity: dict[int, float], full_f_ages: list[int]
) -> dict[str, dict[str, float]]:
    ages = list(selectivity)
    if options.rule_holds_in_last_year:
        ages.pop()
    block = blocks["PARTIAL RECRUIT"]
    terminal = {}
    for age in ages:
        if age + 1 in starts:
            terminal[str(age)] = {"survivors": starts[age + 1]}
        elif selectivity[age] <= 0:
            raise block.error(
                f"a value above 0 at age {age}, whose survivors are not estimated", f"{selectivity[age]:g}"
            )
        elif not full_f_ages:
            raise block.error("a 1 at some age whose survivors are estimated, to give the full F", "none")
        else:
            terminal[str(age)] = {"selectivity": selectivity[age]}
    return terminal


def _plus_f_ratio(blocks: Blocks, size: Dimensions) -> float | list[float]:
    ratios = blocks["F-PLUS"].values(len(size.years), "one for each year")
    if min(ratios) <= 0:
        raise blocks["F-PLUS"].error("ratios above 0", f"{min(ratios):g}")
    return ratios[0] if len(set(ratios)) == 1 else ratios


def _is_seen(age: int, size: Dimensions, columns: list[Column]) -> bool:
    """Whether any index value counts the cohort that has this age in the year after the last catch."""
    born = size.survey_years[-1] - age
    for column in columns:
        first, last = column.ages
        if any(first <= year - born <= last for year in column.values.dropna().index):
            return True
    return False


def _mean_recruits(archive: Archive, blocks: Blocks, size: Dimensions, columns: list[Column]) -> dict[str, Any]:
    try:
        return {"next_recruits": {"years": list(blocks["YEAR_RANGE"].span(size.years))}}
    except InputError as error:
        if _is_seen(size.ages[0], size, columns):
            raise
        archive.passed_over.append((f"the recruits of {size.survey_years[-1]}", str(error)))
        return {}
