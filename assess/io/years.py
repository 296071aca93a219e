"""Years as people write them: in full, with two digits, in an era, or as a season."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import lru_cache
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from assess.io.labels import Note, Where, normalise, quote, quote_some, split_brackets
from assess.io.marks import split_mark
from vpa.errors import InputError

FIRST_YEAR, LAST_YEAR = 1500, 2499
LAST_PROJECTED = 2049  # where years may lie ahead, two digits stand for 1950 to 2049
NEAR = 10  # a short year carries on from the one before it if they are at most this far apart


@dataclass(frozen=True)
class Era:
    name: str
    before: int  # the year before its first
    length: int
    words: str
    letter: str


MINGUO = Era("Minguo", 1911, 150, "(?:中[華华])?民[國国]|minguo|roc", "民")
JAPANESE = (
    Era("Meiji", 1867, 45, "明治|meiji", "m明"),
    Era("Taishō", 1911, 15, "大正|taish(?:ou?|[ōô])", "t大"),
    Era("Shōwa", 1925, 64, "昭和|s[hy](?:ou?|[ōô])wa", "s昭"),
    Era("Heisei", 1988, 31, "平成|heisei", "h平"),
    Era("Reiwa", 2018, 31, "令和|reiwa", "r令"),
)
ERAS = (*JAPANESE, MINGUO)


@dataclass(frozen=True)
class _Label:
    """One year as written. `number` is the year itself, its last two digits, or its place in an era."""

    number: int
    era: Era | None = None
    habit: str = ""  # a key of _HABITS
    marked: bool = False

    @property
    def year(self) -> int | None:
        """The year, where the label alone settles it."""
        if self.era:
            return self.era.before + self.number
        return self.number if self.number >= FIRST_YEAR else None


_HABITS = {"season": "Each season was given its first year", "date": "Dates were read as their years"}
_ERA = "|".join(f"{era.words}|[{era.letter}]" for era in ERAS)
_WORD = r"x|y|year|yr\.?|fy|season|año|ano|année|tahun|西暦"
# R turns the headers 1970 and 1984/85 into X1970 and X1984.85.
_YEAR = re.compile(
    rf"(?:{_WORD})?(?:(?P<era>{_ERA})[-.]?)?'?(?P<first>[0-9]{{1,4}})(?:\.0*)?"
    r"(?:年?[-/~]'?(?P<second>[0-9]{1,4}))?(?:年度?|年?漁期|년도?|season|fy)?"
)
_R_SEASON = re.compile(r"(?<=^x[0-9]{4})\.(?=[0-9]*[1-9])")
_DATE = re.compile(r"([0-9]{4})[-/]([0-9]{1,2})[-/]([0-9]{1,2})(?:t?00:00:00)?")
_FIRST_OR_LAST_DAY = re.compile(r"(?:0?1[-/.]0?1|31[-/.]12|12[-/.]31)[-/.]([0-9]{4})")
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_SEASONS_AS_MONTHS = {f"{month}-{year:02}": 2000 + year for year, month in enumerate(_MONTHS)}  # 2001/02 is Feb-01
_SPELLINGS = str.maketrans(dict.fromkeys("−‐‑‒–—―", "-") | dict.fromkeys("’‘`", "'") | {"〜": "~", "元": "1"})
_KANJI_DIGITS = str.maketrans("〇一二三四五六七八九", "0123456789")
_JAPANESE_SCRIPT = re.compile("[\u3040-\u30ff\u4e00-\u9fff]")


def written_year(cell: str) -> int | None:
    """The year in a label, before any century is added."""
    label = _label(cell)
    return label.year or label.number if label else None


def is_full_year(cell: str) -> bool:
    """Whether a label can only be a year. S1 and M10 may as well name a series or a mortality."""
    label = _label(cell)
    return bool(label and label.year and not re.fullmatch(r"[shr][0-9]|[mt][0-9]+", normalise(cell)))


def latest_year_ending(digits: int, latest: int) -> int:
    """The last year up to `latest` that ends in these two digits."""
    return latest - (latest - digits) % 100


def parse_years(
    cells: Sequence[str], where: Where, note: Note | None = None, *, context: str = "", future: bool = False
) -> NDArray[np.int64]:
    """Four-digit years from labels in the file's order.

    `context` is the table's title, corner and notes, which may name an era or the century.
    Short years lie in the past, unless `future` allows a projection, which starts about now.
    """
    labels = {}
    for cell in dict.fromkeys(cells):
        if (label := _label(cell)) is None:
            raise InputError(f"{where(cells.index(cell))}: found {quote(cell)} where a year should be. {_remedy(cell)}")
        labels[cell] = label
    latest = date.today().year
    if future and any(latest - NEAR <= 2000 + label.number <= latest + 3 or label.era for label in labels.values()):
        latest = LAST_PROJECTED
    full = {cell: label.year for cell, label in labels.items() if label.year}
    if len(full) == len(labels):
        found = np.array([full[cell] for cell in cells], dtype=np.int64)
    else:
        found = _complete(cells, labels, where, _about_years(context), latest)
    if note:
        for sentence in _assumed(cells, labels, found):
            note(sentence)
    return found


@lru_cache(maxsize=4096)
def _label(cell: str) -> _Label | None:
    bare, mark = split_mark(cell)
    if (
        len(bare) > 60
        or re.search(r"\d\s+\d\d?$", bare)
        or any(sign.isdigit() and not sign.isdecimal() for sign in bare)
    ):
        return None
    text = _in_digits(normalise(bare).translate(_SPELLINGS).rstrip(":"))
    if year := _year_of_date(text):
        return _Label(year, habit="date")
    outside, inside = split_brackets(text)
    label = _plain_label(outside or inside)
    if label is None:
        return None
    twin = _plain_label(inside) if outside else None
    if twin and twin.year:  # 昭和59 (1984)
        agrees = twin.year == label.year if label.year else label.number in _short_forms(twin.year)
        return replace(twin, habit=label.habit or twin.habit) if agrees else None
    return replace(label, marked=bool(mark or inside))


def _short_forms(year: int) -> list[int]:
    return [year % 100, *(year - era.before for era in ERAS)]


def _in_digits(text: str) -> str:
    """Kanji numerals as digits: 五十九 is 59, 六十 is 60 and 十二 is 12."""

    def tens_and_units(match: re.Match[str]) -> str:
        return (match[1] or "1") + (match[2] or "0")

    return re.sub(r"([1-9])?十([1-9])?", tens_and_units, text.translate(_KANJI_DIGITS))


def _plain_label(text: str) -> _Label | None:
    match = _YEAR.fullmatch(_R_SEASON.sub("/", text))
    if not match:
        return None
    number = int(match["first"])
    era = next((era for era in ERAS if re.fullmatch(f"{era.words}|[{era.letter}]", match["era"] or "")), None)
    if era and not 1 <= number <= era.length:
        return None
    if number > MINGUO.length and not FIRST_YEAR <= number <= LAST_YEAR:
        return None
    if not (second := match["second"]):
        return _Label(number, era)
    follows = f"{number + 1:04}".endswith(second) and (era or len(match["first"]) > 1)
    return _Label(number, era, "season") if follows else None


def _year_of_date(text: str) -> int | None:
    """The year of a date that stands for a whole year, or that a spreadsheet made of a season such as 2001/02."""
    if match := _DATE.fullmatch(text):
        year, month, day = map(int, match.groups())
        whole_year = (month, day) in ((1, 1), (12, 31), (year - 1999, 1))
    elif match := _FIRST_OR_LAST_DAY.fullmatch(text):
        year = int(match[1])
        whole_year = True
    else:
        return _SEASONS_AS_MONTHS.get(text)
    return year if whole_year and FIRST_YEAR <= year <= LAST_YEAR else None


def _remedy(cell: str) -> str:
    text = normalise(cell).translate(_SPELLINGS)
    if _DATE.fullmatch(text):
        return "A spreadsheet may have made this date of a year or a season. Write a year such as 1990, as a number."
    if re.fullmatch(r"[0-9]{4}[-/~][0-9]{2,4}", text):
        return "It is not one year or one season, such as 1984/85. Give each year apart, or remove what is not data."
    return "Write a year such as 1990, or remove what is not data."


def _complete(
    cells: Sequence[str], labels: dict[str, _Label], where: Where, context: str, latest: int
) -> NDArray[np.int64]:
    """Give each short year its century or its era."""

    def unclear(cell: str, doubt: str) -> InputError:
        return InputError(
            f"{where(cells.index(cell))}: {doubt} of the year {quote(cell)} is unclear. Write years with four digits, "
            "or put the era before the first of them, as in S56, H2 or Minguo 73."
        )

    short = {cell: label.number for cell, label in labels.items() if not label.year}
    eras = _eras(labels, context)
    if eras:
        years = _in_eras(cells, labels, eras, latest)
        if len(years) < len(cells):
            names = " or ".join(era.name for era in eras)
            raise unclear(cells[len(years)], f"the era, perhaps {names},")
        return np.array(years, dtype=np.int64)
    first = next(iter(labels))
    start = _first_year(list(labels.values()), context, latest)
    if len(short) == len(labels) and not start and _may_be_in_era(short, context):
        raise unclear(first, "the era, if any,")
    known = _in_centuries(labels, start, latest)
    anchored = start or len(short) < len(labels) or 99 in short.values()
    for cell, number in short.items():
        # A spreadsheet turns 99, 00, 01 into 99, 0, 1; on their own 1, 2, 3 are more likely a count.
        lone_digit = not anchored and not re.search(r"\d\d", cell)
        torn = any(0 < other - number <= NEAR and known[cell] - known[each] > 50 for each, other in short.items())
        if lone_digit or torn or number >= 100:
            raise unclear(cell, "the century")
    return np.array([known[cell] for cell in cells], dtype=np.int64)


def _about_years(context: str) -> str:
    """A table's title and notes in lower case, without the country and the ships that are named like eras."""
    text = unicodedata.normalize("NFKC", context).casefold()
    return re.sub(r"(?:(?<!year \()roc|中[華华]民[國国])(?!\s?(?:[0-9年]|year|era))|\b\w+ maru|\w\w丸", " ", text)


def _stated_years(context: str) -> list[int]:
    return [int(year) for year in re.findall(r"(?<![0-9])(?:1[89]|20)[0-9]{2}(?![0-9])", context)]


def _first_year(labels: list[_Label], context: str, latest: int) -> int | None:
    """The first year, where a later label in full or a year in the title shows its century."""
    ends = (labels[0].number, labels[-1].number)
    anchors = [label.year for label in labels if label.year]
    for anchor in anchors or [year for year in _stated_years(context) if year % 100 in ends]:
        year = _nearest(labels[0].number, anchor)
        if abs(year - anchor) <= len(labels) and year <= max(latest, anchor):
            return year
    return None


def _nearest(digits: int, year: int) -> int:
    return latest_year_ending(digits, year + 49)


def _mentions(context: str) -> list[tuple[Era, int | None]]:
    """The eras that a title or note names, each with the number that follows it. A letter needs a span: S56-63."""
    found = []
    for era in ERAS:
        letter = rf"(?<!table )[{era.letter}]\.?(?=[0-9]{{1,2}}年?\s?[-–~〜]\s?[shr]?\.?[0-9])"
        for number in re.findall(rf"(?<![a-z])(?:(?:{era.words})(?![a-z])|{letter}) ?([0-9]*|元)(?!元)", context):
            found.append((era, int(number.translate(_SPELLINGS)[:4]) if number else None))
    return found


def _eras(labels: dict[str, _Label], context: str) -> list[Era]:
    """The eras that the short years may be in: those of other labels, or else those that the context gives them."""
    eras = [label.era for label in labels.values() if label.era]
    if not any(label.year for label in labels.values()):
        # An era with some other year is the date of a source, which says nothing of the table.
        numbers = {None, *(label.number for label in labels.values())}
        eras = [era for era, number in _mentions(context) if number in numbers]
    return list(dict.fromkeys(eras))


def _may_be_in_era(short: dict[str, int], context: str) -> bool:
    """Whether short years would fit an era that a source, the years of the title or the Japanese script suggest."""
    if "西暦" in context or min(short.values()) < 1:
        return False
    first = next(iter(short.values()))
    eras = [era for era, _ in _mentions(context)]
    eras += [era for era in ERAS if re.search(rf"{era.before + first}\s?(?:[-–~〜]|to)", context)]
    if _JAPANESE_SCRIPT.search(context + "".join(short)):
        eras += JAPANESE
    return any(max(short.values()) <= era.length for era in eras)


def _in_centuries(labels: dict[str, _Label], previous: int | None, latest: int) -> dict[str, int]:
    """Two digits carry on from a year in full, as in 1898, 99, 00. Otherwise they are as late as they can be."""
    years = {}
    for cell, label in labels.items():
        year = label.year
        if not year and previous:
            nearest = _nearest(label.number, previous)
            year = nearest if abs(nearest - previous) <= NEAR else None
        previous = year
        years[cell] = year or latest_year_ending(label.number, latest)
    return years


def _in_eras(cells: Sequence[str], labels: dict[str, _Label], eras: list[Era], latest: int) -> list[int]:
    """The years, as far as the first that is unclear. In S63, H1, 2 and in 63, 1, 2 the era changes on the way."""
    family = eras if MINGUO in eras else JAPANESE
    years: list[int] = []
    known: dict[tuple[str, Era | None], int] = {}
    carried = None
    for cell, repeats in groupby(cells):
        label = labels[cell]
        if cell == cells[0]:  # a table in long form runs through its years again and again
            carried = None
        carried = label.era or carried
        year = label.year or known.get((cell, carried))
        if not year:
            fits = {era: era.before + label.number for era in family if 1 <= label.number <= era.length}
            fits = {era: year for era, year in fits.items() if year <= latest}
            near = [year for year in fits.values() if years and abs(year - years[-1]) <= NEAR]
            choices = near or _opening(label.number, fits, [carried] if carried else eras, labels)
            if len(choices) != 1:
                break
            year = known[cell, carried] = choices[0]
        years.extend(year for _ in repeats)
    return years


def _opening(number: int, fits: dict[Era, int], eras: list[Era], labels: dict[str, _Label]) -> list[int]:
    """What a year may be that has no neighbour to carry on from."""
    written = list(labels.values())
    position = next((i for i, label in enumerate(written) if label.year), None)
    if position and number == written[0].number:  # 62, 63, H1: the first era is left unsaid
        ahead = written[position].year or 0
        return [year for year in fits.values() if abs(abs(ahead - year) - position) <= 1]
    return [year for era, year in fits.items() if era in eras]


def _assumed(cells: Sequence[str], labels: dict[str, _Label], years: NDArray[np.int64]) -> list[str]:
    """What was assumed, in sentences."""

    def example(cell: str) -> str:
        return f"{quote(cell)} is {years[cells.index(cell)]}"

    sentences = []
    if short := [cell for cell, label in labels.items() if label.era or not label.year]:
        year = years[cells.index(short[0])]
        eras = [era.name for era in ERAS if year - era.before == labels[short[0]].number <= era.length]
        how = f"by era, starting in {eras[0]}" if eras else "with two digits"
        examples = " and ".join(map(example, dict.fromkeys([short[0], short[-1]])))
        sentences.append(f"Years were taken to be written {how}: {examples}.")
    for habit, sentence in _HABITS.items():
        if found := [cell for cell, label in labels.items() if label.habit == habit]:
            sentences.append(f"{sentence}: {example(found[0])}.")
    if marked := [cell for cell, label in labels.items() if label.marked]:
        sentences.append(f"Marks and remarks on years were passed over: {quote_some(marked)}.")
    return sentences
