"""An edited result is named wherever it is used, and one that only travelled is not."""

import json
import shutil

import pandas as pd
import pytest

import assess
from tests.cases import ROOT


@pytest.fixture(scope="module")
def result():
    return assess.vpa("wbft-1990", replay=True)


@pytest.fixture
def saved(result, tmp_path):
    return result.save(tmp_path / "b", report=False)


def edit(path):
    path.write_bytes(path.read_bytes().replace(b"1", b"2", 1))


@pytest.mark.parametrize("name", ["tables/stock.csv", "inputs/catch.csv", "study.toml"])
@pytest.mark.parametrize("change", [edit, lambda path: path.unlink()], ids=["edited", "deleted"])
def test_a_changed_file_is_named_when_loaded_compared_or_redrawn(command, saved, name, change):
    change(saved / name)
    with pytest.raises(assess.InputError, match=name):
        assess.load(saved)
    for words in (("compare", "wbft-1990", "b"), ("report", "b")):
        code, _, error = command(*words, "--out", "c")
        assert code == 2
        assert name in error
        assert not (saved.parent / "c").exists()


def test_an_edit_inside_a_part_is_named(result, tmp_path):
    out = assess.compare(result, result, settings={"bridge": False}).save(tmp_path / "out", report=False)
    edit(out / "part-2/tables/stock.csv")
    for use in (assess.load, assess.compare):
        with pytest.raises(assess.InputError, match="part-2/tables/stock.csv has been edited"):
            use(out)
    shutil.rmtree(out / "part-2")
    assess.vpa("sbt-1990", replay=True).save(out / "part-2", report=False)
    with pytest.raises(assess.InputError, match="part-2/summary.json has been edited"):
        assess.load(out)


def test_an_edited_operating_model_is_not_projected(tmp_path):
    model = shutil.copytree(ROOT / "datasets/sbt-om-2019", tmp_path / "om")
    edit(model / "tables/cell_numbers.csv")
    for use in (assess.om, assess.mse, assess.compare):
        with pytest.raises(assess.InputError, match="cell_numbers.csv has been edited"):
            use(model)


def test_an_edited_table_that_is_read_as_an_input_is_noted(saved):
    table = saved / "tables/numbers.csv"
    printed = {"catch": table.with_stem("catch"), "n": table, "f": table.with_stem("fishing_mortality"), "m": 0.14}
    assert not any("edited" in note for note in assess.audit(**printed).summary["notes"])
    table.write_bytes(table.read_bytes().replace(b"33", b"34", 1))
    assert any("numbers.csv: This table" in note for note in assess.audit(**printed).summary["notes"])


def test_an_edited_study_still_runs(result, saved):
    study = saved / "study.toml"
    study.write_text(study.read_text().replace(result.summary["title"], "Mine"))
    assert assess.vpa(saved).summary["title"] == "Mine"


def test_an_edited_summary_leaves_its_trace_in_a_redrawn_result(command, saved):
    summary = json.loads((saved / "summary.json").read_text())
    (saved / "summary.json").write_text(json.dumps(summary | {"objective": 0}))
    code, _, error = command("report", "b", "--out", "c")
    assert code == 0
    assert "summary.json has been edited since the run: objective" in error
    assert "summary.json was edited after the run: objective" in (saved.parent / "c/report.html").read_text()


@pytest.mark.parametrize("ending", [b"\n", b"\r\n"])
def test_changed_line_endings_are_no_edit(result, tmp_path, ending):
    tables = {**result.tables, "names": pd.DataFrame({"name": ['two\n"lines"', "one"]})}
    own = assess.Result(result.kind, result.summary, tables, result.provenance, result.files)
    folders = [own.save(tmp_path / "a", report=False), shutil.copytree(ROOT / "datasets/sbt-om-2015", tmp_path / "om")]
    for folder in folders:
        before = assess.load(folder)
        for path in folder.rglob("*.*"):
            path.write_bytes(path.read_bytes().replace(b"\r\n", b"\n").replace(b"\n", ending))
        after = assess.load(folder)
        assert dict(after.summary) == dict(before.summary)
        assert dict(after.files) == dict(before.files)
        assert all(table.equals(after.tables[name]) for name, table in before.tables.items())
    own.save(tmp_path / "a", report=False)
