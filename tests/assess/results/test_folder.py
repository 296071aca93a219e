import json
import shutil

import openpyxl
import pandas as pd
import pytest

import assess
from tests.cases import ROOT


@pytest.fixture(scope="module")
def result():
    return assess.vpa("wbft-1990")


def assert_same(first, second):
    assert dict(first.summary) == dict(second.summary)
    assert dict(first.provenance) == dict(second.provenance)
    assert list(first.tables) == list(second.tables)
    for name, table in first.tables.items():
        pd.testing.assert_frame_equal(table, second.tables[name], check_exact=True, check_dtype=False)


def test_a_result_reads_back_to_the_last_bit(result, tmp_path):
    assert_same(result, assess.load(result.save(tmp_path / "out", report=False)))
    assert {path.name for path in (tmp_path / "out").iterdir()} == {"inputs", "study.toml", "summary.json", "tables"}


def test_the_saved_study_reruns_without_the_original_files(template, tmp_path):
    first = assess.vpa(template, replay=True, settings={"stock.natural_mortality": 0.1})
    first.save(tmp_path / "out", report=False)
    shutil.rmtree(template)
    assert_same(first, assess.vpa(tmp_path / "out" / "study.toml"))
    for name in ("summary.json", "study.toml"):
        text = (tmp_path / "out" / name).read_text()
        assert str(tmp_path) not in text
        assert str(ROOT) not in text


def test_a_result_cannot_be_changed(result):
    numbers = result.tables["numbers"]
    numbers.iloc[0, 1] = -1
    result.summary["parameters"].clear()
    assert result.tables["numbers"].iloc[0, 1] > 0
    assert result.summary["parameters"]


def test_only_an_unedited_result_is_replaced(result, tmp_path):
    out = tmp_path / "out"
    result.save(out, report=False)
    result.save(out, report=False)
    (out / "notes.txt").write_text("mine")
    with pytest.raises(assess.InputError, match="notes.txt is not part of the result"):
        result.save(out)
    (out / "notes.txt").rename(out / "study.toml")
    with pytest.raises(assess.InputError, match="study.toml has been edited"):
        result.save(out)
    with pytest.raises(assess.InputError, match="is not a result folder"):
        result.save(out / "tables")
    assert (out / "study.toml").read_text() == "mine"


def test_an_interrupted_write_leaves_the_earlier_result_and_nothing_else(result, tmp_path, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    result.save(tmp_path / "out", report=False)
    monkeypatch.setattr("reports.render.write_report", interrupt)
    with pytest.raises(KeyboardInterrupt):
        result.save(tmp_path / "out")
    assert [path.name for path in tmp_path.iterdir()] == ["out"]
    assert_same(result, assess.load(tmp_path / "out"))


def test_damaged_and_later_results_are_refused(result, tmp_path):
    out = result.save(tmp_path / "out", report=False)
    (out / "tables/numbers.csv").unlink()
    with pytest.raises(assess.InputError, match="lacks tables/numbers.csv"):
        assess.load(out)
    summary = json.loads((out / "summary.json").read_text())
    (out / "summary.json").write_text(json.dumps(summary | {"format_version": 2}))
    with pytest.raises(assess.InputError, match="later release"):
        assess.load(out)


def test_user_text_stays_text(tmp_path):
    names = ("=1+1", "<script>alert(1)</script>", "延縄 $x$")
    indices = {f"index.{name}": {"column": "japan_ll_3_5", "ages": "3-5"} for name in names}
    result = assess.vpa("wbft-1990", replay=True, settings={"title": names[1], "index": {}, **indices})
    out = result.save(tmp_path / "out")
    assert "<script>" not in (out / "report.html").read_text(encoding="utf-8")
    cell = openpyxl.load_workbook(out / "tables.xlsx")["indices"]["A2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")
    assert "\n'=1+1," in (out / "tables/indices.csv").read_text(encoding="utf-8")
    assert tuple(assess.load(out).tables["indices"]["index"]) == names
