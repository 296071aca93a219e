"""The data's oldest ages pooled into the model's plus group."""

import pandas as pd

from assess.io.archives.vpa2box.data_file import Data
from vpa.stock import catch_weighted, pool_oldest


def summed(data: Data, table: pd.DataFrame) -> pd.DataFrame:
    ages = range(data.ages[0], data.plus_age + 1)
    return pd.DataFrame(pool_oldest(table.to_numpy(), len(ages)), table.index, ages)


def averaged(data: Data, table: pd.DataFrame) -> pd.DataFrame:
    """Over the model's years, with ages in the plus group weighted by their catch."""
    ages = range(data.ages[0], data.plus_age + 1)
    catch = data.catch.loc[list(data.years)].clip(lower=0).to_numpy()
    return pd.DataFrame(catch_weighted(table.reindex(data.years).to_numpy(), catch, len(ages)), data.years, ages)
