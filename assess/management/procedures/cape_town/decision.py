"""One TAC decision: the data within its windows, the adult fit, and the rule."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from assess.management.operating_model.close_kin import (
    USED,
    KinTotals,
    ParentRows,
    in_use,
    kin_totals,
    parents_with_status,
    siblings_with_status,
)
from assess.management.procedures.cape_town.adult_fit import AdultFit, adult_model, fit_adults
from assess.management.procedures.cape_town.adults import Adults, population
from assess.management.procedures.cape_town.gene_tagging import weighted_mean
from assess.management.procedures.cape_town.rule import Advice, Signals, advise, tro_signals
from assess.management.procedures.cape_town.settings import CapeTownSettings
from vpa.arrays import Floats
from vpa.errors import InputError

METARULE = "The metarule counts a missing input as a possible exceptional circumstance, to be put to the ESC."


@dataclass(frozen=True, eq=False)
class Monitoring:
    cpue: pd.Series
    cpue_scale: float  # the series' 1969-2008 mean as it was read; NaN if it lacks those years
    gene_tagging: pd.DataFrame
    parents: ParentRows
    siblings: pd.DataFrame
    phi: Floats  # from age 0


@dataclass(frozen=True, eq=False)
class Decision:
    cpue: pd.DataFrame  # the years of the window
    gene_tagging: pd.DataFrame
    parents: pd.DataFrame  # every row, with its status
    siblings: pd.DataFrame
    model: Adults
    kin: KinTotals
    fit: AdultFit
    signals: Signals
    advice: Advice


def window(year: int, lag: int, length: int) -> range:
    return range(year - lag - length + 1, year - lag + 1)


def decide(data: Monitoring, year: int, tac: float, settings: CapeTownSettings) -> Decision:
    """The decision of `year`, when the TAC in force is `tac`."""
    rule, inferred = settings.rule, settings.inferred
    cpue = _cpue(data.cpue, window(year, inferred.cpue_lag, rule.cpue_years))
    tagging = _gene_tagging(data.gene_tagging, window(year, inferred.gene_tagging_lag, rule.gene_tagging_years))
    last_cohort = year - inferred.cohort_lag
    _check_years(settings, year, last_cohort)
    parents = parents_with_status(data.parents, data.phi, year, inferred, settings.adults.first_age)
    siblings = siblings_with_status(data.siblings, year, inferred)
    kin = _close_kin(in_use(parents), in_use(siblings), inferred.first_year, last_cohort)
    model = adult_model(data.phi, settings.adults, inferred)
    fit = fit_adults(model, kin)
    tro = population(fit.x, model, settings.adults.projection_years).tro
    signals = Signals(
        cpue["cpue"].mean(),
        weighted_mean(tagging["estimate"].to_numpy(), tagging["matches"].fillna(0).to_numpy()),
        *tro_signals(tro, inferred.first_year, rule),
    )
    return Decision(cpue, tagging, parents, siblings, model, kin, fit, signals, advise(tac, signals, rule))


def _close_kin(parents: pd.DataFrame, siblings: pd.DataFrame, first_cohort: int, last_cohort: int) -> KinTotals:
    for name, table in (("parent-offspring", parents), ("half-sibling", siblings)):
        if not table["comparisons"].sum() > 0:
            raise InputError(f"There are no {name} comparisons for cohorts {first_cohort}-{last_cohort}. {METARULE}")
    kin = kin_totals(parents, siblings, first_cohort, last_cohort)
    if not kin.parent_pairs.any() and not kin.sibling_pairs.any():
        raise InputError(f"The close-kin data hold no pairs, so adult abundance has no upper limit. {METARULE}")
    return kin


def _check_years(settings: CapeTownSettings, year: int, last_cohort: int) -> None:
    first = settings.inferred.first_year
    last = last_cohort + settings.adults.projection_years
    reference = settings.rule.tro_reference_years
    if last_cohort < first or reference[0] < first or reference[1] > last or settings.rule.tro_years > last - first + 1:
        raise InputError(
            f"For a decision in {year} the adult model runs from {first} to {last}, which does not cover "
            f"the rule's reference years {reference[0]}-{reference[1]} and its trend. Check the year."
        )


def _cpue(series: pd.Series, years: range) -> pd.DataFrame:
    if missing := [str(year) for year in years if year not in series.index]:
        raise InputError(
            f"The rule needs CPUE for {years[0]}-{years[-1]}, and the series lacks {', '.join(missing)}. {METARULE}"
        )
    return pd.DataFrame({"year": years, "cpue": series.loc[list(years)].to_numpy()})


def _gene_tagging(table: pd.DataFrame, years: range) -> pd.DataFrame:
    used = table.set_index("year").reindex(pd.Index(years, name="year")).reset_index()
    if not used["matches"].sum() > 0:
        raise InputError(f"There are no gene-tagging matches for the releases of {years[0]}-{years[-1]}. {METARULE}")
    status = np.select([used["matches"].isna(), used["matches"] == 0], ["missing", "no matches"], USED)
    return used.assign(weight=used["matches"].fillna(0) / used["matches"].sum(), status=status)
