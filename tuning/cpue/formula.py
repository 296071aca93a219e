"""Model formulas in the notation of Wilkinson and Rogers (1973), as R writes it. Nothing in one is ever run as code."""

import re
from collections import deque
from typing import NamedTuple

from vpa.errors import InputError

MOST_TERMS = 500
SIZES = {"poly": range(1, 21), "spline": range(3, 21)}
UNSIZED = {"numeric": "numeric", "log": "log", "sqrt": "sqrt", "C": "factor", "factor": "factor", "as.factor": "factor"}
BARE_NAME = r"[^-+*/:^|~(),`]+"
SIGNS = {"+", "-", "*", "/", ":", "**", "^", "|", "~", "(", ")", ",", "`"}
TOKEN = re.compile(rf"`[^`]*`|\*\*|{BARE_NAME}|.")
END = ""
QUOTING = "Put a column's name in backquotes if it holds brackets or signs: `depth (m)`."


class Variable(NamedTuple):
    column: str
    function: str = "factor"
    size: int = 1
    random: bool = False  # whether it is a factor of a random intercept

    def __str__(self) -> str:
        name = self.column
        if name.isdecimal() or not re.fullmatch(BARE_NAME, name):
            name = f"`{name}`"
        if self.function == "factor":
            return name
        if self.function in SIZES:
            return f"{self.function}({name}, {self.size})"
        return f"{self.function}({name})"


Term = tuple[Variable, ...]
YEAR = Variable("year")


def is_random(term: Term) -> bool:
    return any(variable.random for variable in term)


def split_random(terms: list[Term]) -> tuple[list[Term], list[Term]]:
    """The fixed terms, and the random intercepts."""
    return [term for term in terms if not is_random(term)], [term for term in terms if is_random(term)]


def term_name(term: Term) -> str:
    name = ":".join(map(str, term))
    return f"(1|{name})" if is_random(term) else name


def parse_formula(formula: str) -> list[Term]:
    """The terms: year, other main effects, interactions, then random intercepts. A bare name is a factor."""
    try:
        terms = _Parser(formula).whole()
    except RecursionError:
        raise InputError("The formula cannot be read: its brackets are nested too deeply.") from None
    if (YEAR,) not in terms:
        raise InputError(f"The formula {formula!r} must have `year` as a term, and nothing to the left of a ~.")
    _refuse_fixed_and_random(*split_random(terms))
    return sorted(terms, key=lambda term: (is_random(term), term != (YEAR,), len(term)))


def split_terms(text: str) -> list[str]:
    """A list of terms, cut at the ends of lines and at the commas that are outside brackets and backquotes."""
    terms = [""]
    depth = 0
    for piece in re.findall(r"`[^`]*`|.|\n", text):
        if piece == "(":
            depth += 1
        elif piece == ")":
            depth -= 1
        if piece == "\n" or (piece == "," and depth == 0):
            terms.append("")
        else:
            terms[-1] += piece
    return terms


def _refuse_fixed_and_random(fixed: list[Term], random: list[Term]) -> None:
    for intercept in random:
        factors = {Variable(variable.column) for variable in intercept}
        for term in fixed:
            if factors <= set(term) and all(variable.function == "factor" for variable in term):
                raise InputError(
                    f"The formula has both {term_name(term)} and {term_name(intercept)}. The fixed term leaves "
                    f"the random one nothing to explain, so drop {term_name(intercept)}."
                )


class _Parser:
    """One method for each rank of operator, from the loosest to the tightest. Each returns a list of terms."""

    def __init__(self, formula: str) -> None:
        self.formula = formula
        self.tokens = deque(token.strip() for token in TOKEN.findall(formula) if token.strip())

    def whole(self) -> list[Term]:
        self.takes("~")
        if "~" in self.tokens:
            raise self.refusal("it must have nothing to the left of a ~, since the response is always the catch rate.")
        terms = self.sum()
        self.expect(END)
        return terms

    def sum(self) -> list[Term]:
        terms = [] if self.peek() in ("+", "-") else self.product()
        while self.peek() in ("+", "-"):
            sign = self.take()
            others = self.product()
            terms = self.distinct(terms + others) if sign == "+" else self.without(terms, others)
        return terms

    def product(self) -> list[Term]:
        terms = self.interaction()
        while self.peek() in ("*", "/"):
            sign = self.take()
            others = self.interaction()
            if sign == "*":
                terms = self.distinct(terms + others + self.crossed(terms, others))
            else:
                all_together = tuple(dict.fromkeys(variable for term in terms for variable in term))
                terms = self.distinct(terms + self.crossed([all_together], others))
        return terms

    def interaction(self) -> list[Term]:
        terms = self.power()
        while self.takes(":"):
            terms = self.crossed(terms, self.power())
        return terms

    def power(self) -> list[Term]:
        base = self.atom()
        if not (self.takes("**") or self.takes("^")):
            return base
        order = self.whole_number()
        if len(base) == 1:
            raise self.refusal("a power crosses the terms of a sum. For a curve in x, write poly(x, 2).")
        terms = base
        for _ in range(min(order, len(base)) - 1):
            terms = self.distinct(terms + self.crossed(base, terms))
        return terms

    def atom(self) -> list[Term]:
        if self.takes("("):
            is_intercept = self.peek() == "1"
            terms = self.sum()
            if self.takes("|"):
                if terms or not is_intercept:
                    raise self.refusal("only an intercept can be random, as in (1|vessel).")
                terms = self.as_random(self.sum())
            self.expect(")")
            return terms
        if self.takes("0") or self.takes("1") or self.takes_minus_one():
            return []  # the years stand in for an intercept, whether or not one is asked for
        if len(self.tokens) > 1 and self.tokens[1] == "(":
            return self.call()
        return [(Variable(self.column()),)]

    def call(self) -> list[Term]:
        function = self.take()
        self.expect("(")
        if function == "random":
            terms = self.as_random(self.sum())
        elif function in UNSIZED:
            terms = [(Variable(self.column(), UNSIZED[function]),)]
        elif function in SIZES:
            terms = [(self.curve(function),)]
        elif function == "offset":
            raise self.refusal("it needs no offset, since every family allows for effort already. Leave it out.")
        else:
            raise self.unknown_call(function)
        self.expect(")")
        return terms

    def curve(self, function: str) -> Variable:
        column = self.column()
        size = self.whole_number() if self.takes(",") else 0
        if size not in SIZES[function]:
            raise self.unknown_call(function)
        return Variable(column, function, size)

    def column(self) -> str:
        token = self.take()
        name = " ".join(token.strip("`").split()).lower()
        if token in SIGNS or token.isdecimal() or not name:
            raise self.misplaced(token, "a column's name")
        return name

    def whole_number(self) -> int:
        token = self.take()
        if not re.fullmatch(r"[1-9][0-9]{0,8}", token):
            raise self.misplaced(token, "a positive whole number")
        return int(token)

    def as_random(self, terms: list[Term]) -> list[Term]:
        if not terms or any(variable.function != "factor" for term in terms for variable in term):
            raise self.refusal("a random intercept is for the levels of factors, as in (1|vessel) or (1|lat5:lon5).")
        return [tuple(variable._replace(random=True) for variable in term) for term in terms]

    def crossed(self, left: list[Term], right: list[Term]) -> list[Term]:
        if not (any(left) and right):
            raise self.refusal("0 and 1 cannot be part of an interaction.")
        if any(map(is_random, left + right)):
            raise self.refusal("a random intercept cannot be crossed with a term. Write (1|year:vessel), for example.")
        if len(left) * len(right) > 10 * MOST_TERMS:  # many of the pairs may prove to be the same term
            raise self.too_many()
        return self.distinct([tuple(dict.fromkeys(first + second)) for first in left for second in right])

    def distinct(self, terms: list[Term]) -> list[Term]:
        """Each term once, as first written: a:b is b:a."""
        first_written: dict[frozenset[Variable], Term] = {}
        for term in terms:
            first_written.setdefault(frozenset(term), term)
        if len(first_written) > MOST_TERMS:
            raise self.too_many()
        return list(first_written.values())

    def without(self, terms: list[Term], removed: list[Term]) -> list[Term]:
        unwanted = set(map(frozenset, removed))
        kept = [term for term in terms if frozenset(term) not in unwanted]
        if removed and kept == terms and re.search(r"\w-\w", re.sub(r"`[^`]*`", " ", self.formula)):
            # Otherwise a column called area-code would be read as area.
            raise self.refusal(f"it takes away {term_name(removed[0])}, which is not among its terms. {QUOTING}")
        return kept

    def peek(self) -> str:
        return self.tokens[0] if self.tokens else END

    def take(self) -> str:
        return self.tokens.popleft() if self.tokens else END

    def takes(self, token: str) -> bool:
        """Whether `token` comes next, in which case it is used up."""
        found = self.peek() == token
        if found:
            self.take()
        return found

    def takes_minus_one(self) -> bool:
        found = self.takes("-")
        if found:
            self.expect("1")
        return found

    def expect(self, token: str) -> None:
        if not self.takes(token):
            raise self.misplaced(self.peek(), repr(token) if token else "a + or the end")

    def refusal(self, reason: str) -> InputError:
        return InputError(f"The formula {self.formula!r} cannot be used: {reason}")

    def misplaced(self, token: str, wanted: str) -> InputError:
        if token == END:
            return self.refusal(f"it ends where {wanted} should come.")
        if token == "|":
            return self.refusal("a random intercept is written with its brackets and one bar, as in (1|vessel).")
        return self.refusal(f"it has {token!r} where {wanted} should come. {QUOTING}")

    def unknown_call(self, function: str) -> InputError:
        return self.refusal(
            f"it has {function}(...). Use a column's name (a factor), numeric(x), log(x), sqrt(x), "
            f"poly(x, 1 to 20), spline(x, 3 to 20) or (1|x). {QUOTING}"
        )

    def too_many(self) -> InputError:
        return self.refusal(f"it expands to over {MOST_TERMS} terms. Name the interactions that matter, as year:area.")
