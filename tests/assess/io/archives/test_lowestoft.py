"""The Lowestoft reader, on archives written here from a simulated stock."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import assess
from assess.commands.vpa.inputs.lowestoft_export import export_lowestoft
from tests.assess.io.archives.damage import read_after_damage
from tests.simulated import simulate, surveys, tuned_model

TRUTH = simulate(years=8, ages=5, m=np.full((8, 5), 0.2))
CATCH = TRUTH.stock.catch


def write_lowestoft(folder):
    for name, content in export_lowestoft(tuned_model(TRUTH, surveys(TRUTH, 0.1, fleet="A survey")), "A test").items():
        (folder / name).write_bytes(content)
    return folder / "stock.idx"


def test_lowestoft_files_are_read_as_written_and_written_as_read(tmp_path):
    first = assess.vpa(write_lowestoft(tmp_path), settings={"run.write_lowestoft": True})
    assert_allclose(first.tables["catch"].iloc[:, 1:], CATCH, rtol=1e-15)
    assert_allclose(first.tables["index_fits"]["observed"], np.ravel([index.observed for index in surveys(TRUTH, 0.1)]))
    out = first.save(tmp_path / "out", report=False)
    for again in (out / "lowestoft", out):
        pd.testing.assert_frame_equal(assess.vpa(again).tables["numbers"], first.tables["numbers"])
    assert "lowestoft/stock.idx" in assess.load(out).files


def test_lowestoft_oddities(tmp_path):
    entry = write_lowestoft(tmp_path)
    expected = assess.vpa(entry).tables["numbers"]
    (tmp_path / "natural_mortality.dat").unlink()
    (tmp_path / "NATURAL_MORTALITY.DAT").write_text('"M"\t\n1\t6\n2000 2007\t\t\n1 5\n2\n\n.2 .2\t\t.2 .2 .2 9 9\n\x1a')
    result = assess.vpa(tmp_path)
    pd.testing.assert_frame_equal(result.tables["numbers"], expected)
    assert any("type code 6" in note for note in result.summary["notes"])
    (tmp_path / "NATURAL_MORTALITY.DAT").write_text("M\n1 5\n2000 2007\n1 5\n1\n.2 .2 .2 .2 .2\n.2 .2\n.2 .2 .2")
    with pytest.raises(assess.InputError, match="MORTALITY.DAT, line 7: expected the values for 2001.*only 2 of 5"):
        assess.vpa(entry)


def test_separable_partial_recruitment_for_adapt(tmp_path):
    rules = {"1": {"ratio": "separable", "of": 3}, "2-4": {"f": 0.3}}
    options = {
        "model.method": "adapt",
        "terminal": rules,
        "separable": {"reference_age": 3, "terminal_f": TRUTH.f[-1, 2]},
    }
    f = assess.vpa(write_lowestoft(tmp_path), settings=options).tables["fishing_mortality"].iloc[-1]
    assert f["1"] / f["3"] == pytest.approx(0.5)


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(data=st.data())
def test_a_damaged_archive_is_read_or_refused_but_never_crashes(tmp_path, data):
    read_after_damage(write_lowestoft(tmp_path), ["stock.idx", "catch.dat", "tuning.dat"], data)
