"""The arrays that the model reads for one cell. Their shapes never differ, so one compilation serves the grid."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from assess.management.operating_model.close_kin import (
    USED,
    KinTotals,
    KinWindows,
    in_use,
    kin_totals,
    parent_output,
    parents_with_status,
    siblings_with_status,
)
from assess.management.operating_model.data import OmInputs
from assess.management.operating_model.dimensions import AGES, FISHERIES
from assess.management.operating_model.reproduction import reproductive_output
from assess.management.operating_model.selectivity import Blocks
from assess.management.operating_model.settings import OmSettings
from assess.management.operating_model.surveys import SurveyData, aerial_data, trolling_data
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


class Samples(NamedTuple):
    row: Integers  # of the year
    fishery: Integers
    size: Floats
    observed: Floats
    key: Floats  # from ages to the sample's bins


class GeneTags(NamedTuple):
    row: Integers
    released: Floats
    scanned: Floats
    matches: Floats


class Recaptures(NamedTuple):
    row: Integers
    age: Integers
    reported: Floats
    reporting_rate: Floats


class CellData(NamedTuple):
    biology: Biology
    blocks: Blocks
    samples: Samples
    cpue: CpueData
    gene_tagging: GeneTags
    cohorts: Integers  # the years that the close-kin arrays cover
    kin: KinTotals
    half_sibling_scale: float
    tags_entering: Floats
    tag_recaptures: Recaptures
    tag_sd: float
    surface_limit: tuple[float, Floats]  # its share of the 1984-88 harvest rate, and those years
    aerial: SurveyData
    trolling: SurveyData


def cell_data(inputs: OmInputs, blocks: Blocks, settings: OmSettings, cell: Mapping[str, Any]) -> CellData:
    years = inputs.years
    samples = inputs.compositions
    tagging = inputs.gene_tagging
    recaptures = inputs.tag_recaptures
    biology = _biology(inputs, settings, cell)
    sizes = _sample_sizes(samples.size, settings, cell["sample_size"])
    cohorts, kin = _close_kin(inputs, biology.phi, settings.kin_windows)
    return CellData(
        biology=biology,
        blocks=blocks,
        samples=Samples(samples.row, samples.fishery, sizes, samples.observed, samples.key),
        cpue=_cpue(inputs, settings, cell),
        gene_tagging=GeneTags(
            _rows(tagging, years),
            tagging["released"].to_numpy(float),
            tagging["scanned"].to_numpy(float),
            tagging["matches"].to_numpy(float),
        ),
        cohorts=cohorts,
        kin=kin,
        half_sibling_scale=4 * settings.half_sibling_detection,
        tags_entering=_tags_entering(inputs),
        tag_recaptures=Recaptures(
            _rows(recaptures, years),
            recaptures["age"].to_numpy(int),
            recaptures["recaptured"].to_numpy(float),
            recaptures["reporting_rate"].to_numpy(float),
        ),
        tag_sd=settings.tag_sd,
        surface_limit=(settings.surface_harvest_limit, _mean_over((years >= 1984) & (years <= 1988))),
        aerial=aerial_data(inputs, settings.aerial),
        trolling=trolling_data(inputs, settings.trolling),
    )


def _rows(table: pd.DataFrame, years: Integers) -> Integers:
    return table["year"].to_numpy(int) - years[0]


def _mean_over(chosen: Any) -> Floats:
    return chosen / max(chosen.sum(), 1)


def _biology(inputs: OmInputs, settings: OmSettings, cell: Mapping[str, Any]) -> Biology:
    if settings.spawning == "reproductive_output":
        phi = reproductive_output(inputs.mean_length[:, 1], inputs.sd_length[:, 1], cell["psi"])
        phi[:, 0] = 0
    else:
        phi = np.where(np.arange(AGES) >= MATURE_AGE, inputs.weight[:, FISHERIES.index("Indonesia")], 0)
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


def _sample_sizes(given: Floats, settings: OmSettings, option: str) -> Floats:
    """The CCSBT's files hold 5√n of the original sizes n."""
    original = (given / 5) ** 2 if settings.sample_sizes_are == "sqrt" else given
    return {"sqrt": 5 * np.sqrt(original), "half_original": original / 2, "original": original}[option]


def _cpue(inputs: OmInputs, settings: OmSettings, cell: Mapping[str, Any]) -> CpueData:
    """Equation 1 of attachment 5 of CCSBT (2005)."""
    observed = inputs.cpue[cell["cpue_series"]]
    model = settings.cpue
    years = inputs.years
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


def _close_kin(inputs: OmInputs, phi: Floats, windows: KinWindows) -> tuple[Integers, KinTotals]:
    """The pairs that a decision in the following year would have, with each cohort's own φ."""
    years = inputs.years
    decision = int(years[-1]) + 1
    siblings = in_use(siblings_with_status(inputs.siblings, decision, windows))
    parents = pd.DataFrame(columns=["cohort", "comparisons", "pairs", "output"], dtype=int)
    if inputs.parents:
        parents = parents_with_status(inputs.parents, phi[-1], decision, windows, 0)
        shares = inputs.parents.age_shares[parents["status"] == USED]
        parents = in_use(parents)
        output = np.zeros(len(parents))
        gap = (parents["capture_year"] - parents["cohort"]).to_numpy()
        for cohort, rows in parents.groupby("cohort").indices.items():
            output[rows] = parent_output(gap[rows], shares[rows], phi[cohort - years[0]])
        parents = parents.assign(output=output)
    last = decision - windows.cohort_lag
    first = min([last, *parents["cohort"], *siblings["cohort1"]])
    return np.arange(first, last + 1) - years[0], kin_totals(parents, siblings, first, last)


def _tags_entering(inputs: OmInputs) -> Floats:
    """Tagged fish take part from the year after release, less those caught at once, which had not yet mixed."""
    entering = np.zeros((len(inputs.years), AGES))
    releases = inputs.tag_releases
    entering[_rows(releases, inputs.years), releases["age"].to_numpy(int)] = (
        releases["released"] - releases["recaptured"]
    )
    return entering
