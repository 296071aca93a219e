"""Ages and plus groups in their many spellings."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from assess.io.ages import is_age, parse_ages, written_age
from vpa.errors import InputError

SINGLE = (  # noqa: SIM905
    "{}|{}.0|X{}|A{}|Age {}|age_{}|Age-{}|Age.{}|AGE {} (fish)|Age {} ('000)|Age {} [t]|Age {}, fish|{} yr|{} years|"
    "{}-year-olds|{}-group|{} gp|Age group {}|catch_age_{}|{}歳|{}才魚|{}세|{}龄|{}歲|Edad {}|{} años|Âge {}|{} ans|"
    "Idade {}|{} anos|Umur {}|{} tahun|{}*|{}¹|{} (a)|Age {} (x 1 000)|{}歳（千尾）|Age\n{}|Age {} fish|Age {} (10³)|"
    "Age {} (×10³ fish)|age{}_n"
).split("|")
PLUS = (  # noqa: SIM905
    "{}+|{} +|{}＋|{}⁺|+{}|≥{}|≧{}|>={}|>= {}|Age ≥{}|{} and over|Age {} and older|Ages {} & up|{} & older|{} or more|"
    "{}plus|{}-plus|{}_plus|{}P|{}p|{}+gp|{}+ group|{} plus group|{}+ yrs|{} years and over|X{}.|X{}.and.over|{}歳以上|"
    "{}+歳|{}歳+|{}歳～|{}세 이상|{}龄及以上|{}歲以上|{} y más|{} años o más|{} ans et plus|{} e mais|{} tahun ke atas|"
    "{}+ (fish)|{} (plus group)|{}(+)|{} (and over)|{}+*|{}+a|{}+¹|Age {} (+ group, fish)|{} & +|"
    "{}, and over|{} (y más)|{0} ({0}+)"
).split("|")


def parse(cells):
    notes = []
    ages, plus = parse_ages(cells, lambda i: f"cell {i}", notes.append)
    return ages.tolist(), plus, notes


@pytest.mark.parametrize("style", SINGLE)
def test_single_ages(style):
    assert [written_age(style.format(age)) for age in (0, 3, 12)] == [(0, False), (3, False), (12, False)]


@pytest.mark.parametrize("style", PLUS)
def test_plus_groups(style):
    assert [written_age(style.format(age)) for age in (5, 10)] == [(5, True), (10, True)]


@pytest.mark.parametrize(
    "last",
    [
        ">4",
        "over 4",
        "más de 4",
        ">5",
        "+gp",
        "Plus group",
        "+",
        "older",
        "5-10",
        "5 (5-10)",
        "X.gp",
        "5–15+",
        "V+",
        "五歳以上",
    ],
)
def test_other_ages_settle_a_plus_group_with_a_note(last):
    ages, plus, notes = parse(["3", "4", last])
    assert (ages, plus) == ([3, 4, 5], True)
    assert notes == [f"{last!r} was read as the plus group 5+."]


@pytest.mark.parametrize(
    ("context", "plus"),
    [
        ("* Ages 5 and older.", True),
        ("Catch at ages 4-5+", True),
        ("Age 5 is a plus group", True),
        ("* Includes older fish", True),
        ("注: 5歳以上を含む", True),
        ("Ages 15 and older are left out", False),
        ("There is no plus group", False),
        ("Areas 5+6", False),
    ],
)
def test_a_note_may_make_the_oldest_age_a_plus_group(context, plus):
    notes = []
    assert parse_ages(["4", "5"], str, notes.append, context=context)[1] == plus
    assert bool(notes) == plus


def test_numerals():
    assert parse(["VIII", "Ⅸ", "X", "XI+"])[:2] == ([8, 9, 10, 11], True)
    assert parse(["当歳", "一歳", "II"])[:2] == ([0, 1, 2], False)
    assert parse(["One", "AG 2", "3 wr", "4 år"])[:2] == ([1, 2, 3, 4], False)
    assert parse(["N1", "N2+"])[:2] == ([1, 2], True)
    assert parse(["9 :", "10+:"])[:2] == ([9, 10], True)
    assert written_age("X") is written_age("N1") is None


@pytest.mark.parametrize(
    "cell",
    [
        "",
        "1.5",
        "1 2",
        "-1",
        "≤1",
        "<2",
        "1984",
        "201",
        "l",
        "O",
        "10-5",
        "V1",
        "CV",
        "CI",
        "stage1",
        "age",
        "A",
        "1e1",
        "10²",
        "1,5",
    ],
)
def test_what_is_not_an_age(cell):
    assert not is_age(cell)


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["0-1", "2", "3"], "cell 0: found '0-1'"),
        (["1", "2", "1-2"], "cell 2: found '1-2'"),
        (["1", "2-3", "4"], "cell 1: found '2-3'"),
        (["+gp"], "cell 0: found"),
        (["1", "2", "X"], "cell 2: found 'X'"),
        (["1", "≥2", "3"], "cell 1: '≥2' is a plus group, but the ages go on to 3"),
    ],
)
def test_refusals(cells, message):
    with pytest.raises(InputError, match=message):
        parse(cells)


@settings(derandomize=True, deadline=None)
@given(first=st.integers(0, 5), styles=st.lists(st.sampled_from(SINGLE), max_size=20), plus=st.sampled_from(PLUS))
def test_any_mixture_of_spellings_gives_the_run(first, styles, plus):
    cells = [style.format(age) for age, style in enumerate([*styles, plus], start=first)]
    assert parse(cells)[:2] == (list(range(first, first + len(cells))), True)
