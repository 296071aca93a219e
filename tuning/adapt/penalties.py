"""Terms of ADAPT's objective that are not fits to data: links, priors and the ridge."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from vpa.arrays import Floats, Integers
from vpa.cohort.cells import Cohorts
from vpa.compiled import kernel_part
from vpa.errors import InputError
from vpa.numerics.smooth_maximum import log_largest
from vpa.stock import Stock


@dataclass(frozen=True)
class Link:
    """Ties each of the last `years` to the one before, with this sd on the log scale."""

    years: int = 0
    sd: float = 1.0
    ages: tuple[int, int] = (0, 200)


class Penalties(NamedTuple):
    vulnerability_years: int
    vulnerability_sd: float
    first_age: int
    last_age: int
    recruitment_years: int
    recruitment_sd: float
    prior_slots: Integers  # each value with a prior, and the value that it is centred on or -1
    prior_centres: Floats
    prior_sds: Floats
    ridge: float
    ridge_slots: Integers


def pack_links(stock: Stock, vulnerability: Link, recruitment: Link) -> tuple[int, float, int, int, int, float]:
    if max(vulnerability.years, recruitment.years) > len(stock.years):
        raise InputError(f"A link covers more years than the {len(stock.years)} of the catches. Shorten it.")
    first, last = max(vulnerability.ages[0], stock.ages[0]), min(vulnerability.ages[1], stock.ages[-1])
    ages = int(first - stock.ages[0]), int(last - stock.ages[0])
    return vulnerability.years, vulnerability.sd, *ages, recruitment.years, recruitment.sd


@kernel_part
def deviations(
    penalties: Penalties, cohorts: Cohorts, plus_group: bool, values: Floats, seeds: Floats, softness: float
) -> tuple[Floats, Floats, float]:
    """Each penalised log ratio over its sd, their derivatives, and the sum of the logarithms of the sds."""
    years, ages, parameters = cohorts.d_f.shape
    linked = max(penalties.vulnerability_years - 1, 0) * max(penalties.last_age - penalties.first_age + 1, 0)
    corners = penalties.vulnerability_years * ages if softness > 0 and linked > 0 else 0
    rows = np.zeros(linked + max(penalties.recruitment_years - 1, 0) + len(penalties.prior_sds) + corners)
    jacobian = np.zeros((len(rows), parameters))
    log_sds = 0.0
    row = 0
    true_ages = ages - plus_group  # vulnerability is F over the largest F below the plus group

    # Each year's vulnerability against the year before's.
    for y in range(years - penalties.vulnerability_years + 1, years):
        top, d_top = log_largest(cohorts.f[y, :true_ages], cohorts.d_f[y, :true_ages], softness)
        before, d_before = log_largest(cohorts.f[y - 1, :true_ages], cohorts.d_f[y - 1, :true_ages], softness)
        for a in range(penalties.first_age, penalties.last_age + 1):
            rows[row] = (math.log(cohorts.f[y, a] / cohorts.f[y - 1, a]) - top + before) / penalties.vulnerability_sd
            for p in range(parameters):
                change = cohorts.d_f[y, a, p] / cohorts.f[y, a] - cohorts.d_f[y - 1, a, p] / cohorts.f[y - 1, a]
                jacobian[row, p] = (change - d_top[p] + d_before[p]) / penalties.vulnerability_sd
            log_sds += math.log(penalties.vulnerability_sd)
            row += 1

    # Each year's recruitment against the year before's.
    for y in range(years - penalties.recruitment_years + 1, years):
        rows[row] = math.log(cohorts.numbers[y, 0] / cohorts.numbers[y - 1, 0]) / penalties.recruitment_sd
        for p in range(parameters):
            change = cohorts.d_log_numbers[y, 0, p] - cohorts.d_log_numbers[y - 1, 0, p]
            jacobian[row, p] = change / penalties.recruitment_sd
        log_sds += math.log(penalties.recruitment_sd)
        row += 1

    # Each value with a prior against its centre.
    for j in range(len(penalties.prior_sds)):
        own = penalties.prior_slots[j, 0]
        other = penalties.prior_slots[j, 1]
        centre = values[other] if other >= 0 else penalties.prior_centres[j]
        rows[row] = math.log(values[own] / centre) / penalties.prior_sds[j]
        for p in range(parameters):
            d_log_centre = seeds[other, p] / centre if other >= 0 else 0.0
            jacobian[row, p] = (seeds[own, p] / values[own] - d_log_centre) / penalties.prior_sds[j]
        log_sds += math.log(penalties.prior_sds[j])
        row += 1

    if corners:
        _add_corner_curvature(penalties, cohorts, true_ages, softness, rows, jacobian, row)
    return rows, jacobian, log_sds


@kernel_part
def _add_corner_curvature(
    penalties: Penalties, cohorts: Cohorts, true_ages: int, softness: float, rows: Floats, jacobian: Floats, row: int
) -> None:
    """Rows with no residual, which show Marquardt the sharp curvature where two ages tie for the largest F.

    The minimum often lies on such a corner, and without them the search crawls along it.
    """
    years = len(cohorts.f)
    linked_ages = penalties.last_age - penalties.first_age + 1
    for j in range(penalties.vulnerability_years):
        y = years - penalties.vulnerability_years + j
        pull = 0.0  # the objective's slope in this year's ln(largest F)
        for a in range(linked_ages):
            if j < penalties.vulnerability_years - 1:
                pull += rows[j * linked_ages + a] / penalties.vulnerability_sd
            if j > 0:
                pull -= rows[(j - 1) * linked_ages + a] / penalties.vulnerability_sd
        top, d_top = log_largest(cohorts.f[y, :true_ages], cohorts.d_f[y, :true_ages], softness)
        for a in range(true_ages):
            root = math.sqrt(max(pull, 0.0) * math.exp((math.log(cohorts.f[y, a]) - top) / softness) / softness)
            for p in range(len(d_top)):
                jacobian[row, p] = root * (cohorts.d_f[y, a, p] / cohorts.f[y, a] - d_top[p]) if root > 0 else 0.0
            row += 1
