"""Model formulas. patsy expands `*`, `:` and brackets; nothing in a formula is ever run as code."""

import re
from typing import NamedTuple

from vpa.errors import InputError

CALL = re.compile(r"(numeric|log|sqrt|poly|spline|C)\(\s*(\w+)\s*(?:,\s*(\d+)\s*)?\)")


class Variable(NamedTuple):
    column: str
    function: str = "factor"
    size: int = 1

    def __str__(self) -> str:
        if self.function == "factor":
            return self.column
        return f"{self.function}({self.column}{f', {self.size}' * (self.size > 1)})"


Term = tuple[Variable, ...]
YEAR = Variable("year")


def term_name(term: Term) -> str:
    return ":".join(map(str, term))


def parse_formula(formula: str) -> list[Term]:
    """The terms, with year first and interactions last. A bare name is a factor."""
    from patsy import ModelDesc, PatsyError

    try:
        description = ModelDesc.from_formula(formula)
    except (PatsyError, AssertionError) as error:
        raise InputError(f"The formula {formula!r} cannot be read: {str(error).splitlines()[0]}.") from None
    terms = [tuple(_variable(factor.code) for factor in term.factors) for term in description.rhs_termlist]
    if description.lhs_termlist or (YEAR,) not in terms:
        raise InputError(f"The formula {formula!r} must have `year` as a term, and nothing to the left of a ~.")
    return sorted(filter(None, terms), key=lambda term: (term != (YEAR,), len(term)))


def _variable(code: str) -> Variable:
    if re.fullmatch(r"\w+", code):
        return Variable(code.lower())
    call = CALL.fullmatch(code)
    smallest = {"poly": 1, "spline": 3}.get(call[1]) if call else None
    if not call or (call[3] is None) != (smallest is None) or not (smallest or 1) <= int(call[3] or 1) <= 20:
        raise InputError(
            f"The formula has {code!r}. Use a column's name (a factor), numeric(x), log(x), sqrt(x), "
            "poly(x, 1 to 20) or spline(x, 3 to 20)."
        )
    return Variable(call[2].lower(), "factor" if call[1] == "C" else call[1], int(call[3] or 1))
