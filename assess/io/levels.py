"""Labels of strata and factors."""

import unicodedata

import pandas as pd


def level(value: object) -> str:
    """One spelling for a label, so that 4, 04 and 4.0 are one level."""
    text = unicodedata.normalize("NFKC", str(value)).strip()
    try:
        return f"{float(text):.12g}"
    except ValueError:
        return text


def levels(column: pd.Series) -> pd.Series:
    codes, labels = pd.factorize(column)
    return pd.Series(pd.Categorical([level(label) for label in labels]).take(codes), column.index)
