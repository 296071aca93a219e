"""The study's growth curve or table of mean lengths, and the spread of lengths about it."""

import numpy as np
import pandas as pd

from assess.io.length_at_age import read_mean_lengths
from assess.io.tables import read_by_age
from assess.studies.growth import growth_curve, refuse_no_length
from assess.studies.slicing import LengthTable, Slicing
from assess.studies.study import Study
from vpa.catch_at_age.length_at_age import LengthAtAge
from vpa.errors import InputError
from vpa.growth import Growth

OLDEST_AGE = 30  # a curve's ages run this far, so that a plus group is a mixture of ages


def read_length_at_age(study: Study, settings: Slicing) -> LengthAtAge:
    first, last = settings.ages
    source: Growth | pd.DataFrame
    if isinstance(settings.growth, LengthTable):
        table = read_mean_lengths(study.open(settings.growth.mean_length))
        source = table
        ages = table.columns.to_numpy()
    else:
        source = growth_curve(settings.growth)
        ages = np.arange(min(max(OLDEST_AGE, last), 200) + 1)
        refuse_no_length(source, ages[ages >= first].astype(float), 0.5, "The growth curve")
    if first < ages[0] or last > ages[-1] or first == last:
        raise InputError(
            f"ages is {settings.ages}. It needs two or more of the growth model's ages, {ages[0]} to {ages[-1]}."
        )
    sd = None
    if settings.length_sd:
        file = study.open(settings.length_sd)
        sd = read_by_age(file).reindex(ages).to_numpy()
        if not (sd > 0).all():
            raise InputError(f"{file.label} needs a positive sd at ages {ages[0]} to {ages[-1]}.")
    return LengthAtAge(ages, source, sd, settings.length_cv)
