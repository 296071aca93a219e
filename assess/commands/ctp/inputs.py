"""The procedure's data, from a study or from a folder of CCSBT files."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from assess.commands.ctp.schema import AdultModel, MonitoringFiles, PhiFromLengths
from assess.io import monitoring
from assess.io.files import InputFile
from assess.io.length_at_age import read_mean_lengths
from assess.io.records import read_records
from assess.io.rows import no_repeats, not_negative, refuse_rows, whole_numbers
from assess.io.tables import read_by_age
from assess.management.operating_model.close_kin import ParentRows
from assess.management.operating_model.reproduction import reproductive_output
from assess.management.procedures.cape_town.gene_tagging import petersen, petersen_cv
from assess.studies.catalogue import BUNDLED
from assess.studies.study import Settings, Study, locate, read_study
from vpa.arrays import Floats
from vpa.errors import InputError

METARULE = "The metarule counts a missing input as a possible exceptional circumstance, to be put to the ESC."
AGES = 101
LAST_AGE = AdultModel().last_age
SCALE_YEARS = range(1969, 2009)
OPTIONS = {"cpue": "CPUE", "gene_tagging": "gene-tagging", "pops": "parent-offspring", "hsps": "half-sibling"}


@dataclass(frozen=True, eq=False)
class Monitoring:
    cpue: pd.Series
    cpue_scale: float  # the series' 1969-2008 mean as it was read; NaN if it lacks those years
    gene_tagging: pd.DataFrame
    parents: ParentRows
    siblings: pd.DataFrame
    phi: Floats  # from age 0


def ctp_study(source: str | Path | None, *changes: Settings | None) -> Study:
    """A study file, a folder in the CCSBT's layout, or nothing but options."""
    path = None if source is None else locate(source)
    study = read_study(path) if path and not path.is_dir() else Study("Cape Town Procedure", {}, path or Path())
    for change in changes:
        study = study.changed(change)
    defaults = {"phi": str(BUNDLED / "sbt-2020" / "reproductive_output.csv")}
    if path and path.is_dir():
        present = {file.name.lower(): file.name for file in path.iterdir()}
        # The newer layout cannot be used without ages given length.
        pops = ["pops.csv", "pops_v1.csv"][:: 1 if "ages_given_length" in study.settings else -1]
        for key, names in {
            "cpue": ["cpue.csv"],
            "gene_tagging": ["gts.csv"],
            "pops": pops,
            "hsps": ["hsps.csv"],
        }.items():
            if found := [present[name] for name in names if name in present]:
                defaults[key] = found[0]
    study = study.changed({key: value for key, value in defaults.items() if key not in study.settings})
    for key, what in (("year", "the decision year"), ("tac", "the TAC in force, in tonnes")):
        if key not in study.settings:
            raise InputError(f"Give {what} with --{key}.")
    for key in [key for key in OPTIONS if key not in study.settings][:1]:
        raise InputError(f"There are no {OPTIONS[key]} data. Give --{key.replace('_', '-')} FILE. {METARULE}")
    return study


def read_monitoring(study: Study, settings: MonitoringFiles, year: int, last_age: int = LAST_AGE) -> Monitoring:
    file = study.open(settings.cpue)
    cpue = monitoring.read_cpue(file, settings.cpue_column, year - 1)
    scale = float(cpue.reindex(SCALE_YEARS).mean(skipna=False))
    if settings.rescale_cpue and np.isnan(scale):
        raise InputError(f"{file.label} cannot be rescaled to a 1969-2008 mean of 1: it lacks some of those years.")
    return Monitoring(
        cpue / scale if settings.rescale_cpue else cpue,
        scale,
        gene_tagging_estimates(study.open(settings.gene_tagging)),
        parent_rows(study, settings.pops, settings.adult_ages, settings.ages_given_length),
        monitoring.read_half_siblings(study.open(settings.hsps)),
        _phi(study, settings, year, last_age),
    )


def gene_tagging_estimates(file: InputFile) -> pd.DataFrame:
    table = monitoring.read_gene_tagging(file)
    from_counts = pd.Series(petersen(table["released"], table["scanned"], table["matches"]), table.index)
    estimate = from_counts.fillna(table["estimate"]).where(table["matches"] > 0)
    return table.assign(estimate=estimate, cv=petersen_cv(table["matches"])).sort_values("year")


def parent_rows(study: Study, pops: str, adult_ages: str | None, ages_given_length: str | None) -> ParentRows:
    file = study.open(pops)
    table = monitoring.read_parent_offspring(file)
    shares = np.zeros((len(table), AGES))
    aged = table["age"].notna().to_numpy()
    measured = ~aged & table["length_bin"].notna().to_numpy()
    shares[aged, table["age"][aged].astype(int)] = 1
    if measured.any():
        if ages_given_length is None:
            raise InputError(
                f"{file.label} has {measured.sum():,} rows of adults with a length but no age. They hold "
                f"{table['comparisons'][measured].sum():,.0f} comparisons, so leaving them out would bias abundance "
                "low. Set ages_given_length to a table of length_bin, age and proportion, or use a file by age."
            )
        shares[measured] = _ages_given_length(study.open(ages_given_length), file, table[measured])
    if (pooled := ~aged & ~measured).any():
        if adult_ages is None:
            raise InputError(
                f"{file.label} has rows without an adult age. Set adult_ages to a table of age and proportion."
            )
        shares[pooled] = _shares(read_by_age(study.open(adult_ages)), study.open(adult_ages).label)
    return ParentRows(table[["cohort", "capture_year", "comparisons", "pairs"]], shares[:, : _oldest(shares) + 1])


def _oldest(shares: Floats) -> int:
    return int(np.flatnonzero(shares.any(axis=0)).max(initial=0))


def _shares(by_age: pd.Series, what: str) -> Floats:
    shares = by_age.reindex(range(AGES), fill_value=0).to_numpy()
    if not abs(shares.sum() - 1) <= 0.02:
        raise InputError(f"{what}: the proportions at age sum to {shares.sum():.4g}, and must sum to 1.")
    return shares / shares.sum()


def _ages_given_length(key_file: InputFile, pops_file: InputFile, rows: pd.DataFrame) -> Floats:
    columns = ["capture_year", "length_bin", "age", "proportion"]
    key = read_records(key_file, numbers=columns, optional=columns[:1], aliases={"capture_year": ["year"]})
    key, by = whole_numbers(key_file, key, ["age"]), [name for name in columns[:2] if name in key]
    not_negative(key_file, key, ["proportion"])
    no_repeats(key_file, key, [*by, "age"])
    known = {
        group: _shares(part.set_index("age")["proportion"], f"{key_file.label}, length bin {group[-1]:g}")
        for group, part in key.groupby(by)
    }
    groups = list(rows[by].itertuples(index=False, name=None))
    unknown = pd.Series([group not in known for group in groups], rows.index)
    refuse_rows(pops_file, rows, unknown, "ages_given_length lacks length bin {length_bin:g} of {capture_year}.")
    return np.array([known[group] for group in groups])


def _phi(study: Study, settings: MonitoringFiles, year: int, last_age: int) -> Floats:
    ages = range(last_age + 1)
    if isinstance(settings.phi, PhiFromLengths):
        source, file = settings.phi, study.open(settings.phi.mean_length)
        lengths = read_mean_lengths(file)
        row = source.year or year - 1, source.season
        if row not in lengths.index:
            raise InputError(
                f"{file.label} has no lengths for season {row[1]} of {row[0]}. Set phi.year and phi.season."
            )
        sd = read_by_age(study.open(source.sd_length)).reindex(ages).to_numpy()
        phi = reproductive_output(lengths.loc[row].reindex(ages).to_numpy(), sd, source.psi)
    else:
        file = study.open(settings.phi)
        phi = read_by_age(file).reindex(ages).to_numpy()
    if np.isnan(phi[1:]).any() or not phi[-1] > 0:
        raise InputError(f"{file.label}: φ needs every age from 1 to {ages[-1]}, and must be positive at the last.")
    return np.nan_to_num(phi)
