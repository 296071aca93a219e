from hypothesis import given
from hypothesis import strategies as st

from assess.io.files import InputFile
from assess.io.projections import read_projections

POINTS = [("CPUE", 2020), ("CPUE", 2021), ("GT", 2020)]
VALUES = st.integers(1, 10**7).map(lambda hundredths: hundredths / 100)


@given(
    st.lists(st.tuples(VALUES, VALUES, VALUES), min_size=2, max_size=6),
    st.sampled_from(",;\t"),
    st.sampled_from(["", "Reference set\n", "# 2000 draws\n1 2 3\n"]),
    st.booleans(),
)
def test_replicates_come_back_as_written(replicates, separator, preamble, wide):
    long = [
        (indicator, str(number), year, value)
        for number, values in enumerate(replicates, start=1)
        for (indicator, year), value in zip(POINTS, values, strict=True)
    ]
    columns = ["indicator", "replicate", "year", "value"]
    rows = [[f"{name}.{year}" for name, year in POINTS], *replicates] if wide else [columns, *long]
    text = preamble + "".join(separator.join(map(str, row)) + "\n" for row in rows)
    table = read_projections(InputFile("p.csv", text.encode()))
    assert sorted(table[columns].itertuples(index=False, name=None)) == sorted(long)
