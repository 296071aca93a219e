"""One made-up table as many people would type it, with traps in which a careless reader finds other numbers.

`written.txt` heads each with its name, what is right, and any encoding. `either` allows the clean numbers or a refusal.
"""

import json
import re
from pathlib import Path

import pytest

from assess.io.files import InputFile
from assess.io.tables import read_age_table, read_series
from tests.cases import ROOT
from tests.test_docs import blocks
from vpa.errors import InputError

CLEAN = [[1204, 15340, 8721, 655], [980, 12875, 9310, 702], [0, 14022, 7654, 1130], [2311, 9468, 10207, 845]]
MANUAL = {options["file"]: text for _, options, text in blocks(ROOT / "docs/tables.md") if "file" in options}


def written(right):
    text = Path(__file__).with_name("written.txt").read_text(encoding="utf-8")
    for table in re.split(r"^=== ", text, flags=re.MULTILINE)[1:]:
        heading, body = table.split("\n", 1)
        name, verdict, *encoding = heading.split()
        if verdict == right:
            yield pytest.param(InputFile("typed.txt", body.encode(*encoding)), id=name)


def assert_clean(table):
    assert table.years.tolist() == [1987, 1988, 1989, 1990]
    assert table.ages.tolist() == [1, 2, 3, 4]
    assert table.plus_group
    assert table.values.tolist() == CLEAN


@pytest.mark.parametrize("file", list(written("read")))
def test_a_typed_table_gives_the_clean_numbers(file):
    assert_clean(read_age_table(file))


@pytest.mark.parametrize("file", list(written("refuse")))
def test_a_table_in_doubt_is_refused(file):
    with pytest.raises(InputError, match=r"^typed\.txt"):
        read_age_table(file)


@pytest.mark.parametrize("file", list(written("either")))
def test_an_awkward_table_is_never_misread(file):
    try:
        table = read_age_table(file)
    except InputError as error:
        assert str(error).startswith("typed.txt")
    else:
        assert_clean(table)


@pytest.mark.parametrize(
    ("name", "noted"),
    [
        ("report.txt", ["dash", "12875 (a)", "1990*", "Mean", "Total", "≥4"]),
        ("listing.txt", ["season", "2 blocks", "+gp"]),
        ("japanese.csv", ["Shōwa", "合計"]),
    ],
)
def test_the_tables_of_the_manual_give_the_clean_result_and_say_what_was_assumed(name, noted, command, tmp_path):
    for file, text in MANUAL.items():
        (tmp_path / file).write_text(text, encoding="utf-8")
    command("vpa", "study.toml", "--no-report", "--out", "want")
    command("vpa", "study.toml", "--no-report", "--set", f"stock.catch={name}", "--out", "got")
    for table in ("tables/catch.csv", "tables/numbers.csv"):
        assert (tmp_path / "got" / table).read_bytes() == (tmp_path / "want" / table).read_bytes()
    notes = " ".join(json.loads((tmp_path / "got/summary.json").read_text(encoding="utf-8"))["notes"])
    assert [words for words in noted if words not in notes] == []


def test_a_corner_of_two_words_does_not_shift_the_values_towards_a_last_column_of_means():
    text = "{} 1981 1982 1983 Mean\nLongline 1.5 2.5 3.5 2.5\nPurse seine 4.5 5.5 6.5 5.5\n"
    found = read_series(InputFile("typed.txt", text.format("Fishing year").encode()))
    assert found["Longline"].to_dict() == {1981: 1.5, 1982: 2.5, 1983: 3.5}
    with pytest.raises(InputError, match="line 2"):
        read_series(InputFile("typed.txt", text.format("Assessment year").encode()))


def test_long_notes_do_not_hide_the_tabs_of_a_short_table():
    table = "Fishing year\tLongline\tPurse seine\n1990\t1.5\t4.5\n1991\t2.5\t5.5\n"
    notes = "Ages 1 to 15\n1991 is provisional as of 30 June\nIncludes 250 t of discards in 1988 and 1989.\n"
    found = read_series(InputFile("typed.txt", (table + notes).encode()))
    assert found.to_dict("list") == {"Longline": [1.5, 2.5], "Purse seine": [4.5, 5.5]}
