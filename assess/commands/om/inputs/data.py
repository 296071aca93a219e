"""The operating model's input files, in the CCSBT's layout, cut off at the last year."""

import numpy as np
import pandas as pd

from assess.commands.om.inputs.compositions import read_compositions
from assess.commands.om.inputs.surveys import read_aerial, read_trolling
from assess.commands.om.schema import Files, OmStudy
from assess.io import monitoring
from assess.io.files import InputFile
from assess.io.length_at_age import read_mean_lengths
from assess.io.records import read_records
from assess.io.rows import no_repeats, not_negative, refuse_rows, whole_numbers
from assess.io.tables import read_by_age
from assess.io.yearly import read_yearly
from assess.management.operating_model.close_kin import ParentRows
from assess.management.operating_model.data import OmInputs
from assess.management.operating_model.dimensions import AGES, FISHERIES
from assess.studies.by_age import by_year
from assess.studies.parent_offspring import read_parent_rows
from assess.studies.slicing import CCSBT_FISHERIES
from assess.studies.study import Study
from tuning.cpue.ccsbt_series import overcatch_factor
from vpa.arrays import Floats, Integers
from vpa.errors import InputError
from vpa.growth import LENGTH_WEIGHTS, mean_weight

FEWEST_YEARS = 15


def read_inputs(study: Study, settings: OmStudy) -> OmInputs:
    files = settings.files
    catch = _catch(study, settings)
    years = catch.index.to_numpy()
    mean, sd = _lengths(study, settings, years)
    gene_tagging = _gene_tagging(study, files, years)
    siblings = _siblings(study, files)
    if bool(files.tag_releases) != bool(files.tag_recaptures):
        raise InputError("Conventional tags need both files.tag_releases and files.tag_recaptures.")
    axis = settings.grid.get("cpue_series")
    cpue_columns = [str(name) for name in axis.values] if axis else [""]
    return OmInputs(
        years=years,
        catch=catch.to_numpy(),
        mean_length=mean,
        sd_length=sd,
        weight=_weights(mean, sd),
        compositions=read_compositions(study, settings, years, mean, sd),
        cpue={column: _cpue(study, settings, column, years) for column in cpue_columns},
        gene_tagging=gene_tagging,
        parents=_parents(study, files),
        siblings=siblings,
        tag_releases=_tags(study, files.tag_releases, ["released", "recaptured"], years),
        tag_recaptures=_tags(study, files.tag_recaptures, ["recaptured", "reporting_rate"], years),
        aerial=read_aerial(study, files, years),
        trolling=read_trolling(study, files, years),
    )


def _weights(mean: Floats, sd: Floats) -> Floats:
    """Tonnes, by year, fishery and age."""
    by_fishery = [
        mean_weight(LENGTH_WEIGHTS[relation], mean[:, season - 1], sd[:, season - 1]) / 1000
        for _, relation, season in CCSBT_FISHERIES
    ]
    return np.stack(by_fishery, axis=1)


def _gene_tagging(study: Study, files: Files, years: Integers) -> pd.DataFrame:
    if not files.gene_tagging:
        return pd.DataFrame(columns=["year", "released", "scanned", "matches"], dtype=int)
    file = study.open(files.gene_tagging)
    table = monitoring.read_gene_tagging(file).sort_values("year")
    table = table[table["year"].between(years[0], years[-1] - 1)]  # recaptured a year later
    refuse_rows(file, table, table[["released", "scanned"]].isna().any(axis=1), "{year} needs released and scanned.")
    return table


def _parents(study: Study, files: Files) -> ParentRows | None:
    if not files.pops:
        return None
    return ParentRows(*read_parent_rows(study, files.pops, files.adult_ages or None, files.ages_given_length or None))


def _siblings(study: Study, files: Files) -> pd.DataFrame:
    if not files.hsps:
        return pd.DataFrame(columns=["cohort1", "cohort2", "comparisons", "pairs"], dtype=int)
    return monitoring.read_half_siblings(study.open(files.hsps))


def _by_fishery(file: InputFile) -> pd.DataFrame:
    table = whole_numbers(
        file, read_records(file, numbers=["year", *FISHERIES], aliases={"Australia": ["surface"]}), ["year"]
    )
    no_repeats(file, table, ["year"])
    not_negative(file, table, FISHERIES)
    return table.set_index("year").sort_index()[list(FISHERIES)]


def _catch(study: Study, settings: OmStudy) -> pd.DataFrame:
    """Reported × overcatch + unaccounted. Before the file's first year there is no fishing."""
    files = settings.files
    file = study.open(files.catch)
    catch = _by_fishery(file)
    last = settings.last_year or catch.index[-1]
    if not settings.first_year <= catch.index[0] <= last - FEWEST_YEARS:
        raise InputError(
            f"{file.label} starts in {catch.index[0]}: that must be after first_year, and {FEWEST_YEARS} years "
            f"before the last."
        )
    missing = pd.RangeIndex(catch.index[0], last + 1).difference(catch.index)
    if len(missing):
        raise InputError(
            f"{file.label} has no catch for {missing[0]}. Add that year's catches (0 only for a fishery that took "
            f"none), or end the model before it with last_year = {missing[0] - 1}."
        )
    catch = catch.reindex(range(settings.first_year, last + 1), fill_value=0)
    for fishery, name in (("LL1", files.longline_overcatch), ("Australia", files.surface_overcatch)):
        if name:
            overcatch = read_yearly(study.open(name), settings.overcatch_case)
            catch[fishery] *= overcatch.reindex(catch.index, fill_value=1)
    if files.unaccounted:
        catch += _by_fishery(study.open(files.unaccounted)).reindex(catch.index, fill_value=0)
    return catch.mul(by_year(settings.catch_multiplier, catch.index.to_numpy(), "catch_multiplier"), axis=0)


def _lengths(study: Study, settings: OmStudy, years: Integers) -> tuple[Floats, Floats]:
    file = study.open(settings.files.mean_length)
    table = read_mean_lengths(file).reindex(index=pd.MultiIndex.from_product([years, [1, 2]]), columns=range(AGES))
    incomplete = table.index[table.isna().any(axis=1)]
    if len(incomplete):
        year, season = incomplete[0]
        raise InputError(f"{file.label} needs ages 0-{AGES - 1} for season {season} of {year}.")
    mean = table.to_numpy().reshape(len(years), 2, AGES)
    if not settings.files.sd_length:
        return mean, 2 + mean / 30  # equation A10
    sd = read_by_age(study.open(settings.files.sd_length)).reindex(range(AGES)).to_numpy()
    if not (sd > 0).all():
        raise InputError(f"{study.open(settings.files.sd_length).label} needs a positive sd at ages 0-{AGES - 1}.")
    return mean, np.broadcast_to(sd, mean.shape)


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
