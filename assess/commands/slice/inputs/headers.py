"""What the columns of a size file are called, by the tuna commissions and others."""

import re

from assess.io.labels import AGE_WORDS, NOTE_WORDS, TOTAL_WORDS, YEAR_WORDS, normalise

_CLASS = "size sizeclass sizebin class classlow classfrq bin lower"
_SPELLINGS = {
    "year": "yearc",
    "month": "mm mon monthstart",
    "last_month": "monthend",
    "quarter": "qtr",
    "season": "",
    "time_period": "timeperiodid timeperiodcatch",
    "date": "sampledate setdate catchdate fecha",
    "length": f"len lengthclass lengthbin lngtclass fl forklength totallength {_CLASS}",
    "weight": f"wt wgt weightclass {_CLASS}",
    "age": "",
    "upper": "classhigh",
    "first_class": "firstclasslow",
    "interval": "sizeinterval szinterval classinterval binwidth binsize lstrat",
    "unit": "units measureunitcode lengthunit",
    "count": "counts number numbers frequency freq proportion n nr numfish nfish nofish fishcount numberoffish",
}
ROLES = {role: set(words.split()) for role, words in _SPELLINGS.items()}
ROLES["year"] |= YEAR_WORDS
ROLES["age"] |= AGE_WORDS

TOTALS = TOTAL_WORDS | ROLES["count"] | {"count", "tnofish", "totnumfish"}
# Samples are added up over these unless the study makes strata of them.
_PLACES = "lat lon latitude longitude latc1 lonc1 latc5 lonc5 lat5 lon5 quadid grid fishinggroundcode"
_DETAILS = "day id fishid sample sampleid trip tripid tkgfish kgfish totkgfish"
INCIDENTAL = {*NOTE_WORDS, *_PLACES.split(), *_DETAILS.split()}
# Fish that differ in these cannot be aged together.
_SPECIES = "species speciescode spcode spid"
_MEASURES = "measuretype measuretypecode meastype freqtype freqtypecode lencode"
KINDS = {*_SPECIES.split(), *_MEASURES.split()}

_UNIT = re.compile(r"(.+?)(mm|cm|m|inches|in|kg|g|lbs|lb)")


def plain(header: str) -> str:
    """A header without its case, spaces and punctuation."""
    return re.sub(r"[.()\[\]-]", "", normalise(header))


def plays(header: str, role: str) -> bool:
    """Whether a header is a usual name for this role. That of a size may end in its unit."""
    names = {plain(role), *ROLES.get(role, ())}
    if plain(header) in names:
        return True
    found = _UNIT.fullmatch(plain(header))
    if not found or role not in ("length", "weight"):
        return False
    return found[1] in names


def unit_in(header: str) -> str | None:
    """The unit that a header ends in, as do SizeCm, length (mm) and 900mm."""
    words = re.findall(r"[A-Z]?[a-z]+|[A-Z]+|\d+", header)
    found = _UNIT.fullmatch(plain(header))
    if not found:
        return None
    set_apart = bool(words) and words[-1].lower() == found[2]
    if set_apart or found[1] in ROLES["length"] | ROLES["weight"] | {"length", "weight"}:
        return {"inches": "in", "lbs": "lb"}.get(found[2], found[2])
    return None
