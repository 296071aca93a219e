"""Changes given as tables, from Python or by --set."""

import tomllib
from pathlib import Path

import pytest

import assess
from assess.commands.vpa.run import vpa_study
from assess.studies.study import Study
from assess.terminal import parse_settings

STUDY = """
[stock]
weight = { growth = "sbt_kirkwood_1983", a = 1.0, b = 3.0, time = 0.5 }
[terminal]
"1-2" = { ratio = 0.3, of = 3 }
3 = { f = 0.2 }
"4+" = { ratio = 1.0, of = 3 }
[tuning]
exponent = 0.5
[index]
survey = { ages = "2-4", timing = "mid" }
other = { ages = 1 }
[slice]
growth = { l_infinity = 200, k = 0.1, t0 = -1 }
[procedure]
mine = { type = "cpue_slope", gain = 2 }
"""


def changed(changes):
    return Study("made up", tomllib.loads(STUDY)).changed(changes).settings


@pytest.mark.parametrize("changes", [{"tuning": {"residuals": "log"}}, parse_settings(['tuning={residuals="log"}'])])
def test_a_table_keeps_the_keys_that_it_does_not_name(changes):
    assert changed(changes)["tuning"] == {"exponent": 0.5, "residuals": "log"}


def test_nested_and_dotted_keys_are_one_change():
    nested = changed({"index": {"survey": {"weight": 2}}, "procedure": {"mine": {"gain": 3}}})
    assert nested == changed({"index.survey.weight": 2, "procedure.mine.gain": 3})


def test_tables_that_are_one_value_are_replaced_whole():
    curve = {"l_infinity": 100, "k": 0.2}
    weight = {"growth": curve, "a": 2.0, "b": 2.9}
    procedure = {"type": "constant"}
    settings = changed({"slice": {"growth": curve}, "stock.weight": weight, "procedure": {"mine": procedure}})
    assert settings["slice"]["growth"] == curve
    assert settings["stock"]["weight"] == weight
    assert settings["procedure"]["mine"] == procedure


@pytest.mark.parametrize("changes", [{"terminal.3": {"survivors": 9}}, {"terminal": {3: {"survivors": 9}}}])
def test_a_terminal_rule_is_replaced_and_the_others_kept(changes):
    assert changed(changes)["terminal"] == changed({})["terminal"] | {"3": {"survivors": 9}}


def test_terminal_rules_give_way_to_new_ones_over_other_ranges():
    rules = {"1": {"f": 0.1}, "2-5": {"f": 0.4}}
    assert changed({"terminal": rules})["terminal"] == rules


def test_an_empty_table_clears():
    assert changed({"terminal": {}})["terminal"] == {}
    assert changed({"index": {}, "index.mine": {"ages": 2}})["index"] == {"mine": {"ages": 2}}


def test_a_file_named_in_a_table_is_found_as_one_named_by_a_dotted_key(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.csv").write_text("year,a\n2000,1\n")
    assert vpa_study("wbft-1990", None, {"tuning": {"file": "mine.csv"}}).open("mine.csv").content.startswith(b"year,a")


def test_a_table_of_archive_choices_is_not_taken_for_a_study_key():
    with pytest.raises(assess.InputError, match="archive.catch chooses among the files"):
        assess.vpa("wbft-1990", settings={"archive": {"catch": "other.csv"}})


def test_keys_for_a_replay_apply_only_then_and_yield_to_the_user():
    def tuning_file(changes):
        return vpa_study("sbt-1990", None, changes).settings["tuning"]["file"]

    assert tuning_file({}) == "cpue.csv"
    assert tuning_file({"run": {"replay": True}}) == "printed_cpue.csv"
    assert tuning_file({"run.replay": True, "tuning.file": "mine.csv"}) == "mine.csv"


def test_restating_a_default_leaves_the_simulated_truth():
    result = assess.vpa(Path(__file__).parent / "nested_settings", settings={"tuning": {"residuals": "log"}})
    assert result.summary["status"] == pytest.approx(2.41, abs=0.005)
