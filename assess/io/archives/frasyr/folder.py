"""Choosing, among a folder's separate tables, those that go with one catch."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from assess.io.archives.frasyr.layouts import age_frame, unlabelled_rows
from assess.io.archives.frasyr.names import owner, role_and_tag
from assess.io.archives.imported import Archive, choosing
from assess.io.files import InputFile
from assess.io.tables import read_age_values, read_series
from vpa.errors import InputError

BIOLOGY = ("natural_mortality", "weight", "catch_weight", "maturity")
RESULTS = ("numbers", "fishing_mortality")


class Source(NamedTuple):
    file: InputFile
    table: pd.DataFrame


def with_role(paths: list[Path], role: str) -> list[Path]:
    return [path for path in paths if role_and_tag(path.name)[0] == role]


def chosen_file(paths: list[Path], role: str, name: str) -> Path:
    matches = [path for path in paths if path.name == name]
    matches = matches or [path for path in paths if path.name.lower() == name.lower()]
    if len(matches) != 1:
        known = ", ".join(path.name for path in paths)
        raise InputError(f"archive.{role} is {name}, which is not in the folder. Its tables are: {known}.")
    return matches[0]


def companions(paths: list[Path], catch: Path, role: str) -> list[Path]:
    """The files of a role that may be this catch's, which leaves out those named after another catch."""
    tag = role_and_tag(catch.name)[1]
    catch_tags = {tag} | {role_and_tag(path.name)[1] for path in with_role(paths, "catch")}
    files = with_role(paths, role)
    own = [path for path in files if owner(role_and_tag(path.name)[1], catch_tags) == tag]
    if own or len(catch_tags) == 1:
        return own or files
    # caa0_2020 goes with waa1_2020: a small number is the table's own version.
    words = {word for word in tag if not (word.isdigit() and len(word) <= 2)}
    unclaimed = [path for path in files if owner(role_and_tag(path.name)[1], catch_tags) is None]
    if alike := [path for path in unclaimed if words <= set(role_and_tag(path.name)[1])]:
        return alike
    # A variant of a catch, such as caa_pma_2, shares the tables of the name that it extends.
    parent = owner(tag, {role_and_tag(path.name)[1] for path in files})
    return [path for path in files if role_and_tag(path.name)[1] == parent]


def find_source(
    archive: Archive, paths: list[Path], entry: Path, catch: pd.DataFrame, role: str, choices: Mapping[str, str]
) -> Source | None:
    """The table of one role: as chosen, or else the one that has the catch's ages and is named most like it."""
    if choices.get(role, "").lower() == "none":
        return None
    if role in choices:
        return _as_chosen(archive, chosen_file(paths, role, choices[role]), role, catch)
    files = companions(paths, entry, role)
    tag = role_and_tag(entry.name)[1]
    exact = [path for path in files if role_and_tag(path.name)[1] == tag]
    others = [path for path in files if path not in exact]
    usable = _usable(archive, exact, role, catch) or _usable(archive, others, role, catch)
    if len(usable) > 1 and role not in RESULTS:
        names = [source.file.name for source in usable]
        raise InputError(
            f"{', '.join(names)} could each be the {role.replace('_', ' ')} of {entry.name}. "
            f"Choose with {choosing(role, names[0])}, or do without by --set archive.{role}=none"
        )
    return usable[0] if len(usable) == 1 else None


def _usable(archive: Archive, paths: list[Path], role: str, catch: pd.DataFrame) -> list[Source]:
    sources = []
    for path in paths:
        try:
            source = _read(archive, path, role, catch)
        except InputError as error:
            if role not in RESULTS:
                raise InputError(f"{error} To do without it: --set archive.{role}=none") from error
            archive.passed_over.append((path.name, f"it cannot be read: {error}"))
            continue
        ages = source.table.columns
        if role == "indices" or set(catch.columns) <= set(ages):
            sources.append(source)
            continue
        reason = f"its ages are {ages[0]}-{ages[-1]}, and the catch's {catch.columns[0]}-{catch.columns[-1]}"
        if len(ages) == catch.shape[1]:
            reason += f"; {choosing(role, path.name)} matches them by position"
        archive.passed_over.append((path.name, reason))
    return sources


def _as_chosen(archive: Archive, path: Path, role: str, catch: pd.DataFrame) -> Source:
    source = _read(archive, path, role, catch)
    ages = source.table.columns
    if role == "indices" or len(ages) != catch.shape[1] or list(ages) == list(catch.columns):
        return source
    archive.notes.append(
        f"{path.name} labels its ages {ages[0]}-{ages[-1]}; they are matched to the catch's by position."
    )
    return Source(source.file, source.table.set_axis(catch.columns, axis=1))


def _read(archive: Archive, path: Path, role: str, catch: pd.DataFrame) -> Source:
    file = InputFile.open(path)
    bare = unlabelled_rows(file)
    if role == "indices":
        return Source(file, read_series(file) if bare is None else bare.rename(columns=lambda row: str(row + 1)))
    if bare is not None:
        if bare.shape[1] != catch.shape[1]:
            raise InputError(
                f"{file.name} has {bare.shape[1]} rows without labels, and the catch {catch.shape[1]} ages. "
                "Label the rows with their ages."
            )
        return Source(file, bare.rename(columns=lambda row: row + catch.columns[0]))
    if role in RESULTS:
        return Source(file, age_frame(file))
    values = read_age_values(file, complete=False)
    if isinstance(values, pd.Series):
        by_age = values
    elif len(values.years) == 1:  # frasyr lets one column stand for all years
        by_age = pd.Series(values.values[0], values.ages)
        archive.assumed[f"stock.{role}"] = f"{file.name} has only {values.years[0]}, which stands for all years."
    else:
        return Source(file, pd.DataFrame(values.values, values.years, values.ages))
    return Source(file, pd.DataFrame(dict.fromkeys(catch.index, by_age)).T)
