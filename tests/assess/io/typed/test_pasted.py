"""The tables of Miyabe (1991) and Ishizuka (1991), pasted from a transcription of the papers as they stand."""

import re

import numpy as np
import pandas as pd
import pytest

from assess.io.files import InputFile
from assess.io.tables import read_age_table, read_series
from tests.cases import CASES, ROOT
from vpa.errors import InputError


def pasted(first, following):
    """The text from one caption up to the next."""
    papers = sorted((CASES.parent / "sources").glob("004_*.txt"))
    if not papers:
        pytest.skip("the papers are not ours to distribute; they are sought in `sources`, beside TUNA_ASSESS_CASES")
    text = papers[0].read_text(encoding="utf-8")
    start = text.index(f"\n{first}")
    return InputFile("pasted.txt", text[start : text.index(f"\n{following}", start)].encode())


@pytest.mark.parametrize(
    ("first", "following", "bundled"),
    [
        ("表 1 Catch", "表 2 Abundance", "wbft-1990/catch.csv"),
        ("表 3 Fishing", "表 4 Population", "wbft-1990/printed_f.csv"),
        ("表 4 Population", "GROWTH CURVE", "wbft-1990/printed_n.csv"),
        ("表 1. ミナミ", "表 2. ミナミ", "sbt-1990/catch.csv"),
        ("表 2. ミナミ", "表 3. ミナミ", "sbt-1990/printed_f.csv"),
        ("表 3. ミナミ", "Figure 1. Number", "sbt-1990/printed_n.csv"),
    ],
)
def test_a_pasted_table_gives_the_bundled_numbers(first, following, bundled):
    found = read_age_table(pasted(first, following))
    clean = pd.read_csv(ROOT / "datasets" / bundled, index_col="year")
    assert found.years.tolist() == clean.index.tolist()
    assert found.ages.tolist() == [int(age.rstrip("+")) for age in clean.columns]
    assert found.plus_group == clean.columns[-1].endswith("+")
    np.testing.assert_array_equal(found.values, clean)


def test_the_table_of_indices_is_refused_for_a_slip_of_its_transcription():
    """Its last two series share a column, one dash is `+--`, and the rows of its header are out of line."""
    with pytest.raises(InputError) as error:
        read_series(pasted("表 2 Abundance", "表 3 Fishing"))
    assert re.search(r"line \d+", str(error.value))
    assert re.search(r"\+--|1\.00000 0\.92694|8\+ 1-3", str(error.value))
