# TEMPORARY: the whole file, until om reads with assess.io.yearly
import pandas as pd

from assess.io.yearly import read_yearly
from assess.studies.slicing import Series
from assess.studies.study import Study


def yearly(study: Study, series: Series) -> pd.Series:
    return read_yearly(study.open(series.file), series.column)
