import string

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from patsy import ModelDesc

from tuning.cpue.formula import YEAR, Variable, parse_formula, split_random, split_terms, term_name
from vpa.errors import InputError

QUICK = settings(max_examples=150, derandomize=True, deadline=None)


def names(formula):
    return [term_name(term) for term in parse_formula(formula)]


def joined(parts):
    operations = st.builds("{} {} {}".format, parts, st.sampled_from("+*:/"), parts)
    return operations | operations.map("({})".format) | st.builds("(({} + f + g)**2 - a:f)".format, parts)


@QUICK
@given(st.recursive(st.sampled_from("abcde"), joined, max_leaves=6))
def test_terms_expand_as_in_patsy(expression):
    formula = f"year + {expression}"
    terms = ModelDesc.from_formula(formula).rhs_termlist
    expected = sorted((term for term in terms if term.factors), key=lambda term: len(term.factors))
    assert names(formula) == [term.name() for term in expected]


@pytest.mark.parametrize("formula", ["~ year + a", "0 + year + a", "year + a - 1", "-1 + a + Year", "year + -1 + C(a)"])
def test_an_intercept_changes_nothing(formula):
    assert names(formula) == ["year", "a"]


def test_random_intercepts_come_last():
    terms = parse_formula("(1 | Vessel) + random(lat5:lon5) + area * year + (1|fleet/trip) + random(vessel)")
    fixed, random = split_random(terms)
    assert terms == fixed + random
    assert list(map(term_name, fixed)) == ["year", "area", "area:year"]
    assert list(map(term_name, random)) == ["(1|vessel)", "(1|fleet)", "(1|lat5:lon5)", "(1|fleet:trip)"]


@pytest.mark.parametrize(
    ("written", "variable"),
    [
        ("Vessel  ID", Variable("vessel id")),
        ("as.factor(set.type)", Variable("set.type")),
        ("海区", Variable("海区")),
        ("5° square", Variable("5° square")),
        ("log(Température)", Variable("température", "log")),
        ("spline(`Depth (m)`, 4)", Variable("depth (m)", "spline", 4)),
        ("`hooks/basket`", Variable("hooks/basket")),
        ("`1`", Variable("1")),
        ("class", Variable("class")),
    ],
)
def test_columns_are_named_as_files_name_them(written, variable):
    assert parse_formula(f"year + {written}") == [(YEAR,), (variable,)]
    assert parse_formula(f"year + {variable}") == [(YEAR,), (variable,)]


def test_a_list_of_terms_is_not_cut_inside_brackets_or_backquotes():
    assert split_terms("year,poly(x, 2)\n`a, (b`,c") == ["year", "poly(x, 2)", "`a, (b`", "c"]


@pytest.mark.parametrize(
    "terms",
    [
        "*".join(string.ascii_letters),
        ":".join(f"(a{number} + b{number})" for number in range(60)),
        "({})**999999".format("+".join(string.ascii_lowercase)),
        "({})^9".format("+".join(f"x{number}" for number in range(400))),
    ],
    ids=["star", "colon", "power", "caret"],
)
def test_too_many_terms_are_refused_before_they_are_expanded(terms):
    with pytest.raises(InputError, match="over 500 terms"):
        parse_formula(f"year + {terms}")


@pytest.mark.parametrize(
    ("terms", "advice"),
    [
        ("(depth|vessel)", "only an intercept"),
        ("(1 + depth|vessel)", "only an intercept"),
        ("(0|vessel)", "only an intercept"),
        ("1|vessel", "with its brackets"),
        ("(1|log(depth))", "levels of factors"),
        ("area * (1|vessel)", "cannot be crossed"),
        ("vessel + (1|vessel)", "nothing to explain"),
        ("(1|year)", "nothing to explain"),
        ("area-code", "backquotes"),
        ("depth (m)", "backquotes"),
        ("depth^2", "poly"),
        ("offset(log(hooks))", "needs no offset"),
        ("__import__('os').getcwd()", "Use a column's name"),
        ("area:1", "interaction"),
        ("`area", "where a column's name"),
        pytest.param("(" * 5000, "nested too deeply", id="brackets"),
    ],
)
def test_a_refusal_says_what_to_write(terms, advice):
    with pytest.raises(InputError, match=advice):
        parse_formula(f"year + {terms}")


@QUICK
@given(st.lists(st.sampled_from([*"+-*/:^|~(),`012ab \n", "**", "log(", "poly(", "(1|", "random("]), max_size=8))
def test_any_text_is_refused_or_reads_back_as_itself(pieces):
    try:
        terms = parse_formula("year + " + "".join(pieces))
    except InputError as error:
        assert "formula" in str(error)
    else:
        assert parse_formula(" + ".join(map(term_name, terms))) == terms
