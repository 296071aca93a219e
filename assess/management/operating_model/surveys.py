"""The aerial survey and the trolling index, as the arrays that their likelihood needs.

With r the log residuals and Σ the sampling covariance plus τ² on its diagonal, the negative log likelihood is
½ ln|Σ| + ½ r'Σ⁻¹r, and ln q is the generalised least-squares mean, 1'Σ⁻¹r / 1'Σ⁻¹1.
"""

from typing import NamedTuple

import numpy as np

from assess.management.operating_model.data import OmInputs, Survey
from assess.management.operating_model.dimensions import AGES, FISHERIES
from assess.management.operating_model.settings import AerialSettings, TrollingSettings
from vpa.arrays import Floats, Integers

AERIAL_AGES = [2, 3, 4]
TROLLING_AGE = 1


class SurveyData(NamedTuple):
    row: Integers  # of the year
    log_observed: Floats
    per_fish: Floats  # what one fish adds to the index before q, by observation and age
    precision: Floats  # Σ⁻¹
    q_weights: Floats  # of each residual in ln q
    half_log_determinant: float


def aerial_data(inputs: OmInputs, settings: AerialSettings) -> SurveyData:
    """Tonnes of ages 2-4, at the surface fishery's weights. The year after the catches has the last year's."""
    rows = inputs.aerial.years - inputs.years[0]
    weights = inputs.weight[np.minimum(rows, len(inputs.years) - 1), FISHERIES.index("Australia")]
    selectivity = np.zeros(AGES)
    selectivity[AERIAL_AGES] = settings.selectivity
    return _survey_data(inputs.aerial, rows, weights * selectivity, settings.process_sd)


def trolling_data(inputs: OmInputs, settings: TrollingSettings) -> SurveyData:
    """Numbers at age 1."""
    rows = inputs.trolling.years - inputs.years[0]
    per_fish = np.zeros((len(rows), AGES))
    per_fish[:, TROLLING_AGE] = 1
    return _survey_data(inputs.trolling, rows, per_fish, settings.process_sd)


def _survey_data(survey: Survey, rows: Integers, per_fish: Floats, process_sd: float) -> SurveyData:
    covariance = survey.covariance + process_sd**2 * np.eye(len(rows))
    precision = np.linalg.inv(covariance).astype(float)
    q_weights = precision.sum(axis=0) / precision.sum()
    half_log_determinant = float(np.log(np.linalg.eigvalsh(covariance)).sum()) / 2
    return SurveyData(rows, np.log(survey.index), per_fish, precision, q_weights, half_log_determinant)
