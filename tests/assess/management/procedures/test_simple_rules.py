from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from assess.management.procedures.production import fit_schaefer
from assess.management.procedures.simple_rules import cpue_slope


def test_slope_rules_and_the_production_model_by_hand():
    seen = SimpleNamespace(tac=np.full(2, 100.0), cpue=pd.DataFrame(np.exp(np.outer(np.arange(12), [0.05, -0.05]))))
    assert_allclose(cpue_slope(seen, years=10, gain=2, gain_down=None), [110, 90])
    assert_allclose(cpue_slope(seen, years=10, gain=0.5, gain_down=4), [102.5, 80])
    catch, biomass = np.repeat([60.0, 10.0], 15), [1000.0]
    for each in catch:
        biomass.append(biomass[-1] * (1 + 0.2 * (1 - biomass[-1] / 1000)) - each)
    assert fit_schaefer(catch, np.log(biomass[:-1])) == pytest.approx((50, biomass[-1] / 500), rel=0.01)
