"""The arrays that the model reads for one cell. Their shapes never differ, so one compilation serves the grid."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from assess.commands.ctp.schema import Inferred
from assess.commands.om.inputs.data import OmInputs
from assess.commands.om.schema import AGES, FISHERIES, OmStudy
from assess.management.operating_model import close_kin as kin
from assess.management.operating_model.reproduction import reproductive_output
from assess.management.operating_model.selectivity import Blocks
from vpa.arrays import Floats, Integers
from vpa.errors import InputError

MATURE_AGE = 10  # in the 2005 model
FIRST_RELIABLE_RECRUITS = 1965
FOLLOWING_YEARS = 3  # the last recruitments, which no data inform, follow the one before


class Biology(NamedTuple):
    catch: Floats
    weight: Floats
    phi: Floats  # by year, with the year after the last
    steepness: float
    m0: float
    m10: float
    four_point_m: float  # this and other switches are 1 or 0
    recruitment_sd: float
    shifted: Floats  # the years after a shift in carrying capacity
    reliable: Floats  # the years whose recruitment gives its autocorrelation


class CpueData(NamedTuple):
    used: Floats
    log_observed: Floats
    log_factor: Floats  # drift in catchability, and the effect of effort
    mean_ages: Floats
    omega: float
    selectivity_power: float
    least_sd: float


class CellData(NamedTuple):
    biology: Biology
    blocks: Blocks
    samples: tuple[Integers, Integers, Floats, Floats, Floats]  # year, fishery, size, proportions, key
    cpue: CpueData
    gene_tagging: tuple[Integers, Floats, Floats, Floats]  # year, released, scanned, matches
    cohorts: Integers  # the years that the close-kin arrays cover
    kin: Any
    half_sibling_scale: float
    tags_entering: Floats
    tag_recaptures: tuple[Integers, Integers, Floats, Floats]  # year, age, reported, reporting rate
    tag_sd: float
    surface_limit: tuple[float, Floats]  # its share of the 1984-88 harvest rate, and those years


def cell_data(inputs: OmInputs, blocks: Blocks, settings: OmStudy, cell: Mapping[str, Any]) -> CellData:
    years, samples, tagging, recaptures = inputs.years, inputs.compositions, inputs.gene_tagging, inputs.tag_recaptures
    biology = _biology(inputs, settings, cell)
    return CellData(
        biology,
        blocks,
        (
            samples.row,
            samples.fishery,
            _sample_sizes(samples.size, settings, cell["sample_size"]),
            samples.observed,
            samples.key,
        ),
        _cpue(inputs, settings, cell),
        (_rows(tagging, years), *(tagging[name].to_numpy(float) for name in ("released", "scanned", "matches"))),  # type: ignore[arg-type]
        *_close_kin(inputs, biology.phi),
        4 * settings.half_sibling_detection,
        _tags_entering(inputs),
        (
            _rows(recaptures, years),
            recaptures["age"].to_numpy(int),
            *recaptures[["recaptured", "reporting_rate"]].to_numpy(float).T,
        ),  # type: ignore[arg-type]
        settings.tag_sd,
        (settings.surface_harvest_limit, _mean_over((years >= 1984) & (years <= 1988))),
    )


def _rows(table: pd.DataFrame, years: Integers) -> Integers:
    return table["year"].to_numpy(int) - years[0]


def _mean_over(chosen: Any) -> Floats:
    return chosen / max(chosen.sum(), 1)


def _biology(inputs: OmInputs, settings: OmStudy, cell: Mapping[str, Any]) -> Biology:
    if settings.spawning == "reproductive_output":
        phi = reproductive_output(inputs.mean_length[:, 1], inputs.sd_length[:, 1], cell["psi"])
        phi[:, 0] = 0
    else:
        phi = inputs.weight[:, FISHERIES.index("Indonesia")] * (np.arange(AGES) >= MATURE_AGE)
    years = np.r_[inputs.years, inputs.years[-1] + 1]
    last_reliable = years[-1] - 2 * FOLLOWING_YEARS
    return Biology(
        inputs.catch,
        inputs.weight,
        np.vstack([phi, phi[-1]]),
        float(cell["steepness"]),
        float(cell["m0"]),
        float(cell["m10"]),
        float(settings.mortality == "four_point"),
        settings.recruitment_sd,
        (years >= (settings.capacity_shift_year or np.inf)).astype(float),
        ((years >= min(FIRST_RELIABLE_RECRUITS, last_reliable - 10)) & (years <= last_reliable)).astype(float),
    )


def _sample_sizes(given: Floats, settings: OmStudy, option: str) -> Floats:
    """The CCSBT's files hold 5√n of the original sizes n."""
    original = (given / 5) ** 2 if settings.sample_sizes_are == "sqrt" else given
    return {"sqrt": 5 * np.sqrt(original), "half_original": original / 2, "original": original}[option]


def _cpue(inputs: OmInputs, settings: OmStudy, cell: Mapping[str, Any]) -> CpueData:
    """Equation 1 of attachment 5 of CCSBT (2005)."""
    observed, model, years = inputs.cpue[cell["cpue_series"]], settings.cpue, inputs.years
    used = ~np.isnan(observed)
    factor = 1 + model.drift * (years - years[used][0])
    if model.beta or model.gamma:
        effort = pd.Series(inputs.catch[:, 0] / observed, years)
        change = (effort / effort.get(model.effort_year, np.nan) - 1).where(used, 0).to_numpy()
        factor = factor * (1 + model.beta * change + model.gamma * change**2)
    if not (factor[used] > 0).all():
        raise InputError(
            "cpue.drift, beta and gamma must keep catchability positive, and cpue.effort_year needs a CPUE value."
        )
    first, last = cell["cpue_ages"]
    return CpueData(
        used.astype(float),
        np.log(np.where(used, observed, 1)),
        np.log(np.where(factor > 0, factor, 1)),
        _mean_over((np.arange(AGES) >= first) & (np.arange(AGES) <= last)),
        float(cell["omega"]),
        model.selectivity_power,
        model.least_sd,
    )


def _close_kin(inputs: OmInputs, phi: Floats) -> tuple[Integers, Any]:
    """The pairs that a decision in the following year would have, with each cohort's own φ."""
    years, decision = inputs.years, int(inputs.years[-1]) + 1
    windows = Inferred(first_year=max(int(years[0]), 1900))
    siblings = kin.in_use(kin.sorted_siblings(inputs.siblings, decision, windows))
    parents = pd.DataFrame(columns=["cohort", "comparisons", "pairs", "output"], dtype=int)
    if inputs.parents:
        parents = kin.sorted_parents(inputs.parents, phi[-1], decision, windows, 0)
        shares, parents = inputs.parents.age_shares[parents["status"] == kin.USED], kin.in_use(parents)
        output, gap = np.zeros(len(parents)), (parents["capture_year"] - parents["cohort"]).to_numpy()
        for cohort, rows in parents.groupby("cohort").indices.items():
            output[rows] = kin.parent_output(gap[rows], shares[rows], phi[cohort - years[0]])
        parents = parents.assign(output=output)
    last = decision - windows.cohort_lag
    first = min([last, *parents["cohort"], *siblings["cohort1"]])
    return np.arange(first, last + 1) - years[0], kin.pack_kin(parents, siblings, first, last)


def _tags_entering(inputs: OmInputs) -> Floats:
    """Tagged fish take part from the year after release, less those caught at once, which had not yet mixed."""
    entering = np.zeros((len(inputs.years), AGES))
    releases = inputs.tag_releases
    entering[_rows(releases, inputs.years), releases["age"].to_numpy(int)] = (
        releases["released"] - releases["recaptured"]
    )
    return entering
