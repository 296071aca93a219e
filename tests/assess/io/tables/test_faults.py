"""One made-up catch table, as people type it."""

from pathlib import Path

import pandas as pd
import pytest

import assess
from assess.io.files import InputFile
from assess.io.tables import read_age_table

FOLDER = Path(__file__).parent / "faults"
CLEAN = pd.read_csv(FOLDER / "clean.csv", index_col=0)
FIRST_YEARS = {"showa-bare.csv": 1981, "showa-titled.csv": 1981, "two-digit.csv": 1938}
AMBIGUOUS = {
    "16-blank-cell.csv": r"year 1988, age 3\): found a blank",
    "17-total-disagrees.csv": "1986.*the total is '24660', but the cells add up to 23760",
}


@pytest.mark.parametrize("name", sorted(path.name for path in FOLDER.iterdir() if path.name not in AMBIGUOUS))
def test_each_gives_the_clean_numbers(name):
    table = read_age_table(InputFile.open(FOLDER / name), complete=False, catch=True)
    first = FIRST_YEARS.get(name, 1984)
    assert table.years.tolist() == list(range(first, first + 8))
    assert (table.ages.tolist(), table.plus_group) == ([1, 2, 3, 4, 5], True)
    assert table.values.tolist() == CLEAN.values.tolist()


@pytest.mark.parametrize("name", AMBIGUOUS)
def test_an_ambiguous_cell_is_named(name):
    with pytest.raises(assess.InputError, match=AMBIGUOUS[name]):
        read_age_table(InputFile.open(FOLDER / name))


@pytest.mark.parametrize(
    ("name", "noted"),
    [
        ("01-dashes-for-zero.csv", "A dash was read as zero"),
        ("03-footnote-stars.csv", "13655*"),
        ("04-footnote-letters.csv", "Revised in 1992"),
        ("05-notes-below.csv", "Compiled 12 March 1993"),
        ("06-total-with-unit.csv", "Total 1984-91"),
        ("07-mean-row.csv", "'Mean'"),
        ("12-two-blocks.csv", "2 blocks"),
        ("seasons.csv", "first year"),
        ("two-digit.csv", "1938"),
    ],
)
def test_what_was_assumed_is_noted(name, noted):
    file = InputFile.open(FOLDER / name)
    read_age_table(file)
    assert noted in " ".join(file.notes)


def test_a_clean_table_has_no_notes():
    file = InputFile.open(FOLDER / "clean.csv")
    read_age_table(file)
    assert not file.notes
