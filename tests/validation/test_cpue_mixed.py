"""A random intercept for each square of the CCSBT's public longline file, against lme4."""

import pandas as pd
import pytest
from numpy.testing import assert_allclose

import assess
from tests.cases import ROOT, case


def test_a_random_intercept_for_each_square_equals_lmer():
    folder = case("ccsbt_public_longline")
    settings = {"folder": str(folder), "formula": "year + month + area + (1|lat5:lon5)"}
    result = assess.cpue(ROOT / "docs/studies/ccsbt-longline.toml", settings=settings)
    assert_allclose(result.tables["index"]["ls_mean"], pd.read_csv(folder / "expected.csv")["mixed_ls_mean"], atol=1e-6)
    parameters = result.tables["parameters"].set_index("parameter")["value"]
    assert parameters["sd of (1|lat5:lon5)"] == pytest.approx(0.58359, abs=1e-5)
    assert parameters["residual sd"] == pytest.approx(0.73173, abs=1e-5)
