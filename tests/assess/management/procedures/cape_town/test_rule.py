"""Each branch of the rule, worked out from the equations for a TAC of 10,000 t."""

import dataclasses
import math

import numpy as np
import pydantic
import pytest

from assess.management.procedures.cape_town.margins import margins
from assess.management.procedures.cape_town.rule import Signals, advise, tro_signals
from assess.management.procedures.cape_town.settings import RuleSettings
from assess.studies.cape_town import Rule
from assess.studies.sections import plain

ADOPTED = plain(RuleSettings, Rule())
# Far below the target, at the required trend, and between both pairs of thresholds: nothing changes.
QUIET = Signals(mean_cpue=1.0, mean_gene_tagging=2e6, eta=-0.9, tro_trend=0.001)
REBUILT = {"eta": 0.9, "tro_trend": 0.0}
H = 1 / (1 + math.exp(-2))  # at η = 0.05


@pytest.mark.parametrize(
    ("change", "unconstrained", "tac"),
    [
        ({}, 10_000, 10_000),
        ({"mean_cpue": 0.45}, 10_000, 10_000),
        ({"mean_cpue": 1.42}, 10_000, 10_000),
        ({"mean_cpue": 0.36}, 8_200, 8_200),  # 0.9 × (0.8 - 1)
        ({"mean_cpue": 1.562}, 10_900, 10_900),  # 0.9 × (1.1 - 1)
        ({"mean_gene_tagging": 1e6}, 10_000, 10_000),
        ({"mean_gene_tagging": 2.6e6}, 10_000, 10_000),
        ({"mean_gene_tagging": 0.81e6}, 7_290, 7_290),  # 0.81^1.5
        ({"mean_gene_tagging": 2.6e6 * 1.4641}, 11_000, 11_000),  # 1.4641^0.25
        ({"tro_trend": 0.041}, 10_500, 10_500),  # 1.25 × 0.04
        ({"tro_trend": -0.019}, 9_750, 9_750),
        ({"mean_cpue": 1.562, "tro_trend": 0.041, "mean_gene_tagging": 0.81e6}, 8_310.6, 8_310.6),  # 1.14 × 0.729
        (REBUILT | {"mean_cpue": 1.42 * 5}, 10_200, 10_200),  # 0.005 × 4
        (REBUILT | {"tro_trend": 0.4}, 10_200, 10_200),  # 0.05 × 0.4
        ({"eta": 0, "mean_cpue": 1.562, "tro_trend": 0.0205}, 10_582.5, 10_582.5),  # 0.4525 × 0.1 + 0.65 × 0.02
        ({"eta": 0.05, "mean_cpue": 2.84, "tro_trend": 0.001 * (1 - H)}, *[10_000 * (1.9 - 0.895 * H)] * 2),
        ({"tro_trend": 0.001 + 0.0099 / 1.25}, 10_099, 10_000),
        ({"tro_trend": 0.001 - 0.0099 / 1.25}, 9_901, 10_000),
        ({"tro_trend": 0.001 + 0.0101 / 1.25}, 10_101, 10_101),
        ({"tro_trend": 0.001 - 0.0101 / 1.25}, 9_899, 9_899),
        ({"mean_cpue": 2.84}, 19_000, 13_000),
        ({"mean_gene_tagging": 0.25e6}, 1_250, 7_000),
    ],
)
def test_branch(change, unconstrained, tac):
    advice = advise(10_000, QUIET._replace(**change), ADOPTED)
    assert (advice.unconstrained_tac, float(advice.tac)) == pytest.approx((unconstrained, tac))


def test_eta_and_trend():
    tro = np.r_[7.0, np.full(12, 2.0), 9, 9, 3, 6, 12]  # 2002-2019
    assert tro_signals(tro, 2002, ADOPTED) == pytest.approx((7 / 3 - 1, math.log(2)))


def test_margins_are_where_the_dead_band_ends():
    table = margins(10_000, QUIET, ADOPTED)
    np.testing.assert_allclose(table["tac_falls_below"], [0.45 * (1 - 0.01 / 0.9), 1e6 * 0.99 ** (2 / 3), -0.007])
    np.testing.assert_allclose(table["tac_rises_above"], [1.42 * (1 + 0.01 / 0.9), 2.6e6 * 1.01**4, 0.009])


def test_the_adopted_parameters_cannot_be_altered_in_place():
    with pytest.raises(pydantic.ValidationError):
        Rule().cpue_high = 2
    with pytest.raises(dataclasses.FrozenInstanceError):
        ADOPTED.cpue_high = 2
