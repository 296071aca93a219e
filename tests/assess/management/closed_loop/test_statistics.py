from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from assess.commands.mse.inputs.experiment import schedule_of
from assess.commands.mse.schema import MseStudy
from assess.management.closed_loop.experiment import Experiment
from assess.management.closed_loop.settings import LoopSettings
from assess.management.closed_loop.statistics import statistics
from assess.studies.sections import plain


def test_statistics_by_hand():
    settings = MseStudy(
        operating_model="",
        schedule="a",
        years=10,
        tac={"2004": 10},
        statistics={"spans": [5], "interim_year": 2006, "target_year": 2008, "risk_power": 2},
    )
    cells = pd.DataFrame({"unfished_tro": [400.0], "tro_msy": 200.0, "harvest_msy": 0.1, "steepness": 0.5})
    om = SimpleNamespace(
        cells=cells, years=np.array([1980]), by_year={"tro": np.array([[250.0]])}, draws=lambda *_: np.array([0])
    )
    tac = np.array([[10, 10, 14, 14, 14, 8, 8, 8, 9, 9.0]])
    s = np.array([[100, 95, 90, 85, 80, 60, 70, 75, 80, 85, 88.0]])
    run = {
        "tro": s,
        "tac": tac,
        "removals": tac,
        "biomass": 20 * tac,
        "surface_share": 0.3 + 0 * tac,
        "catch_rate": s[:, :-1] / 50,
    }
    found = statistics(
        run, {"tro": 0 * s + 160}, Experiment(om, None, schedule_of(settings, 2004), plain(LoopSettings, settings), "")
    )
    expected = {
        "1.1": 12.4, "1.2": 10.4, "2": 0.3, "3.1": 0.6, "3.2": 0.88, "4": 1, "5": 1, "6": 1, "7": 0, "8": 0.6, "9": 0.5,
        "10.1": 0.36, "10.2": 0.352, "11.1": 0.45, "11.2": 0.44, "12": (0.4 + 6 / 14 + 1 / 8) / 8, "13": 0.5,
        "14": 2, "15": 2, "16": 1,
        "17": -6, "18": 1, "19": 0.6, "risk": (20**2 + 10**2 + 5**2) / 80**2 / 11, "target": 0.2,
    }  # fmt: skip
    assert {each.number: float(each.values[0]) for each in found} == pytest.approx(expected)
