"""Ages and plus groups, as people write them."""

import re
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from assess.io.labels import AGE_WORDS, Note, Where, normalise, quote, quote_some, split_brackets
from assess.io.marks import split_mark
from vpa.errors import InputError

MAX_AGE = 200

_UNITS = ["", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix"]
_KANJI = ["", *"一二三四五六七八九"]
_ENGLISH = ["zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"]
_NUMERALS = {
    **{word: age for age, word in enumerate(_ENGLISH)},
    **{"x" * (age // 10) + _UNITS[age % 10]: age for age in range(1, 31)},
    **{"十" * (age // 10) + _KANJI[age % 10]: age for age in range(1, 20)},
    **dict.fromkeys(["当", "當", "当年", "零", "yoy"], 0),
}
_NUMBER = rf"(?P<age>[0-9]{{1,3}}|{'|'.join(sorted(_NUMERALS, key=len, reverse=True))})(?:\.0+)?"
_GROUP = r"(?:group|groupe|grupo|grp|gp|gr|class|classe|clase)"
_MEASURE = r"(?:catch|numbers?|n|weight|wt)\.?(?:at)?\.?"
_NAME = rf"(?:{_MEASURE})?(?:{'|'.join(sorted(AGE_WORDS))})-?{_GROUP}?|{_GROUP}|ag|[ax](?![ivx])"
_UNIT = (
    r"(?:[-.]?(?:[歳才歲岁龄齢齡][魚鱼组組]?|세어?|y(?:ea)?rs?(?:-?olds?)?|"
    rf"yo?|a[ñn]os?|ans?|tahun|thn?|wr|år|года?|лет|{_GROUP})\.?)?"
)
_OLDER = r"over|older|above|up|more|greater|m[aá]s|mayores|plus|mais|lebih|\+"
_PLUS = rf"\+\+?|[-.]?plus|pg?|[-~]|以上|及以上|이상|keatas|(?:\.?(?:and|&|or|y|o|et|ou|e|dan|atau)\.?)?(?:{_OLDER})"
_ABOVE = r">|over|above|olderthan|morethan|m[aá]sde|mayor(?:es)?de|plusde|maisde|lebihdari"
_AGE = re.compile(
    rf"(?:(?P<name>(?:{_NAME})[-.:=]?)|(?P<measure>[cnw]|catch|caa|wt)(?=[0-9]))?"
    rf"(?:(?P<least>≥|≧|⩾|>=|=>|\+)|(?P<above>{_ABOVE}))?(?:{_NAME})??{_NUMBER}{_UNIT}"
    rf"(?:(?P<plus>{_PLUS})|(?:-|~|to|a|à)(?P<last>[0-9]{{1,2}})\+?|(?P<point>\.))?{_UNIT}(?:fish|n|no\.?|numbers?|catch)?"
)
_PLUS_GROUP = re.compile(
    rf"(?:age)?(?:(?:\+|plus)-?{_GROUP}?|{_GROUP}(?:\+|plus)|pg|older|x\.{_GROUP})\.?|プラスグループ|高齢魚?"
)
_SAYS_PLUS = re.compile(r"[+≥≧>]|^[-~][0-9]|plus|over|older|above|more|up$|m[aá]i?s$|atas|lebih|以上|이상|プラス")
_DASHES = str.maketrans(dict.fromkeys("−‐‑‒–—―", "-") | {"〜": "~"})


@lru_cache(maxsize=4096)
def _match(cell: str) -> re.Match[str] | None:
    if len(cell) > 60 or is_plus_group(cell) or re.search(r"\d\s+\d", re.sub(r"\(.*\)", "", cell)):
        return None
    bare, mark = split_mark(cell)
    if mark in ("p", "P"):  # on an age it means plus, not provisional
        bare = cell
    if any(sign.isdigit() and not sign.isdecimal() for sign in bare.partition("(")[0]):
        return None
    text, remark = split_brackets(normalise(bare).translate(_DASHES).rstrip(":"))
    text, _, tail = text.partition(",")
    match = _AGE.fullmatch(text)
    if not match or tail[:1].isdigit():
        return None
    remark = (remark + tail).removeprefix(match["age"])
    if _age(match)[1] or not _SAYS_PLUS.search(remark):
        return match
    return _AGE.fullmatch(text + remark.partition(",")[0])  # 5 (and over), 5 (5-10)


def _age(match: re.Match[str]) -> tuple[int, bool]:
    """R turns the header 10+ into X10. with a point, and more than 4 is 5 and over."""
    age = _NUMERALS[match["age"]] if match["age"] in _NUMERALS else int(match["age"])
    plus = any(match.group("least", "above", "plus", "last")) or all(match.group("name", "point"))
    return age + 1 if match["above"] else age, plus


def written_age(cell: str) -> tuple[int, bool] | None:
    """The age in a label, and whether it is a plus group. 5-10 and N1 are ages only among others."""
    match = _match(cell)
    if (
        not match or match["last"] or match["measure"] or match[0] == "x"
    ):  # X is also R's name for a column that has none
        return None
    age, plus = _age(match)
    return (age, plus) if age <= MAX_AGE else None


def is_plus_group(cell: str) -> bool:
    """Whether a label names the plus group without its age, as `+gp` does."""
    text, _ = split_brackets(normalise(split_mark(cell)[0][:100]).rstrip(":"))
    return bool(_PLUS_GROUP.fullmatch(text))


def is_age(cell: str) -> bool:
    """Whether a label could be one of a run of ages."""
    match = _match(cell)
    if not match:
        return is_plus_group(cell)
    age, _ = _age(match)
    return age <= MAX_AGE and (not match["last"] or int(match["last"]) > age)


def parse_ages(
    cells: Sequence[str], where: Where, note: Note | None = None, *, context: str = ""
) -> tuple[NDArray[np.int64], bool]:
    """Ages from labels, and whether the oldest is a plus group, which `context`, a title or notes, may say."""
    labels = list(dict.fromkeys(cells))
    single = {age for age, plus in filter(None, map(written_age, labels)) if not plus}
    written = {}
    for cell in labels:
        if (age := _among(cell, single)) is None:
            raise InputError(
                f"{where(cells.index(cell))}: found {quote(cell)} where an age should be. "
                f"Write a whole age from 0 to {MAX_AGE}, such as 3 or 10+, or remove what is not data."
            )
        written[cell] = age
    oldest = max((age for age, _ in written.values()), default=0)
    for cell, (years_old, plus) in written.items():
        if plus and years_old < oldest:
            raise InputError(
                f"{where(cells.index(cell))}: {quote(cell)} is a plus group, but the ages go on to {oldest}. "
                "Only the oldest age can be a plus group. Drop the + if this is a single age, delete this group "
                "if it is the sum of the ages that it covers, or else pool the older ages into it."
            )
        if note and plus and not re.search(rf"(?<!\d){years_old}\s*\+", cell):
            note(f"{quote(cell)} was read as the plus group {years_old}+.")
    marked = [cell for cell in labels if split_mark(cell)[1] not in ("", "p", "P")]
    if note and marked:
        note(f"Footnote marks on ages were passed over: {quote_some(marked)}.")
    ages = np.array([written[cell][0] for cell in cells], dtype=np.int64)
    if any(plus for _, plus in written.values()):
        return ages, True
    said = _calls_plus_group(context, oldest)
    if note and said:
        note(f"Age {oldest} was read as a plus group, since the table says {quote(said)}.")
    return ages, bool(said)


def _calls_plus_group(context: str, age: int) -> str:
    """The words in which a title or a note makes this age a plus group, if it does."""
    older = r"(?:and|&|or)\s(?:over|older|above)|以上|이상|[yo] más|et plus|(?:e|ou) mais|ke atas"
    phrases = [
        rf"(?<![0-9.]){age}(?:\+(?!\s?[0-9])|\s?(?:years?|[歳才歲龄세]|años|ans|anos|tahun)?\s?(?:{older}))",
        rf"(?:age {age}|(?:last|oldest) age(?: group| class)?) (?:is (?:a|the) plus.?group|includes (?:all )?older)",
        r"[*†¹)]\s?(?:plus.?group|includ\w+ (?:all )?older)",
    ]
    found = re.search("|".join(phrases), context, re.IGNORECASE)
    return found[0] if found else ""


def _among(cell: str, single: set[int]) -> tuple[int, bool] | None:
    """The age of a label beside these single ages, which settle `+gp`, `X`, `5-10` and `>5`."""
    match = _match(cell)
    after_oldest = max(single) + 1 if single else None
    if not is_age(cell):
        return None
    if not match:
        return None if after_oldest is None else (after_oldest, True)
    age, plus = _age(match)
    if match["last"] and age != after_oldest:
        return None
    if match[0] == "x" and not single & {9, 11}:
        return None
    if match["above"] and age - 1 == after_oldest:  # after 4, >5 is written for ≥5
        return age - 1, True
    return age, plus
