"""A cell as text: its full value, with whatever its format shows that changes its meaning."""

import operator
import re
from collections.abc import Iterable
from functools import lru_cache

from assess.io.ages import written_age
from assess.io.years import written_year

_RAISED = str.maketrans("0123456789()abcdefghijklmnoprstuvwxyz", "⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻ")
_TOKEN = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]|(?i:general)|G/標準|[0#?][0#?,.]*(?:[eE][+-]0+)?|.')
_PLACEHOLDER = re.compile(r"(?i:general)|G/標準|[0#?@]")
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)(-?[0-9]+\.?[0-9]*)\]")
_COMPARE = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "<>": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
_FIXED_PLACES = re.compile(r"[#,]*0\.(0+)")
_BOUNDS = "<>≤≥≦≧"


def with_superscripts(runs: Iterable[tuple[str, bool]]) -> str:
    """Rich text from its runs and whether each is raised, so that 1675 with a raised 1 is not 16751."""
    return "".join(text.lower().translate(_RAISED) if raised else text for text, raised in runs)


def number_shown(value: float, number_format: str) -> str:
    """A number in full, with its format's trailing zeros. A plus, a bound or an era is kept; a unit is not."""
    text = str(value)
    if number_format == "General" or "e" in text:
        return text
    section = _section(value, number_format)
    digits = next(filter(_PLACEHOLDER.match, section), "")
    label = "".join(text if _PLACEHOLDER.match(token) else _literal(token) for token in section).strip()
    if label != text and _says_more(label, value):
        return label
    if fixed := _FIXED_PLACES.match(digits):
        whole, _, places = text.partition(".")
        return f"{whole}.{places.ljust(len(fixed[1]), '0')}"
    return text.zfill(2) if digits == "00" else text


def hides_zero(number_format: str) -> bool:
    """Whether a format shows zero as a dash or as nothing."""
    return not any(token[0] != "?" and _PLACEHOLDER.match(token) for token in _section(0, number_format))


def _says_more(label: str, value: float) -> bool:
    if any(sign in label for sign in _BOUNDS):
        return True
    if not 0 < value < 200 or label.startswith("+"):  # a leading + is a sign
        return False
    _, plus = written_age(label) or (0, False)
    return plus or (written_year(label) or value) != value


def _section(value: float, number_format: str) -> list[str]:
    """The part of a format that applies: the first whose condition holds, or that for the value's sign."""
    sections = _sections(number_format)
    if "[" in number_format and _CONDITION.search(number_format):
        for section in sections:
            condition = next(filter(None, map(_CONDITION.fullmatch, section)), None)
            if not condition or _COMPARE[condition[1]](value, float(condition[2])):
                return section
        return ["General"]
    return sections[2] if value == 0 and len(sections) > 2 else sections[0]


@lru_cache(maxsize=256)
def _sections(number_format: str) -> list[list[str]]:
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(number_format):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    return sections


def _literal(token: str) -> str:
    """What a part of a format prints. Colours, conditions and padding print nothing."""
    return "" if token[0] in "[_*" else token.removeprefix("\\").strip('"')
