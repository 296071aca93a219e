"""Which code page makes the likeliest words of a file's bytes.

A table may hold only two or three short names, too few for the detectors made for prose. So each reading is
given a surprise in bits, roughly -log2 of the chance that someone wrote it, and the least surprising is taken.
"""

import re
import unicodedata
from itertools import pairwise

from assess.io.alphabets import CODE_PAGES, FREQUENT_LETTERS, HARDLY_WESTERN, SELDOM_WESTERN, VOWELS, WESTERN, CodePage

SAMPLE_BYTES = 1_000_000
MOST_CHARACTERS = 2000

# The surprise of one character, in bits.
PLAIN = 4.5  # a to z
USUAL = 7.0
COMMON = 8.5
EVERYDAY = 13.0
RARE = 19.0
UNREADABLE = 45.0
# What is added for a letter of another language, and for neighbours that do not go together.
FOREIGN = 4.0
AWKWARD = 3.0
CLASH = 10.0

_JOINERS = "\xa0’‘´–—·…×"  # these may stand anywhere
_OPENERS = "“„«¿¡°µ±"  # and these before a word
_RULES = "─│┌┬┐├┼┤└┴┘═║"
_SYMBOLS = _JOINERS + _OPENERS + _RULES + "”»€£¥§¹²³ºª¼½¾‰†‡•©®™№"
_WIDE_SIGNS = re.compile("[\u3000-\u3002\u3005\u300c-\u3011\u30fb\uff01-\uff5e\u2212①-⑳※○△℃─│]")
_KANA = re.compile("[\u3041-\u30fc]")
_NARROW_KANA = re.compile("[ｱ-ﾝｯｰ]|(?<=[ｳｶ-ﾄﾊ-ﾎ])ﾞ|(?<=[ﾊ-ﾎ])ﾟ|(?<=[ｷｼﾁﾆﾋﾐﾘﾞﾟ])[ｬｭｮ]|(?<=[ｳｼﾁﾃﾌﾞ])[ｧｨｪｫ]")


def sample_words(content: bytes) -> bytes:
    """The distinct words that are not plain ASCII. The second byte of a character may look like a letter."""
    first = re.search(rb"[\x80-\xff]", content)
    start = max(0, first.start() - 50) if first else 0
    words = dict.fromkeys(re.findall(rb"[\x40-\xff]+", content[start : start + SAMPLE_BYTES]))
    return b" ".join(word for word in words if not word.isascii())


def ranked_pages(words: bytes) -> list[tuple[float, CodePage]]:
    """Each code page with the surprise of its reading, the likeliest first."""
    if (end := words.find(b" ", MOST_CHARACTERS)) > 0:
        words = words[:end]
    ranked = [(surprise(words.decode(page.codec, "replace"), page), page) for page in CODE_PAGES]
    return sorted(ranked, key=lambda pair: pair[0])


def least_surprise(text: str) -> float:
    """The surprise of a text in the writing that suits it best."""
    return min(surprise(text, page) for page in CODE_PAGES)


def surprise(text: str, page: CodePage) -> float:
    text = text[: 2 * MOST_CHARACTERS]
    if not page.alphabets:
        return page.rarity + _of_wide_text(text, page)
    letters = {character for character in text if _is_letter(character) and not character.isascii()}
    foreign = min(sum(not _is_in(letter, alphabet) for letter in letters) for alphabet in page.alphabets)
    known = "".join(page.alphabets)
    text = re.sub("([─═])\\1+", " ", text)  # a ruled line is no more surprising for being long
    characters = sum(_of_narrow(character, known) for character in text)
    padded = f" {text} "
    neighbours = sum(_of_neighbours(*three) for three in zip(padded, padded[1:], padded[2:], strict=False))
    if page.alphabets == WESTERN:
        neighbours += CLASH * len(HARDLY_WESTERN.findall(text)) + USUAL * len(SELDOM_WESTERN.findall(text))
    return page.rarity + FOREIGN * foreign + characters + neighbours


def _of_narrow(character: str, alphabet: str) -> float:
    if character.isascii():
        return PLAIN
    if character == "\ufffd":
        return UNREADABLE
    if character in _SYMBOLS:
        return COMMON
    if not _is_in(character, alphabet):
        return EVERYDAY if _script(character) == "LATIN" else RARE
    if _script(character) == "LATIN":
        return USUAL
    return 4.0 if character.lower() in FREQUENT_LETTERS else 6.0


def _of_neighbours(before: str, character: str, after: str) -> float:
    """What is added because a character stands between these two."""
    if (before + character + after).isascii() or character in _JOINERS:
        return 0.0
    if not _is_letter(character):
        if character.isascii():
            return 0.0
        if _is_letter(after) and _is_letter(before):
            return 2 * CLASH
        if _is_letter(after) and character not in _OPENERS:
            return CLASH
        return 0.0 if before.isascii() or before == character else AWKWARD
    bits = 0.0
    if character.isupper() and not character.isascii():
        bits += 0.5 if before.isupper() else 1.5
    if _is_letter(before) and not (before + character).isascii():
        if _script(before) != _script(character):
            bits += CLASH
        elif _script(character) == "LATIN" and not before.isascii() and not character.isascii():
            bits += AWKWARD
        if before.islower() and character.isupper():
            bits += CLASH
    if before.isupper() and character.isupper() and after.islower():
        bits += CLASH
    if not character.isascii():
        # Vowels and consonants tend to alternate, which tells the Czech ř from the Danish ø of the same byte.
        alike = [_is_vowel(other) == _is_vowel(character) for other in (before, after) if _is_letter(other)]
        if all(alike):
            bits += AWKWARD
    return bits


def _of_wide_text(text: str, page: CodePage) -> float:
    narrow_kana = {found.start() for found in _NARROW_KANA.finditer(text)} if page.codec == "cp932" else set()
    bits = sum(USUAL if place in narrow_kana else _of_wide(each, page) for place, each in enumerate(text))
    for first, second in pairwise(text):
        if first.isalpha() and second.isalpha() and _width(first) != _width(second):
            bits += CLASH
    return bits


def _of_wide(character: str, page: CodePage) -> float:
    if character.isascii():
        return PLAIN
    code = character.encode(page.codec, "ignore")
    if not code:
        return UNREADABLE
    if page.writing == "Japanese" and _KANA.match(character):
        return USUAL
    if character in page.commonest or _WIDE_SIGNS.match(character):
        return COMMON
    # GBK and the Korean page put their rare characters between the rows of the older standards.
    is_extension = page.codec in ("gbk", "cp949") and code[-1] < 0xA1
    return EVERYDAY if int.from_bytes(code) in page.first_level and not is_extension else RARE


def _is_letter(character: str) -> bool:
    return character.isalpha() and character not in _SYMBOLS


def _is_in(letter: str, alphabet: str) -> bool:
    return letter in alphabet or letter.lower() in alphabet


def _is_vowel(letter: str) -> bool:
    return letter not in "йЙ" and unicodedata.normalize("NFD", letter.lower())[0] in VOWELS


def _script(character: str) -> str:
    return unicodedata.name(character, "").partition(" ")[0]


def _width(character: str) -> str:
    return unicodedata.east_asian_width(character)
