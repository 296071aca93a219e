"""What the name and the type code of a quantity file say that it holds."""

import re
from typing import NamedTuple

# The roles that a VPA uses, by their keys under [stock], in the order of an index file from its second name.
USED = {
    "catch": "catch at age",
    "catch_weight": "catch weights",
    "weight": "stock weights",
    "natural_mortality": "natural mortality",
    "maturity": "maturity",
    "f_before_spawning": "share of F before spawning",
    "m_before_spawning": "share of M before spawning",
}
STORED = {"numbers": "stored numbers at age", "fishing_mortality": "stored fishing mortality"}
UNUSED = {
    "totals": "yearly totals are not needed",
    "discards": "discards count only as part of a file of the total catch",
    "landed_share": "the landed share is not needed",
    "starting_f": "starting values of F are not needed",
}
TOTAL_CATCH_CODES = (25, 26)  # with discards; 2 and 3 are of the landings, or of all the catch that is known
CODES = {
    "totals": (1, 21, 24),
    "catch": (2, 25),
    "catch_weight": (3, 26),
    "weight": (4,),
    "natural_mortality": (5,),
    "maturity": (6,),
    "f_before_spawning": (7,),
    "m_before_spawning": (8,),
    "starting_f": (9, 10),
    "discards": (22, 23),
    "fishing_mortality": (11, 12, 27),
    "numbers": (13, 28),
}
WORDS = {
    "totals": "caton laton diston diton landings la ca ct da",
    "catch": "canum lanum catch catch_n catch_numbers landings_n cn ln",
    "catch_weight": "weca weland wela catch_weight catch_weights catch_wt landings_wt cw lw",
    "weight": "west weight stock_weight stock_weights stock_wt sw",
    "natural_mortality": "natmor natmort natural_mortality nm",
    "maturity": "matprop propmat maturity mat mo",
    "f_before_spawning": "fprop propf f_before_spawning pf",
    "m_before_spawning": "mprop propm m_before_spawning pm",
    "discards": "disnum dinum wedis wedi discards dn dw",
    "landed_share": "lf",
    "numbers": "stock_n",
    "fishing_mortality": "harvest",
}
LETTERS = {"m": "natural_mortality", "f": "fishing_mortality", "n": "numbers"}
OF_LANDINGS = {"lanum", "landings_n", "ln", "weland", "wela", "landings_wt", "lw"}
EXTENSION = re.compile(r"\.(txt|dat|low|prn|csv|vpa|asc|in)$")


class Name(NamedTuple):
    role: str
    word: str
    prefix: str  # what stands before the word: the stock's name, if anything
    plain: bool  # nothing follows the word, as `_raw` or `_old` would
    apart: bool  # the word is not merely how a longer one ends


def stem(file_name: str) -> str:
    return re.sub(r"[\s._-]+", "_", EXTENSION.sub("", file_name.lower()))


def role_of_code(code: int | None) -> str | None:
    return next((role for role, codes in CODES.items() if code in codes), None)


def read_name(file_name: str, code: int | None = None) -> Name | None:
    """Of several words, as in `west_cn.dat`: one that stands apart, one that ends the name, one that fits the code."""
    text = stem(file_name)
    found = []
    for role, words in WORDS.items():
        for word in words.split():
            for match in re.finditer(rf"{word}(?![a-z])", text):
                prefix = text[: match.start()]
                found.append(Name(role, word, prefix, match.end() == len(text), not prefix[-1:].isalpha()))
    whole = [name for name in found if not any(_is_inside(name, other) for other in found)]
    if whole:
        return max(whole, key=lambda name: (name.apart, name.plain, name.role == role_of_code(code), len(name.prefix)))
    if text[-1:] in LETTERS and not text[-2:-1].isalpha():
        return Name(LETTERS[text[-1]], text[-1], text[:-1], plain=True, apart=True)
    return None


def _is_inside(name: Name, other: Name) -> bool:
    """As `catch` is in `catch_weight`."""
    start = len(name.prefix) - len(other.prefix)
    return len(name.word) < len(other.word) and 0 <= start <= len(other.word) - len(name.word)
