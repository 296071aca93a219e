"""A refusal must not steer its reader to a wrong number."""

import pytest

import assess
from assess.io.files import InputFile
from assess.io.tables import read_age_table


@pytest.mark.parametrize(
    ("content", "advice"),
    [
        ("year,1,2\n2000,5,-99\n2001,4,3\n", "write NA and not 0"),
        ("year,1,2\n2000,5,NA\n2001,4,3\n", "never write it for a value that is unknown"),
        ("year,1,2\n2000,5,2\n2002,4,3\n", "with NA where the value is unknown"),
        ("year,1,2\n2000,5,2\n2000,4,3\n", "correct a mistyped label"),
    ],
)
def test_a_gap_in_a_table_is_not_to_be_filled_with_zero(content, advice):
    with pytest.raises(assess.InputError, match=advice):
        read_age_table(InputFile("t.csv", content.encode()))


def test_a_true_zero_in_an_index_can_be_kept_as_advised(tmp_path):
    file = tmp_path / "index.csv"
    file.write_text("year,mine\n1986,4\n1987,2\n1988,1\n1989,0\n")
    settings = {"index.mine": {"file": file, "ages": "8+", "residuals": "log"}}
    with pytest.raises(assess.InputError, match='keep it, with residuals = "scaled"'):
        assess.vpa("wbft-1990", replay=True, settings=settings)
    result = assess.vpa("wbft-1990", replay=True, settings=settings | {"index.mine.residuals": "scaled"})
    assert len(result.tables["index_fits"].query("index == 'mine'")) == 4
