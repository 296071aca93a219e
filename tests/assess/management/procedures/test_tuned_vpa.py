from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from assess.management.procedures.tuned_vpa import tuned_vpa


def test_the_tuned_vpa_rule_finds_a_known_f():
    f = np.linspace(0.4, 0.1, 25)
    numbers = np.r_[0, 0, 1e6 * 0.6 ** np.arange(11)]
    catch, cpue = [], []
    for each in f:  # Pope's pulse at mid-year, alike at ages 2 to 12+
        catch.append(numbers * np.exp(-0.1) * (1 - np.exp(-each)))
        cpue.append(numbers[4:].sum() * np.exp(-(0.2 + each) / 2))
        left = numbers * np.exp(-0.2 - each)
        numbers = np.r_[0, 0, 1e6, left[2:-2], left[-2:].sum()]
    seen = SimpleNamespace(
        tac=np.array([100.0]),
        catch=pd.DataFrame(np.full(25, 80.0)),
        catch_at_age=np.array(catch)[:, None],
        cpue=pd.DataFrame(cpue),
    )
    assert tuned_vpa(seen, target_f=0.05, natural_mortality=0.2, carry_over=0.7)[0] == pytest.approx(
        0.7 * 100 + 0.3 * 80 * 0.05 / 0.1, rel=1e-4
    )
