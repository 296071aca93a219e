"""Real runs with settings by year, cut down by stock.years."""

import pytest
from numpy.testing import assert_allclose

import assess
from tests.cases import case


@pytest.mark.parametrize(
    ("name", "years"),
    [
        ("vpa2box_bft_east_2010_inflated_run15", [1975, 2009]),  # F-ratios fixed by period
        ("vpa2box_yft_2008_s1", [1980, 2006]),  # F-ratios as a random walk
        ("nft_gb_winter_flounder_2017", [1990, 2016]),  # next recruits from all years
    ],
)
def test_later_years_keep_their_numbers_at_the_stored_estimates(name, years):
    """A VPA runs backward, so no year depends on those before it."""
    folder = case(f"archives/{name}")
    whole = assess.vpa(folder, replay=True).tables["numbers"].set_index("year")
    part = assess.vpa(folder, replay=True, settings={"stock.years": years}).tables["numbers"].set_index("year")
    assert part.index[0] == years[0]
    assert_allclose(part.loc[years[0] : years[1]], whole.loc[years[0] : years[1]], rtol=1e-8)


def test_a_part_is_not_judged_against_the_objective_of_the_whole():
    result = assess.vpa(case("archives/nft_iceland_herring_2017"), settings={"stock.years": [1995, 2014]})
    assert result.summary["converged"]
    assert "52.01" not in result.summary["answer"]
    assert "The stored run was of other years" in " ".join(result.summary["notes"])


def test_heinckes_z_below_m_is_named_with_a_way_out_that_works():
    folder = case("archives/nft_iceland_herring_2017")
    settings = {"oldest.rule": "heincke", "oldest.ages": "3-5", "stock.natural_mortality": [0.1] * 9 + [0.9, 0.9]}
    failed = assess.vpa(folder, settings=settings)
    assert "Heincke's Z of the younger ages is less than M at age 12" in failed.checks.to_csv()
    assert assess.vpa(folder, settings=settings | {"oldest.rule": "mean_f"}).summary["converged"]
