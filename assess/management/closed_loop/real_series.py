"""What was known before the projection: the real series, and the model's own where they are lacking."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from assess.management.closed_loop.trials import underreporting
from assess.management.operating_model.close_kin import (
    KinTotals,
    in_use,
    kin_totals,
    parents_with_status,
    siblings_with_status,
)
from assess.management.operating_model.dimensions import AGES
from assess.management.operating_model.reference_set import ReferenceSet
from assess.management.procedures.cape_town.decision import Monitoring
from assess.management.procedures.cape_town.settings import CapeTownSettings
from vpa.arrays import Floats
from vpa.errors import InputError

JUVENILE_AGE = 3
SLICED = {"LL1": 1, "LL2": 1, "LL3": 0, "LL4": 0}  # and their seasons; the other fisheries are aged directly


@dataclass(frozen=True, eq=False)
class Past:
    cpue: pd.Series
    fitted_cpue_years: int  # how many of those are the model's
    aerial: pd.Series  # empty if the model was not conditioned on the survey
    catch: pd.Series
    catch_at_age: pd.DataFrame
    gene_tagging: pd.DataFrame
    first_cohort: int
    kin: KinTotals  # over every cohort of the projection
    juveniles: pd.Series  # genotyped, by cohort
    adults: pd.Series  # by year of capture
    first_simulated_sample: int
    phi: Floats  # the procedure's, which is not the model's


def past_of(om: ReferenceSet, real: Monitoring, adopted: CapeTownSettings, last_year: int) -> Past:
    """Each real series is cut off where the model's own data end, so that no procedure sees into the projection.

    The windows are those of the `adopted` procedure, whichever is tested.
    """
    start = om.first_year
    windows = adopted.inferred
    first_cohort = windows.first_year
    if start - om.survival.shape[1] > first_cohort:
        raise InputError(f"The operating model's numbers at age must reach back to {first_cohort}.")
    known_cpue = om.observed_cpue.combine_first(real.cpue.loc[: start - 1])
    tagging = real.gene_tagging[real.gene_tagging["year"] <= start - windows.gene_tagging_lag]
    parents = in_use(parents_with_status(real.parents, real.phi, start, windows, adopted.adults.first_age))
    siblings = in_use(siblings_with_status(real.siblings, start, windows))
    juveniles, adults = sample_sizes(parents, siblings)
    sampled_years = [*(juveniles.index + JUVENILE_AGE), *adults.index]
    last_sample = int(max(sampled_years, default=first_cohort + JUVENILE_AGE - 1))
    return Past(
        cpue=known_cpue.combine_first(om.best_cpue),
        fitted_cpue_years=len(om.best_cpue.index.difference(known_cpue.index)),
        aerial=om.observed_aerial.loc[:start],
        catch=om.best_catch.mul(om.weights, level="fishery").sum(axis=1).groupby("year").sum(),
        catch_at_age=_catch_as_aged(om),
        gene_tagging=tagging.set_index("year")[["estimate", "matches"]],
        first_cohort=first_cohort,
        kin=kin_totals(parents, siblings, first_cohort, max(last_year, first_cohort)),
        juveniles=juveniles,
        adults=adults,
        first_simulated_sample=last_sample + 1,
        phi=real.phi,
    )


def with_reported_catch(om: ReferenceSet) -> ReferenceSet:
    """A model that was conditioned on underreported catch, with its past catches as they were reported."""
    factors = om.best_catch.index.get_level_values("year").map(underreporting)
    return replace(om, best_catch=om.best_catch.div(factors.to_numpy(), axis=0))


def _catch_as_aged(om: ReferenceSet) -> pd.DataFrame:
    by_fishery = []
    for fishery, by_year in om.best_catch.groupby("fishery"):
        if fishery in SLICED:
            by_fishery.append(by_year.dot(om.slicing[SLICED[fishery]]))
        else:
            by_fishery.append(by_year.set_axis(range(AGES), axis=1))
    return pd.concat(by_fishery).groupby("year").sum()


def sample_sizes(parents: pd.DataFrame, siblings: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """Fish genotyped, from the comparisons, which are the products of two sample sizes."""
    siblings = siblings[siblings["comparisons"] > 0]
    cohorts = np.union1d(siblings["cohort1"], siblings["cohort2"])
    design = sum(siblings[name].to_numpy()[:, None] == cohorts for name in ("cohort1", "cohort2"))
    sizes = np.exp(np.linalg.lstsq(design, np.log(siblings["comparisons"]))[0]) if len(cohorts) else []
    juveniles = pd.Series(sizes, cohorts, float)
    comparisons = parents.groupby(["capture_year", "cohort"])["comparisons"].sum()
    return juveniles, comparisons.div(juveniles, level="cohort").groupby("capture_year").max().dropna()
