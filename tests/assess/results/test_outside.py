"""Files copied from outside a study's folder are named, and their paths stay on this machine."""

import json

import pytest

import assess

KEY = "copied_from_outside"


@pytest.fixture
def study(tmp_path):
    assess.datasets("wbft-1990", copy=tmp_path / "study")
    (tmp_path / "private").mkdir()
    (tmp_path / "study/catch.csv").rename(tmp_path / "private/catch.csv")
    return tmp_path / "study"


def name_the_catch(study, name):
    text = (study / "study.toml").read_text()
    (study / "study.toml").write_text(text.replace('"catch.csv"', f"'{name}'"))


@pytest.mark.parametrize("way", ["relative", "absolute", "link", "linked folder"])
def test_an_outside_file_is_named(command, study, tmp_path, way):
    original = tmp_path / "private/catch.csv"
    if way == "link":
        (study / "catch.csv").symlink_to(original)
    elif way == "linked folder":
        (study / "data").symlink_to(original.parent)
        name_the_catch(study, "data/catch.csv")
    else:
        name_the_catch(study, original if way == "absolute" else "../private/catch.csv")
    code, printed, error = command("vpa", "study", "--replay", "--no-report", "--json", "--out", "a")
    assert code == 0
    assert f"Copied from outside the study's folder: {original}, as a/inputs/catch.csv" in error
    assert json.loads(printed)[KEY] == assess.load("a").provenance[KEY] == ["inputs/catch.csv"]
    assert not any(b"private" in path.read_bytes() for path in (tmp_path / "a").rglob("*.*"))
    assert KEY not in assess.vpa("a").provenance


def test_the_key_folder_leads_outside_too(study, tmp_path):
    (tmp_path / "private/catch.csv").rename(study / "catch.csv")
    (study / "study.toml").rename(tmp_path / "private/study.toml")
    result = assess.vpa(tmp_path / "private", replay=True, settings={"folder": "../study"})
    assert result.provenance[KEY] == list(result.files)


def test_a_nested_study_tells_of_its_files(study, tmp_path):
    name_the_catch(study, "../private/catch.csv")
    result = assess.compare(study, "wbft-1990", settings={"bridge": False})
    assert result.provenance[KEY] == ["part-1/inputs/catch.csv"]
    page = assess.report(result, out=tmp_path / "out").read_text()
    assert "Copied from outside the study's folder: part-1/inputs/catch.csv" in page


def test_a_saved_result_from_outside_is_named(tmp_path):
    assess.vpa("wbft-1990", replay=True).save(tmp_path / "theirs", report=False)
    (tmp_path / "study").mkdir()
    (tmp_path / "study/study.toml").write_text('kind = "compare"\nresults = ["../theirs", "sbt-1990"]')
    assert {"part-1/tables", "part-1/inputs/catch.csv"} <= set(assess.compare(tmp_path / "study").provenance[KEY])
    assert KEY not in assess.compare(tmp_path / "theirs", "sbt-1990").provenance


def test_a_file_from_outside_an_archive_is_named(tmp_path):
    (tmp_path / "archive").mkdir()
    one_index = {"index": {}, "index.longline": {"column": "japan_ll_3_5", "ages": "4"}}
    exported = assess.vpa("wbft-1990", replay=True, settings=one_index | {"run.write_lowestoft": True}).files
    for name, content in exported.items():
        if name.startswith("lowestoft/"):
            (tmp_path / name.replace("lowestoft", "archive")).write_bytes(content)
    index = tmp_path / "archive/stock.idx"
    (tmp_path / "archive/catch.dat").rename(tmp_path / "catch.dat")
    chosen = assess.vpa(index, settings={"archive.catch": tmp_path / "catch.dat"})
    assert chosen.provenance[KEY] == ["inputs/catch.dat"]
    (tmp_path / "archive/catch.dat").symlink_to("../catch.dat")
    assert assess.vpa(index).provenance[KEY] == ["inputs/catch.dat"]
