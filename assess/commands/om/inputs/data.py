"""The operating model's input files, in the CCSBT's layout, cut off at the last year."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from assess.commands.ctp.inputs import gene_tagging_estimates, parent_rows
from assess.commands.om.schema import AGES, FISHERIES, OmStudy
from assess.commands.slice.samples import yearly
from assess.io import monitoring
from assess.io.files import InputFile
from assess.io.length_at_age import read_mean_lengths
from assess.io.records import read_records
from assess.io.rows import no_repeats, not_negative, refuse_rows, whole_numbers
from assess.io.tables import read_by_age
from assess.management.operating_model.close_kin import ParentRows
from assess.studies.by_age import by_year
from assess.studies.slicing import CCSBT_FISHERIES, Series
from assess.studies.study import Study
from tuning.cpue.ccsbt_series import overcatch_factor
from vpa.arrays import Floats, Integers
from vpa.errors import InputError
from vpa.growth import LENGTH_WEIGHTS, mean_weight
from vpa.slicing import length_given_age, pooled_ages

LENGTH_EDGES = np.r_[-np.inf, np.arange(86.0, 179, 4), np.inf]  # 25 bins
SEASONS = np.array([season - 1 for _, _, season in CCSBT_FISHERIES])
FEWEST_YEARS = 15


@dataclass(frozen=True, eq=False)
class Compositions:
    """One row a sample. `key` takes the catch at age to the sample's bins; unused bins are 0."""

    fishery: Integers
    row: Integers  # of the year
    size: Floats
    observed: Floats
    key: Floats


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


def read_inputs(study: Study, settings: OmStudy) -> OmInputs:
    files, catch = settings.files, _catch(study, settings)
    years = catch.index.to_numpy()
    mean, sd = _lengths(study, settings, years)
    weight = [
        mean_weight(LENGTH_WEIGHTS[relation], mean[:, season - 1], sd[:, season - 1]) / 1000
        for _, relation, season in CCSBT_FISHERIES
    ]
    axis = settings.grid.get("cpue_series")
    tagging = pd.DataFrame(columns=["year", "released", "scanned", "matches"], dtype=int)
    if files.gene_tagging:
        file = study.open(files.gene_tagging)
        tagging = gene_tagging_estimates(file).query(f"{years[0]} <= year < {years[-1]}")  # recaptured a year later
        refuse_rows(
            file, tagging, tagging[["released", "scanned"]].isna().any(axis=1), "{year} needs released and scanned."
        )
    siblings = pd.DataFrame(columns=["cohort1", "cohort2", "comparisons", "pairs"], dtype=int)
    if files.hsps:
        siblings = monitoring.read_half_siblings(study.open(files.hsps))
    if bool(files.tag_releases) != bool(files.tag_recaptures):
        raise InputError("Conventional tags need both files.tag_releases and files.tag_recaptures.")
    return OmInputs(
        years,
        catch.to_numpy(),
        mean,
        sd,
        np.stack(weight, axis=1),
        _compositions(study, settings, years, mean, sd),
        {str(name): _cpue(study, settings, str(name), years) for name in (axis.values if axis else [""])},
        tagging,
        parent_rows(study, files.pops, files.adult_ages or None, files.ages_given_length or None)
        if files.pops
        else None,
        siblings,
        _tags(study, files.tag_releases, ["released", "recaptured"], years),
        _tags(study, files.tag_recaptures, ["recaptured", "reporting_rate"], years),
    )


def _by_fishery(file: InputFile) -> pd.DataFrame:
    table = whole_numbers(
        file, read_records(file, numbers=["year", *FISHERIES], aliases={"Australia": ["surface"]}), ["year"]
    )
    no_repeats(file, table, ["year"])
    not_negative(file, table, FISHERIES)
    return table.set_index("year").sort_index()[list(FISHERIES)]


def _catch(study: Study, settings: OmStudy) -> pd.DataFrame:
    """Reported × overcatch + unaccounted. Before the file's first year there is no fishing."""
    files, file = settings.files, study.open(settings.files.catch)
    catch = _by_fishery(file)
    last = settings.last_year or catch.index[-1]
    if not settings.first_year <= catch.index[0] <= last - FEWEST_YEARS:
        raise InputError(
            f"{file.label} starts in {catch.index[0]}: that must be after first_year, and {FEWEST_YEARS} years "
            f"before the last."
        )
    for year in pd.RangeIndex(catch.index[0], last + 1).difference(catch.index)[:1]:
        raise InputError(f"{file.label} has no catch for {year}. Add it, or set last_year.")
    catch = catch.reindex(range(settings.first_year, last + 1), fill_value=0)
    for fishery, name in (("LL1", files.longline_overcatch), ("Australia", files.surface_overcatch)):
        if name:
            catch[fishery] *= yearly(study, Series(file=name, column=settings.overcatch_case)).reindex(
                catch.index, fill_value=1
            )
    if files.unaccounted:
        catch += _by_fishery(study.open(files.unaccounted)).reindex(catch.index, fill_value=0)
    return catch.mul(by_year(settings.catch_multiplier, catch.index.to_numpy(), "catch_multiplier"), axis=0)


def _lengths(study: Study, settings: OmStudy, years: Integers) -> tuple[Floats, Floats]:
    file = study.open(settings.files.mean_length)
    table = read_mean_lengths(file).reindex(index=pd.MultiIndex.from_product([years, [1, 2]]), columns=range(AGES))
    for year, season in table.index[table.isna().any(axis=1)][:1]:
        raise InputError(f"{file.label} needs ages 0-{AGES - 1} for season {season} of {year}.")
    mean = table.to_numpy().reshape(len(years), 2, AGES)
    if not settings.files.sd_length:
        return mean, 2 + mean / 30  # equation A10
    sd = read_by_age(study.open(settings.files.sd_length)).reindex(range(AGES)).to_numpy()
    if not (sd > 0).all():
        raise InputError(f"{study.open(settings.files.sd_length).label} needs a positive sd at ages 0-{AGES - 1}.")
    return mean, np.broadcast_to(sd, mean.shape)


def _samples(file: InputFile, extra: list[str], fisheries: range, years: Integers) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The samples in use, and their proportions by bin. Fishery 7, the CPUE fleet, is part of LL1."""
    keys = ["fishery", "year", "N", *extra]
    table = whole_numbers(file, read_records(file, numbers=keys, others="numbers"), ["fishery", "year", *extra])
    no_repeats(file, table, keys[:2])
    refuse_rows(file, table, ~table["fishery"].isin([*fisheries, 7]), "fishery {fishery} does not belong in this file.")
    table = table[table["fishery"].isin(fisheries) & table["year"].isin(years) & (table["N"] > 0)]
    shares = table.drop(columns=keys).fillna(0)
    if not shares.columns.str.fullmatch(r"\d+").all():
        raise InputError(f"{file.label}: after {', '.join(keys)}, every column must be headed by a length or an age.")
    refuse_rows(
        file,
        table,
        (shares < 0).any(axis=1) | (shares.sum(axis=1) == 0),
        "the proportions of {year} are negative or all 0.",
    )
    return table[keys], shares.set_axis(shares.columns.astype(int), axis=1).div(shares.sum(axis=1), axis=0)


def _compositions(study: Study, settings: OmStudy, years: Integers, mean: Floats, sd: Floats) -> Compositions:
    lengths, by_length = _samples(study.open(settings.files.lengths), [], range(1, 5), years)
    ages, by_age = _samples(study.open(settings.files.ages), ["MinAge", "MaxAge"], range(5, 7), years)
    unusable = (ages["MinAge"] >= ages["MaxAge"]) | (ages["MaxAge"] >= AGES)
    refuse_rows(study.open(settings.files.ages), ages, unusable, "MinAge must be below MaxAge, and that at most 30.")
    both = pd.concat([lengths, ages])
    fishery, row = both["fishery"].to_numpy() - 1, both["year"].to_numpy() - years[0]
    observed, key = np.zeros((len(both), AGES)), np.zeros((len(both), AGES, AGES))
    bins = len(LENGTH_EDGES) - 1
    observed[: len(lengths)] = by_length.to_numpy() @ np.eye(AGES)[np.searchsorted(LENGTH_EDGES[1:], by_length.columns)]
    for k in range(len(lengths)):
        at = row[k], SEASONS[fishery[k]]
        key[k, :bins] = length_given_age(LENGTH_EDGES[:-1], LENGTH_EDGES[1:], mean[at], sd[at])
    by_age = by_age.reindex(columns=range(max(by_age.columns.max(), AGES - 1) + 1), fill_value=0)
    for k, (first, last, shares) in enumerate(
        zip(ages["MinAge"], ages["MaxAge"], by_age.to_numpy(), strict=True), len(lengths)
    ):
        observed[k, first : last + 1] = pooled_ages(shares, first, last)
        key[k, first : last + 1] = pooled_ages(np.eye(AGES), first, last).T
    return Compositions(fishery, row, both["N"].to_numpy(), observed, key)


def _cpue(study: Study, settings: OmStudy, column: str, years: Integers) -> Floats:
    series = monitoring.read_cpue(study.open(settings.files.cpue), column or None, int(years[-1])).reindex(years)
    if series.count() < 5:
        raise InputError(f"{study.open(settings.files.cpue).label} has under five values up to {years[-1]}.")
    return (series * overcatch_factor(series.index) if settings.cpue.add_overcatch else series).to_numpy()


def _tags(study: Study, name: str | bool, values: list[str], years: Integers) -> pd.DataFrame:
    if not isinstance(name, str):
        return pd.DataFrame(columns=["year", "age", *values], dtype=int)
    file = study.open(name)
    table = whole_numbers(file, read_records(file, numbers=["year", "age", *values]), ["year", "age"])
    no_repeats(file, table, ["year", "age"])
    not_negative(file, table, values)
    impossible = table["recaptured"] > table["released"] if "released" in table else table["reporting_rate"] > 1
    refuse_rows(
        file,
        table,
        impossible | (table["age"] >= AGES - 1),
        "the age is over 29, the recaptures exceed the releases, or the rate exceeds 1.",
    )
    return table[table["year"].isin(years)]
