"""The data on which the operating model is conditioned."""

from dataclasses import dataclass

import pandas as pd

from assess.management.operating_model.close_kin import ParentRows
from vpa.arrays import Floats, Integers


@dataclass(frozen=True, eq=False)
class Compositions:
    """One row a sample. `key` takes the catch at age to the sample's bins; unused bins are 0."""

    fishery: Integers
    row: Integers  # of the year
    size: Floats
    observed: Floats
    key: Floats


@dataclass(frozen=True, eq=False)
class Survey:
    """An index of juveniles at the start of the year. It may reach one year past the catches."""

    years: Integers
    index: Floats
    covariance: Floats  # of the sampling errors of its logarithm


@dataclass(frozen=True, eq=False)
class OmInputs:
    years: Integers
    catch: Floats  # tonnes by year and fishery
    mean_length: Floats  # by year, season and age
    sd_length: Floats
    weight: Floats  # tonnes by year, fishery and age
    compositions: Compositions
    cpue: dict[str, Floats]  # NaN in years without a value
    gene_tagging: pd.DataFrame
    parents: ParentRows | None
    siblings: pd.DataFrame
    tag_releases: pd.DataFrame
    tag_recaptures: pd.DataFrame
    aerial: Survey
    trolling: Survey
