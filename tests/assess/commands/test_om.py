import subprocess
import sys

import pandas as pd
import pytest
from numpy.testing import assert_allclose

import assess
from tests.cases import case


def test_bundled_models_need_no_jax_and_say_that_they_are_not_official():
    code = (
        "import sys; sys.modules['jax'] = None; import assess; assert 'official' in "
        "assess.om('sbt-om-2019').summary['label'];"
        "assess.mse('sbt-om-2015', settings={'replicates': 2, 'years': 3})"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


def test_the_bundled_model_has_the_shape_of_the_official_one():
    ours = assess.om("sbt-om-2019").tables["relative_tro"].set_index("year")["median"]
    official = pd.read_csv(case("ccsbt_2026") / "official_relative_tro.csv", index_col=0)["rel_tro"]
    distance = (ours - official).dropna().abs()
    print(
        ours[[1960, 1980, 1990, 2000, 2009, 2020]],
        official[[1960, 1980, 1990, 2000, 2009, 2020]],
        distance.mean(),
        distance.max(),
        distance.idxmax(),
    )
    assert 2004 <= ours.idxmin() <= 2011
    assert 0.16 < ours[2020] < 0.24  # the published range
    assert ours.corr(official) > 0.98


@pytest.mark.slow
def test_the_bundled_model_is_rebuilt_by_its_command():
    rebuilt = assess.om("sbt-om-2015", settings={"folder": case("ccsbt_2026")})
    assert_allclose(rebuilt.tables["relative_tro"], assess.om("sbt-om-2015").tables["relative_tro"], rtol=1e-3)
