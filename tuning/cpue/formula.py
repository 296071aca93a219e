"""Model formulas. patsy expands `*`, `:` and brackets; nothing in a formula is ever run as code."""

import re
from typing import NamedTuple

from vpa.errors import InputError

CALL = re.compile(r"(numeric|log|sqrt|poly|spline|C)\(\s*(\w+)\s*(?:,\s*(\d+)\s*)?\)")
SIZES = {"poly": range(1, 21), "spline": range(3, 21)}  # the other functions take no size


class Variable(NamedTuple):
    column: str
    function: str = "factor"
    size: int = 1

    def __str__(self) -> str:
        if self.function == "factor":
            return self.column
        if self.size > 1:
            return f"{self.function}({self.column}, {self.size})"
        return f"{self.function}({self.column})"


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
    if call:
        function, column, size = call.groups()
        if size is None and function not in SIZES:
            return Variable(column.lower(), "factor" if function == "C" else function)
        if size is not None and int(size) in SIZES.get(function, ()):
            return Variable(column.lower(), function, int(size))
    raise InputError(
        f"The formula has {code!r}. Use a column's name (a factor), numeric(x), log(x), sqrt(x), "
        "poly(x, 1 to 20) or spline(x, 3 to 20)."
    )
