"""A program written against a release works in every later one: additions pass, and removals fail.

Each `release-N.json` was recorded by describe.py on that release, and is never recorded again.
"""

import json
from pathlib import Path

import pytest

import assess
from tests.surface import describe
from tests.surface.examples import EXAMPLES

RECORDS = sorted(Path(__file__).parent.glob("release-*.json"))


@pytest.fixture(params=RECORDS, ids=lambda path: path.stem)
def released(request):
    return json.loads(request.param.read_text(encoding="utf-8"))


def lost(then, now):
    return [name for name in then if name not in now]


def test_there_is_a_release_to_hold_to():
    assert RECORDS


def test_every_public_name_is_still_there(released):
    assert not lost(released["names"], assess.__all__)
    assert not lost(released["names"], dir(assess))
    assert not lost(released["result_attributes"], describe.result_attributes())


def test_every_call_that_worked_still_does(released):
    functions = describe.functions()
    for name, then in released["functions"].items():
        now = functions[name]
        by_position = [argument for argument in then if argument["kind"] != "KEYWORD_ONLY"]
        assert now[: len(by_position)] == by_position, name
        assert not lost(then, now), name
        assert all(argument["default"] != "required" for argument in lost(now, then)), name


def test_every_command_keeps_its_flags(released):
    commands = describe.commands()
    for name, then in released["commands"].items():
        assert not lost(then["flags"], commands[name]["flags"]), name
        assert commands[name]["arguments"] >= then["arguments"], name


def test_every_study_key_is_still_taken(released):
    keys = describe.study_keys()
    for kind, then in released["study_keys"].items():
        assert not lost(then, keys[kind]), kind


@pytest.mark.parametrize("example", EXAMPLES)
def test_every_result_keeps_its_summary_tables_and_columns(released, example, tmp_path):
    if example not in released["results"]:
        pytest.skip("this kind of result came after the release")
    then, now = released["results"][example], describe.contents(EXAMPLES[example](tmp_path))
    for part in ("summary", "provenance", "parts", "tables"):
        assert not lost(then[part], now[part]), part
    for name, columns in then["tables"].items():
        assert not lost(columns, now["tables"][name]), name
