"""One TAC decision: the data within its windows, the adult fit, and the rule."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from assess.commands.ctp.inputs import METARULE, Monitoring
from assess.commands.ctp.schema import CtpStudy
from assess.management.operating_model import close_kin as kin
from assess.management.procedures.cape_town.adult_fit import AdultFit, adult_model, fit_adults
from assess.management.procedures.cape_town.adults import Adults, Kin, population
from assess.management.procedures.cape_town.gene_tagging import weighted_mean
from assess.management.procedures.cape_town.rule import Advice, Signals, advise, tro_signals
from vpa.errors import InputError


@dataclass(frozen=True, eq=False)
class Decision:
    cpue: pd.DataFrame  # the years of the window
    gene_tagging: pd.DataFrame
    parents: pd.DataFrame  # every row, with its status
    siblings: pd.DataFrame
    model: Adults
    kin: Kin
    fit: AdultFit
    signals: Signals
    advice: Advice


def window(year: int, lag: int, length: int) -> range:
    return range(year - lag - length + 1, year - lag + 1)


def decide(data: Monitoring, settings: CtpStudy) -> Decision:
    year, rule, inferred = settings.year, settings.rule, settings.inferred
    cpue = _cpue(data.cpue, window(year, inferred.cpue_lag, rule.cpue_years))
    tagging = _gene_tagging(data.gene_tagging, window(year, inferred.gene_tagging_lag, rule.gene_tagging_years))
    last_cohort = year - inferred.cohort_lag
    _check_years(settings, last_cohort)
    parents = kin.sorted_parents(data.parents, data.phi, year, inferred, settings.adults.first_age)
    siblings = kin.sorted_siblings(data.siblings, year, inferred)
    for name, table in (("parent-offspring", parents), ("half-sibling", siblings)):
        if not kin.in_use(table)["comparisons"].sum() > 0:
            raise InputError(
                f"There are no {name} comparisons for cohorts {inferred.first_year}-{last_cohort}. {METARULE}"
            )
    packed = kin.pack_kin(kin.in_use(parents), kin.in_use(siblings), inferred.first_year, last_cohort)
    if not packed.parent_pairs.any() and not packed.sibling_pairs.any():
        raise InputError(f"The close-kin data hold no pairs, so adult abundance has no upper limit. {METARULE}")
    model = adult_model(data.phi, settings.adults, inferred)
    fit = fit_adults(model, packed)
    tro = population(fit.x, model, settings.adults.projection_years).tro
    signals = Signals(
        cpue["cpue"].mean(),
        weighted_mean(tagging["estimate"].to_numpy(), tagging["matches"].fillna(0).to_numpy()),
        *tro_signals(tro, inferred.first_year, rule),
    )
    return Decision(cpue, tagging, parents, siblings, model, packed, fit, signals, advise(settings.tac, signals, rule))


def _check_years(settings: CtpStudy, last_cohort: int) -> None:
    first, last = settings.inferred.first_year, last_cohort + settings.adults.projection_years
    reference = settings.rule.tro_reference_years
    if last_cohort < first or reference[0] < first or reference[1] > last or settings.rule.tro_years > last - first + 1:
        raise InputError(
            f"For a decision in {settings.year} the adult model runs from {first} to {last}, which does not cover "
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
    status = np.select([used["matches"].isna(), used["matches"] == 0], ["missing", "no matches"], kin.USED)
    return used.assign(weight=used["matches"].fillna(0) / used["matches"].sum(), status=status)
