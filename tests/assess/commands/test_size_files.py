"""Size files in the layouts and units in which they are published. All are made up."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import assess

STUDY = """
ages = [2, 10]
growth = "sbt_kirkwood_1983"
length_weight = "sbt_longline"
[fleet.a]
samples = "sizes.csv"
"""
FISH = {90: 10, 100: 20, 110: 30, 120: 25, 130: 10, 140: 5}
COUNTS = "10,20,30,25,10,5"
AT_AGE = [0, 0, 15.91, 30.40, 29.76, 15.04, 6.21, 2.68, 0]


def long(header, row):
    return "\n".join([header, *(row(length, count) for length, count in FISH.items())])


def wide(label):
    return "year," + ",".join(map(label, FISH)) + "\n2001," + COUNTS


def by_hand(bins):
    """Slices (lower, upper, count, time) by Kirkwood's curve, without the package."""
    at_age = np.zeros(9)
    for lower, upper, count, time in bins:
        cuts = 207.6 * (1 - np.exp(-0.127 * (np.arange(2, 10) + time + 0.5 + 0.394)))
        at_age += count * np.diff([0, *np.interp(cuts, [lower, upper], [0, 1]), 1])
    return at_age


@pytest.fixture
def run(tmp_path):
    def sliced(text, study=None, **fleet):
        (tmp_path / "sizes.csv").write_text(text, encoding="utf-8")
        (tmp_path / "study.toml").write_text(STUDY)
        settings = {f"fleet.a.{key}": value for key, value in fleet.items()}
        return assess.slice(tmp_path, settings=settings | (study or {}))

    return sliced


def at_age(result):
    return result.tables["catch_at_age"].iloc[0, 1:].to_numpy(float)


def failed(result):
    return " ".join(result.tables["checks"].query("not passed")["what_to_try"])


LAYOUTS = {
    "other names": long("Year,SizeCm,NumFish", lambda size, n: f"2001,{size},{n}"),
    "ranges": wide(lambda size: f"{size}-{size + 10}"),
    "inclusive ranges": wide(lambda size: f"{size}–{size + 9} cm"),
    "ranges with a space": wide(lambda size: f"{size} {size + 10}"),
    "ranges to a tenth": wide(lambda size: f"{size}-{size + 9.9}"),
    "ranges through R": wide(lambda size: f"X{size}.{size + 10}"),
    "open ends": "year,<100,100-110,110-120,120-130,130-140,140+\n2001," + COUNTS,
    "ranges in a column": long("year,length,n", lambda size, n: f'2001,"[{size},{size + 10})",{n}'),
    "two edges": long("YEAR,CLASS_LOW,CLASS_HIGH,FISH_COUNT", lambda size, n: f"2001,{size},{size + 9},{n}"),
    "numbered": "Year,FirstClassLow,SizeInterval,C001,C002,C003,C004,C005,C006\n2001,90,10," + COUNTS,
    "repeated": "year,90,100,110,120,130,140,Total\n2001,8,18,28,23,8,3,88\n2001,2,2,2,2,2,2,12",
    "a row a fish": "year,length\n" + "".join(f"2001,{size}\n" * n for size, n in FISH.items()),
    "widths by row": long("YY,SP_CODE,LSTRAT,LEN,FREQ", lambda size, n: f"2001,SBF,10,{size},{n}"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("keys", [{}, {"bin_width": 10}])
def test_each_layout_gives_the_same_fish(run, layout, keys):
    result = run(LAYOUTS[layout], **keys)
    assert_allclose(at_age(result), AT_AGE, atol=0.005)
    assert not failed(result)


def test_classes_and_months_that_differ_by_row(run):
    header = "Fleet,Year,MonthStart,MonthEnd,Grid,Species,MeasureType,FirstClassLow,SizeInterval,TnoFish,C001,C002\n"
    rows = "JPN,2001,1,3,61,SBF,FL,90,10,7,3,4\nJPN,2001,7,7,62,SBF,FL,101,2,5,,5\nJPN,2001,?,,,YFT,RD,,,,x,\n"
    expected = by_hand([(90, 100, 3, 1 / 8), (100, 110, 4, 1 / 8), (103, 105, 5, 6.5 / 12)])
    assert_allclose(at_age(run(header + rows, select={"Species": "SBF"})), expected)
    with pytest.raises(assess.InputError, match="mixes fish that differ in Species"):
        run(header + rows.splitlines()[0] + "\nJPN,2001,1,1,61,YFT,FL,90,10,7,3,4")


def test_periods_as_codes_names_and_dates(run):
    coded = "YearC,TimePeriodID,ClassFrq,SzInterval,Nr\n2001,2,100,5,1\n2001,16,110,10,2\n2001,17,120,10,4"
    assert_allclose(at_age(run(coded)), by_hand([(100, 105, 1, 1.5 / 12), (110, 120, 2, 7 / 8), (120, 130, 4, 0.5)]))
    february = by_hand([(90, 100, 1, 1.5 / 12), (100, 110, 1, 1.5 / 12)])
    assert_allclose(at_age(run("date,FL\n2001-02-11,90\n2001-02-12,100\n2001-02-12,")), february)
    assert_allclose(at_age(run("year,month,FL\n2001,Feb,90\n2001,Feb,100")), february)


def test_any_names_and_years_that_are_left_out_unjudged(run):
    text = long("Campagne,Talla,Peces", lambda size, n: f"2001,{size},{n}") + "\n1999,?,"
    columns = {"year": "Campagne", "length": "Talla", "count": "Peces"}
    assert_allclose(at_age(run(text, {"years": [2001, 2001]}, columns=columns)), AT_AGE, atol=0.005)


def test_a_few_single_fish_are_in_bins_as_fine_as_they_were_measured(run):
    expected = by_hand([(size, size + 1, 1, 0.5) for size in (91, 95, 105)])
    assert_allclose(at_age(run("year,length\n2001,91\n2001,95\n2001,105")), expected)


def test_lengths_with_no_fish_may_be_left_out(run):
    result = run("year,length,count\n2001,90,1\n2001,100,2\n2001,130,3\n2001,140,4")
    assert_allclose(
        at_age(result), by_hand([(90, 100, 1, 0.5), (100, 110, 2, 0.5), (130, 140, 3, 0.5), (140, 150, 4, 0.5)])
    )
    assert "taken to be 10 wide" in " ".join(result.summary["notes"])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("year,length,Peces\n2001,90,3\n2001,100,3", "column Peces.*number of fish"),
        ("year,C001,C002\n2001,3,4", "does not say where they start"),
        ("year,length,n\n2001,90,1\n2001,95,1\n2001,100,1\n2001,110,1\n2001,120,1", "not evenly spaced"),
        ("year,90-100,100\n2001,3,4", "among ranges"),
        ("year,100-90,110-100\n2001,3,4", "lower edge first"),
        ("year,FreqTypeCode,ClassFrq,Nr\n2001,WGT,90,1\n2001,WGT,100,1", "which is a weight"),
        ("year,length_mm,unit\n2001,900,cm\n2001,910,cm", "both cm and mm"),
    ],
)
def test_what_is_ambiguous_is_refused(run, text, message):
    with pytest.raises(assess.InputError, match=message):
        run(text)


@pytest.mark.parametrize(("unit", "factor"), [("mm", 10), ("m", 0.01), ("in", 1 / 2.54)])
def test_lengths_in_another_unit_are_caught_and_the_advice_is_right(run, unit, factor):
    text = long("year,length,count", lambda size, n: f"2001,{size * factor},{n}")
    try:
        advice = failed(run(text))
    except assess.InputError as error:
        advice = str(error)
    assert f'unit = "{unit}"' in advice
    for result in (run(text, unit=unit), run(text.replace("length", f"Length ({unit})"))):
        assert_allclose(at_age(result), AT_AGE, atol=0.005)
        assert result.tables["fleets"]["tonnes"].sum() == pytest.approx(2.92, abs=0.005)


def test_weights_in_grams(run):
    grams = "year,weight,count\n2001,20000,5\n2001,30000,7"
    with pytest.raises(assess.InputError, match='unit = "g"'):
        run(grams, measure="weight")
    assert run(grams, measure="weight", unit="g").tables["fleets"]["tonnes"].sum() == pytest.approx(0.125 + 0.245)
    assert "divide a by 1000" in failed(run(LAYOUTS["ranges"], {"length_weight": {"a": 0.02, "b": 3}}))


def test_a_few_fish_beyond_the_curve_pass_but_a_few_in_mm_do_not(run):
    assert not failed(run(LAYOUTS["other names"] + "\n2001,220,3"))
    assert "mm or g among the rest" in failed(run(LAYOUTS["other names"] + "\n2001,1100,3"))


def test_a_curve_that_gives_an_age_no_length_is_refused(run, tmp_path):
    curve = {"l_infinity": 200, "k": 0.2, "t0": 2.5}
    with pytest.raises(assess.InputError, match="no length at age 2, because t0 is 2.5"):
        run(LAYOUTS["ranges"], {"growth": curve})
    (tmp_path / "catch.csv").write_text("year,1,2,3+\n2001,9,8,7\n2002,9,8,7")
    (tmp_path / "study.toml").write_text("""
        kind = "vpa"
        model.method = "untuned"
        terminal = { "1-2" = { f = 0.3 } }
        stock = { catch = "catch.csv", natural_mortality = 0.2, maturity = [0, 1, 1] }
    """)
    with pytest.raises(assess.InputError, match="no length at ages 1, 2,"):
        assess.vpa(tmp_path, settings={"stock.weight": {"growth": curve, "a": 1e-5, "b": 3}})


@pytest.mark.parametrize("seed", range(8))
def test_random_fish_give_the_same_ages_in_any_layout(run, seed):
    rng = np.random.default_rng(seed)
    width, first = rng.choice([1, 2, 5]), rng.integers(60, 90)
    counts = rng.poisson(1.0, 20) + (np.arange(20) < 2)
    sizes = first + width * np.arange(20)
    row = ",".join(map(str, counts))
    files = [
        "year,length_mm\n" + "".join(f"2001,{10 * size}\n" for size in rng.permutation(np.repeat(sizes, counts))),
        "year," + ",".join(f"{size}-{size + width}" for size in sizes) + f"\n2001,{row}",
        "year,first class,interval," + ",".join(f"C{k:03}" for k in range(1, 21)) + f"\n2001,{first},{width},{row}",
    ]
    expected = by_hand([(size, size + width, count, 0.5) for size, count in zip(sizes, counts, strict=True)])
    for text in files:
        assert_allclose(at_age(run(text)), expected, atol=1e-9)
