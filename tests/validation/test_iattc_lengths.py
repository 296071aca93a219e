import pandas as pd
from numpy.testing import assert_allclose

import assess
from tests.cases import ROOT, case


def test_the_iattc_file_as_published_gives_the_catch_at_age_worked_in_r():
    folder = case("iattc_lengths")
    found = assess.slice(ROOT / "docs/studies/iattc-blue-marlin.toml", settings={"folder": folder})
    expected = pd.read_csv(folder / "expected.csv")
    assert list(found.tables["catch_at_age"]) == list(expected)
    assert_allclose(found.tables["catch_at_age"], expected, rtol=0, atol=1e-6)
    assert found.tables["checks"]["passed"].all()
