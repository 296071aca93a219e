"""Lowestoft file sets, and the answers of FLXSA and FLAssess."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import assess
from assess.io.archives.lowestoft.files import read_quantity
from assess.io.files import InputFile
from tests.cases import case

RUN_1 = {"plateau_age": 6, "shrink_se": 1.5, "shrink_ages": 4, "taper_years": 100, "taper_power": 100}
POWER = {"plateau_age": 6, "shrink_ages": 4, "power_age": 1}
PLE7E = {"plateau_age": 6, "shrink_se": 1, "shrink_years": 3, "shrink_ages": 3, "taper_years": 100, "taper_power": 0}


@pytest.mark.parametrize(
    ("name", "reference", "xsa"),
    [
        *((name, "flxsa_run01_converged", RUN_1) for name in ("xsa_cod4", "xsa_ple7a")),
        *((name, "flxsa_power_taper", POWER) for name in ("xsa_cod4", "xsa_ple7a")),
        ("lowestoft_ple7e", "flxsa", PLE7E),
    ],
)
def test_xsa(name, reference, xsa):
    result = assess.vpa(case(name), settings={"xsa": xsa})
    expected = pd.read_csv(case(name) / f"{reference}_N.csv", index_col=0).T
    print(name, reference, np.abs(result.tables["numbers"].iloc[:-1, 1:].to_numpy() / expected.to_numpy() - 1).max())
    assert result.summary["converged"]
    assert_allclose(result.tables["numbers"].iloc[:-1, 1:], expected, rtol=0.002)


def test_xsa_cut_short_is_flxsas_30_passes_and_says_that_it_did_not_converge():
    result = assess.vpa(case("xsa_cod4"), settings={"xsa": RUN_1 | {"most_passes": 30}})
    assert not result.summary["converged"]
    assert_allclose(
        result.tables["numbers"].iloc[:-1, 1:],
        pd.read_csv(case("xsa_cod4") / "flxsa_run01_N.csv", index_col=0).T,
        rtol=1e-8,
    )


def test_separable_cod():
    folder, settings = (
        case("xsa_cod4"),
        {"model.method": "separable", "separable": {"reference_age": 4, "terminal_f": 0.8}},
    )
    tables = assess.vpa(folder, settings=settings).tables
    assert_allclose(
        tables["fishing_mortality"].iloc[-6:, 1:],
        pd.read_csv(folder / "flassess_separable_F.csv", index_col=0).T,
        rtol=1e-5,
    )
    assert_allclose(
        tables["numbers"].iloc[-7:-1, 1:-1],
        pd.read_csv(folder / "flassess_separable_N.csv", index_col=0).T.iloc[:, :-1],
        rtol=1e-5,
    )


@pytest.mark.parametrize("source", ["lowestoft_cod4_2002", "lowestoft_swo_med", "lowestoft_ple7e/PLE7EIND_C.DAT"])
def test_every_set_opens(source):
    name, _, entry = source.partition("/")
    result = assess.vpa(case(name) / entry)
    print(result.summary["answer"], result.summary["notes"])
    assert (result.tables["catch"].iloc[:, 1:].sum(axis=1) > 0).all()
    assert ("M is 0 throughout" in " ".join(result.summary["notes"])) == ("cod4" in source)


def test_the_2002_cod_tables_follow_from_their_catches_and_last_cells():
    folder = case("lowestoft_cod4_2002")
    numbers = read_quantity(InputFile.open(folder / "cod4n.dat"))
    f = read_quantity(InputFile.open(folder / "cod4f.dat"))
    settings = {
        "model": {"method": "untuned", "catch_equation": "pope"},
        "stock.natural_mortality": [0.8, 0.35, 0.25] + [0.2] * 8,
        "stock.zero_catch": 0.01,
        "terminal": {str(age): {"f": f.loc[2001, age]} for age in range(1, 11)},
    }
    ours = assess.vpa(folder, settings=settings).tables["numbers"].set_index("year")
    assert_allclose(ours.loc[1996:2001, "1"], numbers.loc[1996:2001, 1], rtol=0.002)


@pytest.mark.parametrize("method", ["adapt", "xsa", "laurec_shepherd", "separable"])
def test_every_method_shares_the_diagnostics(method):
    settings = {
        "model.method": method,
        "separable": {"reference_age": 4, "terminal_f": 0.8},
        "bootstrap.catch_cv": 0.05,
    }
    result = assess.vpa(case("xsa_cod4"), retro=2, bootstrap=4, settings=settings)
    print(result.summary["answer"])
    assert result.summary["converged"]
    assert np.isfinite(result.summary["mohns_rho"]["spawning_biomass"])
    assert result.summary["bootstrap"]["lower"] < result.summary["bootstrap"]["upper"]
