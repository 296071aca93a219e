"""ADAPT's settings by year, when stock.years leaves out some of the years that they were written for."""

import math
import re
from collections.abc import Iterable

from assess.commands.vpa.schema import VpaStudy
from assess.commands.vpa.schema.adapt import ParameterSection, PriorSection
from assess.commands.vpa.schema.methods import MeanRecruits
from assess.commands.vpa.schema.recorded import RecordedSection

YEARLY_NAME = re.compile(r"(f_ratio|q_.+)_(\d{4})")


def within_years(settings: VpaStudy, whole: range, kept: range, notes: list[str]) -> VpaStudy:
    """`whole` are the years of the catch table, and `kept` those that are run."""
    if kept == whole:
        return settings
    left_out = set(whole) - set(kept)
    ratios = {}
    for key in ("f_ratio", "plus_f_ratio"):
        given = getattr(settings.oldest, key)
        if isinstance(given, list) and len(given) == len(whole):
            ratios[key] = [ratio for year, ratio in zip(whole, given, strict=True) if year in kept]
    changes = {
        "oldest": settings.oldest.model_copy(update=ratios),
        "parameters": _parameters(settings, whole, left_out),
    }
    mean = settings.model.next_recruits
    if isinstance(mean, MeanRecruits) and set(mean.years) <= set(whole) and not set(mean.years) <= set(kept):
        years = [year for year in kept if mean.years[0] <= year <= mean.years[1]] or list(kept)
        shorter = mean.model_copy(update={"years": [years[0], years[-1]]})
        changes["model"] = settings.model.model_copy(update={"next_recruits": shorter})
        notes.append(f"Within stock.years, the next recruits are the mean of {years[0]}-{years[-1]}.")
    return settings.model_copy(update=changes)


def record_within_years(
    settings: VpaStudy, estimates: dict[str, float], whole: range, kept: range, notes: list[str]
) -> tuple[VpaStudy, dict[str, float]]:
    """An archive's objectives are of all its years. Its N and F can be set beside a part, or be replayed in it."""
    recorded = settings.recorded
    if kept == whole or settings.imported is None or recorded is None or not recorded.same_model:
        return settings, estimates
    if settings.run.replay:
        gone = _names_of_years(estimates, set(whole) - set(kept))
        estimates = {name: value for name, value in estimates.items() if name not in gone}
        recorded = recorded.model_copy(update={"objective": None, "peel_objectives": []})
        return settings.model_copy(update={"recorded": recorded}), estimates
    notes.append("The stored run was of other years than stock.years, so only its N and F are shown, and not judged.")
    tables = RecordedSection(numbers=recorded.numbers, fishing_mortality=recorded.fishing_mortality, same_model=False)
    return settings.model_copy(update={"recorded": tables}), {}


def _names_of_years(names: Iterable[str], years: set[int]) -> set[str]:
    return {name for name in names if (found := YEARLY_NAME.fullmatch(name)) and int(found[2]) in years}


def _parameters(settings: VpaStudy, whole: range, left_out: set[int]) -> dict[str, ParameterSection]:
    """Of the parameters tied to one that is left out, the first takes its place."""
    given = _fixed_ratios(settings, whole) | settings.parameters
    gone = _names_of_years(given, left_out)
    kept = {}
    successors: dict[str, str] = {}
    for name, section in settings.parameters.items():
        if name in gone:
            continue
        leader = section.same_as
        if leader in successors:
            section = section.model_copy(update={"same_as": successors[leader]})
        elif leader in gone:
            successors[str(leader)] = name
            section = given[str(leader)]
        kept[name] = section.model_copy(update={"prior": _prior(section.prior, given, gone, successors)})
    return kept


def _prior(
    prior: PriorSection | None, given: dict[str, ParameterSection], gone: set[str], successors: dict[str, str]
) -> PriorSection | None:
    """A random walk is followed back through the years left out, adding up the variances of its steps."""
    if prior is None or not isinstance(prior.centre, str) or prior.centre not in gone:
        return prior
    if prior.centre in successors:
        return PriorSection(sd=prior.sd, centre=successors[prior.centre])
    centre = given[prior.centre]
    still_gone = gone - {prior.centre}
    if centre.same_as:
        return _prior(PriorSection(sd=prior.sd, centre=centre.same_as), given, still_gone, successors)
    if not centre.estimate and centre.value:
        return PriorSection(sd=prior.sd, centre=centre.value)
    earlier = _prior(centre.prior, given, still_gone, successors)
    if earlier is None:  # the walk began at a free value, and now does so later
        return None
    return PriorSection(sd=math.hypot(prior.sd, earlier.sd), centre=earlier.centre)


def _fixed_ratios(settings: VpaStudy, whole: range) -> dict[str, ParameterSection]:
    """An F-ratio that [parameters] does not name is fixed at its value in [oldest]."""
    ratios = settings.oldest.f_ratio
    if not isinstance(ratios, list):
        return {}
    by_year = zip(whole, ratios, strict=False)
    return {f"f_ratio_{year}": ParameterSection(value=ratio, estimate=False) for year, ratio in by_year}
