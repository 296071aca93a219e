"""Labels of strata and factors. They are text: 4.1 is not 4.10, and 10E0 is not 01E1."""

import re
import unicodedata

import pandas as pd

from assess.io.numbers import AS_TEXT

_WHOLE = re.compile(r"\+?(-?)0*([0-9]+)(?:\.0*)?")


def level(value: object) -> str:
    """One spelling for a label, so that 4, 04 and 4.0 are one level. Only whole numbers are respelled."""
    text = unicodedata.normalize("NFKC", str(value)).replace(AS_TEXT, "").strip()
    whole = _WHOLE.fullmatch(text)
    return whole[1] + whole[2] if whole else text


def levels(column: pd.Series) -> pd.Series:
    """Each label in the spelling that `level` gives it. Blanks stay blank."""
    codes, labels = pd.factorize(column)
    return pd.Series(pd.Categorical([level(label) for label in labels]).take(codes, allow_fill=True), column.index)
