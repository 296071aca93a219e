"""FLR's objects, in R files built from a simulated stock. The reference is the same stock as a plain study."""

import importlib.util

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import assess
from assess.io.archives.flr import r_file
from assess.io.archives.lowestoft.files import Fleet, write_tuning
from tests import r_files as r
from tests.simulated import simulate
from vpa.errors import InputError

pytest.importorskip("rdata")

TRUTH = simulate(pope=True)


def frame(values):
    return pd.DataFrame(values, TRUTH.stock.years, TRUTH.stock.ages)


CATCH = frame(TRUTH.stock.catch)
M = frame(TRUTH.stock.natural_mortality)
WEIGHT = frame(TRUTH.stock.weight)
MATURITY = frame(TRUTH.stock.maturity)
NOISE = np.random.default_rng(1).lognormal(0, 0.2, CATCH.shape)
SURVEY = frame(1e-3 * TRUTH.numbers[:-1] * NOISE).loc[2005:, :6]
EMPTY = CATCH * np.nan
CONTROL = {"maxit": 7, "min.nse": 0.2, "fse": 1.5, "rage": 0, "qage": 4, "shk.n": 0, "shk.f": 1, "shk.yrs": 3}
CONTROL |= {"shk.ages": 2, "tsrange": 30, "tspower": 2, "window": 100, "vpa": 0}
XSA = {"most_passes": 7, "least_se": 0.2, "shrink_se": 1.5, "plateau_age": 4, "population_shrinkage": False}
XSA |= {"shrink_years": 3, "shrink_ages": 2, "taper_years": 30, "taper_power": 2}


def fl_stock(tables=None, slots=None, limits=None, last_year=2019, ancient=False):
    tables = {"catch.n": CATCH, "m": M, "stock.wt": WEIGHT, "catch.wt": WEIGHT, "mat": MATURITY} | (tables or {})
    quants = {
        name: r.quant(table.reindex(range(2000, last_year + 1)), ancient=ancient) for name, table in tables.items()
    }
    limits = r.named_numbers({"plusgroup": 7, "minfbar": 3, "maxfbar": 5} | (limits or {}))
    return r.s4("FLStock", quants | {"range": limits} | (slots or {}), ancient)


def fl_index(table=SURVEY, r_class="FLIndex", limits=None, slots=None):
    limits = r.named_numbers({"startf": 0, "endf": 0.1} | (limits or {}))
    return r.s4(r_class, {"index": r.quant(table), "range": limits, "name": r.strings("survey")} | (slots or {}))


def fl_indices(**fleets):
    return r.r_list(fleets or {"survey": fl_index()}, "FLIndices")


def by_age(result, name="numbers"):
    return result.tables[name].set_index("year").loc[:2019]


def fl_xsa(result, scale=1, control=None):
    slots = {
        "stock.n": r.quant(frame(by_age(result).to_numpy()) * scale),
        "harvest": r.quant(frame(by_age(result, "fishing_mortality").to_numpy())),
        "control": r.s4("FLXSA.control", {key: r.numbers([x]) for key, x in (CONTROL | (control or {})).items()}),
        "index.name": r.strings("survey"),
    }
    return r.s4("FLXSA", slots)


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plain")
    for name, table in {"catch": CATCH, "m": M, "weight": WEIGHT, "maturity": MATURITY, "survey": SURVEY}.items():
        table.to_csv(folder / f"{name}.csv", index_label="year")
    (folder / "study.toml").write_text(
        'kind = "vpa"\nmodel.method = "xsa"\nsurvey.survey = { file = "survey.csv", timing = [0, 0.1] }\n[stock]\n'
        'catch = "catch.csv"\nnatural_mortality = "m.csv"\nweight = "weight.csv"\nmaturity = "maturity.csv"\n'
        'plus_group = true\nmean_f_ages = "3-5"\n'
    )
    return folder / "study.toml"


@pytest.fixture(scope="module")
def expected(study):
    return assess.vpa(study)


def assert_same(result, expected):
    assert_allclose(by_age(result), by_age(expected), rtol=1e-9)
    totals = ["spawning_biomass", "mean_f"]
    assert_allclose(result.tables["stock"][totals], expected.tables["stock"][totals], rtol=1e-9)


def notes(result):
    return " ".join(result.summary["notes"])


def stock_with_habits(rng):
    catches = [
        {},
        {"catch.n": EMPTY, "landings.n": CATCH, "discards.n": EMPTY},
        {"catch.n": CATCH * 0, "landings.n": CATCH * 0.75, "discards.n": CATCH * 0.25},
        {"catch.n": EMPTY, "landings.n": CATCH, "discards.n": CATCH.loc[2015:]},
        {"landings.n": CATCH / 2, "discards.n": CATCH / 2},
    ]
    slots = [
        {},
        {"name": r.strings("Rødspætte".encode("cp1252")), "desc": r.strings("マイワシ")},
        {"m": r.quant(M, scales=(1, 1, 1))},
        {"stock.n": r.quant(CATCH, scales=(5, 6)), "harvest": r.quant(M, "hr")},
    ]
    return fl_stock(
        rng.choice(catches),
        rng.choice(slots),
        {"plusgroup": rng.choice([7, np.nan])},
        last_year=rng.choice([2019, 2020, 2022]),
        ancient=rng.random() < 0.3,
    )


@pytest.mark.parametrize("seed", range(30))
def test_any_habits_give_the_same_fit(tmp_path, expected, seed):
    rng = np.random.default_rng(seed)
    packer = rng.choice(list(r.PACKERS))
    stock = stock_with_habits(rng)
    neighbours = {"sr": r.s4("FLSR", {"data": r.raw(b"\1\2")}), "years": r.sequence(2_000_000_000)}
    neighbours |= {f"x{number}": r.numbers([number]) for number in range(rng.choice([0, 1200]))}
    effort = r.quant(pd.DataFrame({"all": 4.0}, SURVEY.index))
    forms = [
        fl_indices(),
        fl_index(),
        fl_index(SURVEY.reindex(range(2002, 2021)).fillna(-1)),
        fl_index(SURVEY * np.nan, slots={"catch.n": r.quant(SURVEY * 4), "effort": effort}),
        fl_indices(survey=fl_index(), empty=fl_index(SURVEY * np.nan)),
    ]
    indices = forms[rng.integers(len(forms))]
    place = rng.choice(["together", "apart", "rds", "text"])
    stocks = [{"cod": stock}, {"all": r.r_list({"cod": stock}, "FLStocks")}, {"cod": stock, "copy": stock}]
    objects = neighbours | rng.choice(stocks)
    if place == "together":
        objects["tun"] = indices
    elif place == "apart":
        r.save(tmp_path / "cod.idx.rda", {"tun": indices}, packer)
    elif place == "rds":
        r.save(tmp_path / "surveys.RDS", indices, packer)
    else:
        (tmp_path / "fleet.txt").write_bytes(write_tuning("Cod", [Fleet("survey", (0, 0.1), SURVEY)]))
    r.save(tmp_path / rng.choice(["cod.RData", "COD.RDA", ".RData"]), objects, packer)
    entry = rng.choice([tmp_path, *sorted(tmp_path.iterdir())])
    (tmp_path / "broken.RData").write_bytes(b"\x1f\x8b not whole")
    assert_same(assess.vpa(entry), expected)


def test_an_xsa_result_gives_the_settings_and_the_fleets(tmp_path, study):
    stopped = assess.vpa(study, settings={"xsa": XSA})
    indices = fl_indices(survey=fl_index(), unused=fl_index(SURVEY**2))
    r.save(tmp_path / "run.RData", {"stock": fl_stock(), "tun": indices, "xsa": fl_xsa(stopped)})
    result = assess.vpa(tmp_path)
    assert_same(result, stopped)
    assert "xsa did not use it" in notes(result)


def test_another_stocks_result_is_passed_over(tmp_path, expected):
    r.save(tmp_path / "run.RData", {"stock": fl_stock(), "tun": fl_indices(), "xsa": fl_xsa(expected, scale=3)})
    result = assess.vpa(tmp_path)
    assert_same(result, expected)
    assert "do not give this stock's catch" in notes(result)


def test_several_stocks_need_a_choice_and_keep_their_own_indices(tmp_path, expected):
    stocks = r.r_list({"cod": fl_stock(), "hake": fl_stock({"catch.n": CATCH * 2})}, "FLStocks")
    indices = r.r_list({"hake": fl_indices(survey=fl_index(SURVEY**2)), "cod": fl_indices()})
    r.save(tmp_path / "all.RData", {"stocks": stocks, "indices": indices})
    with pytest.raises(InputError, match="--set archive.stock=stocks/cod"):
        assess.vpa(tmp_path)
    with pytest.raises(InputError, match="stocks/cod, stocks/hake"):
        assess.vpa(tmp_path, settings={"archive.stock": "ling"})
    assert_same(assess.vpa(tmp_path, settings={"archive.stock": "stocks/cod"}), expected)


def test_another_stocks_indices_are_not_borrowed(tmp_path, expected):
    cod = r.save(tmp_path / "cod.rda", {"cod": fl_stock()})
    r.save(tmp_path / "hake.rda", {"hake": fl_stock({"catch.n": CATCH * 2})})
    r.save(tmp_path / "hake.idx.rda", {"hake.idx": fl_indices()})
    with pytest.raises(InputError, match="--set archive.indices=hake.idx"):
        assess.vpa(cod)
    assert_same(assess.vpa(cod, settings={"archive.indices": "hake.idx"}), expected)
    assert assess.vpa(cod, settings={"archive.indices": "none"}).summary["method"] == "untuned"


@pytest.mark.parametrize(("axis", "role"), [("iter", "iteration"), ("unit", "unit")])
def test_one_iteration_or_unit_must_be_chosen(tmp_path, expected, axis, role):
    stock = fl_stock(slots={"catch.n": r.quant(CATCH, axis=axis, scales=(2, 1, 3))})
    r.save(tmp_path / "cod.rda", {"cod": stock, "tun": fl_indices()})
    with pytest.raises(InputError, match=f"3 {role}s .* --set archive.{role}=1"):
        assess.vpa(tmp_path)
    assert_same(assess.vpa(tmp_path, settings={f"archive.{role}": 2}), expected)


@pytest.mark.parametrize(
    ("catch", "message"),
    [
        (r.quant(CATCH, axis="season", scales=(1, 1, 1, 1)), "4 seasons"),
        (r.quant(CATCH, axis="area", scales=(1, 2)), "2 areas"),
        (r.quant(CATCH, first_axis="len"), "by length"),
        (r.quant(CATCH.drop(columns=3)), "follow one another"),
        (r.quant(CATCH.set_axis(range(1, 21))), "calendar years"),
        (r.quant(EMPTY), "no catch at age"),
        (r.numbers([1, 2]), "not an FLQuant"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_catch_that_no_vpa_can_take_is_refused(tmp_path, catch, message):
    with pytest.raises(InputError, match=message):
        assess.vpa(r.save(tmp_path / "cod.rds", fl_stock(slots={"catch.n": catch})))


def test_a_gap_in_the_catch_names_the_landings(tmp_path, expected):
    stock = fl_stock({"catch.n": CATCH.drop(index=2004), "landings.n": CATCH})
    r.save(tmp_path / "cod.rda", {"cod": stock, "tun": fl_indices()})
    with pytest.raises(InputError, match=r"(?s)2004.*archive.catch=landings"):
        assess.vpa(tmp_path)
    assert_same(assess.vpa(tmp_path, settings={"archive.catch": "landings"}), expected)


def test_a_younger_plus_group_pools_the_catch(tmp_path, study):
    r.save(tmp_path / "cod.rda", {"cod": fl_stock(limits={"plusgroup": 6}), "tun": fl_indices()})
    assert_same(assess.vpa(tmp_path), assess.vpa(study, settings={"stock.plus_age": 6}))


def test_a_biomass_index_is_left_out_of_xsa_and_fitted_by_adapt(tmp_path, expected):
    biomass = (frame(TRUTH.numbers[:-1]) * WEIGHT).loc[:, 2:5].sum(axis=1).to_frame("all")
    acoustic = fl_index(biomass, "FLIndexBiomass", {"min": 2, "max": 5, "endf": 0})
    r.save(tmp_path / "cod.rda", {"cod": fl_stock(), "tun": fl_indices(survey=fl_index(), acoustic=acoustic)})
    assert_same(assess.vpa(tmp_path), expected)
    selectivity = {str(age): {"ratio": TRUTH.f[-1, age - 1] / TRUTH.f[-1, 5], "of": 6} for age in range(1, 6)}
    adapt = {"model.method": "adapt", "model.catch_equation": "pope", "survey.survey.weight": 0}
    result = assess.vpa(tmp_path, settings=adapt | {"terminal": selectivity | {"6": {"f": 0.3}}})
    assert_allclose(by_age(result).iloc[:, :6], TRUTH.numbers[:-1, :6], rtol=1e-3)


def test_harvest_that_is_not_f_is_not_compared(tmp_path):
    r.save(tmp_path / "cod.rda", {"cod": fl_stock(slots={"harvest": r.quant(M, "hr")})})
    assert "its units are hr, not f" in notes(assess.vpa(tmp_path))


def test_an_object_that_cannot_be_parsed_hides_only_what_follows(tmp_path, expected):
    unknown = r.integers(247)  # a reference to an object outside the file
    path = r.save(tmp_path / "cod.rda", {"cod": fl_stock(), "tun": fl_indices(), "odd": unknown})
    result = assess.vpa(path)
    assert_same(result, expected)
    assert "cannot read odd" in notes(result)
    r.save(path, {"odd": unknown, "cod": fl_stock()})
    with pytest.raises(InputError, match="cannot read odd"):
        assess.vpa(path)


@pytest.mark.parametrize("packer", r.PACKERS)
def test_the_unpacked_size_is_limited(tmp_path, monkeypatch, packer):
    monkeypatch.setattr(r_file, "LARGEST_UNPACKED", 1_000_000)
    path = r.save(tmp_path / "big.RData", {"cod": fl_stock(), "zeros": r.numbers(np.zeros(200_000))}, packer)
    with pytest.raises(InputError, match="more than the limit of 1 MB"):
        assess.vpa(path)


@pytest.mark.parametrize("packer", r.PACKERS)
@pytest.mark.parametrize("share", [0, 0.3, 0.7, 0.97])
def test_a_file_cut_short_is_refused(tmp_path, packer, share):
    path = r.save(tmp_path / "cod.RData", {"cod": fl_stock(), "tun": fl_indices()}, packer)
    content = path.read_bytes()
    path.write_bytes(content[: int(share * len(content))])
    with pytest.raises(InputError, match="cod.RData"):
        assess.vpa(path)


def test_a_file_without_a_stock_does_not_run_its_neighbour(tmp_path):
    r.save(tmp_path / "cod.rda", {"cod": fl_stock()})
    with pytest.raises(InputError, match="holds no FLStock"):
        assess.vpa(r.save(tmp_path / "other.rda", {"x": r.numbers([1])}))


def test_without_rdata_the_message_says_how_to_install_it(tmp_path, monkeypatch):
    find_spec = importlib.util.find_spec
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None if name == "rdata" else find_spec(name))
    r.save(tmp_path / "cod.rda", {"cod": fl_stock()})
    with pytest.raises(InputError, match=r'pip install "tuna-assess\[r\]"'):
        assess.vpa(tmp_path)
