"""What was known before the projection: the real series, and the model's own where they are lacking."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from assess.commands.ctp.inputs import Monitoring
from assess.commands.ctp.schema import AdultModel, Inferred
from assess.commands.om.schema import AGES
from assess.management.operating_model import close_kin as kin
from assess.management.operating_model.reference_set import ReferenceSet
from assess.management.procedures.cape_town.adults import Kin
from assess.results.result import Result
from vpa.arrays import Floats
from vpa.errors import InputError

FIRST_COHORT = Inferred().first_year
JUVENILE_AGE = 3
SLICED = {"LL1": 1, "LL2": 1, "LL3": 0, "LL4": 0}  # and their seasons; the other fisheries are aged directly


@dataclass(frozen=True, eq=False)
class Past:
    cpue: pd.Series
    fitted_cpue_years: int  # how many of those are the model's
    catch: pd.Series
    catch_at_age: pd.DataFrame
    gene_tagging: pd.DataFrame
    kin: Kin  # over every cohort of the projection
    juveniles: pd.Series  # genotyped, by cohort
    adults: pd.Series  # by year of capture
    first_simulated_sample: int
    phi: Floats  # the procedure's, which is not the model's


def past_of(result: Result, om: ReferenceSet, real: Monitoring, last_year: int) -> Past:
    """Each real series is cut off where the model's own data end, so that no procedure sees into the projection."""
    tables, start = result.tables, om.first_year
    fitted = tables["best_cpue"].set_index("year")["predicted"]
    known = (
        tables["fits"].query("source == 'CPUE'").set_index("year")["observed"] if "fits" in tables else fitted.iloc[:0]
    )
    known = known.combine_first(real.cpue.loc[: start - 1])
    caught, sliced = tables["best_catch"].set_index(["fishery", "year"]), []
    for fishery, by_year in caught.groupby("fishery"):
        sliced.append(
            by_year.dot(om.slicing[SLICED[fishery]]) if fishery in SLICED else by_year.set_axis(range(AGES), axis=1)
        )
    windows = Inferred()
    parents = kin.in_use(kin.sorted_parents(real.parents, real.phi, start, windows, AdultModel().first_age))
    siblings = kin.in_use(kin.sorted_siblings(real.siblings, start, windows))
    juveniles, adults = sample_sizes(parents, siblings)
    first_sample = (
        int(max([*(juveniles.index + JUVENILE_AGE), *adults.index], default=FIRST_COHORT + JUVENILE_AGE - 1)) + 1
    )
    if om.first_year - om.survival.shape[1] > FIRST_COHORT:
        raise InputError(f"The operating model's numbers at age must reach back to {FIRST_COHORT}.")
    return Past(
        known.combine_first(fitted),
        len(fitted.index.difference(known.index)),
        caught.mul(om.weights, level="fishery").sum(axis=1).groupby("year").sum(),
        pd.concat(sliced).groupby("year").sum(),
        real.gene_tagging.query(f"year <= {start - windows.gene_tagging_lag}").set_index("year")[
            ["estimate", "matches"]
        ],
        kin.pack_kin(parents, siblings, FIRST_COHORT, max(last_year, FIRST_COHORT)),
        juveniles,
        adults,
        first_sample,
        real.phi,
    )


def sample_sizes(parents: pd.DataFrame, siblings: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """Fish genotyped, from the comparisons, which are the products of two sample sizes."""
    siblings = siblings[siblings["comparisons"] > 0]
    cohorts = np.union1d(siblings["cohort1"], siblings["cohort2"])
    design = sum(siblings[name].to_numpy()[:, None] == cohorts for name in ("cohort1", "cohort2"))
    juveniles = pd.Series(
        np.exp(np.linalg.lstsq(design, np.log(siblings["comparisons"]))[0]) if len(cohorts) else [], cohorts, float
    )
    comparisons = parents.groupby(["capture_year", "cohort"])["comparisons"].sum()
    return juveniles, comparisons.div(juveniles, level="cohort").groupby("capture_year").max().dropna()
