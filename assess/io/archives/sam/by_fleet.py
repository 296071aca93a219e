"""Catches that are kept only by fleet (`cn_A.dat`, `cn_B.dat`), summed into the one table that a VPA needs."""

import re

import pandas as pd

from assess.io.archives.imported import Archive
from assess.io.archives.lowestoft import files, names
from assess.io.archives.lowestoft.folder import Member, as_member, listing
from assess.io.files import InputFile
from vpa.errors import InputError

FLEET = re.compile(r"[a-z]|fleet_?[a-z0-9]+")  # a bare number or a longer word may mark a version instead
ALL_FLEETS = "all"


def with_fleets_summed(archive: Archive, members: list[Member], prefix: str) -> list[Member]:
    """The members, with `cn.dat` and `cw.dat` made from the fleets' files if the set has no total catch."""
    catches = _by_suffix(members, f"{prefix}cn")
    fleets = _fleets_to_sum(catches)
    if not fleets:
        return members
    used = {suffix: catches[suffix] for suffix in [*fleets, ALL_FLEETS] if suffix in catches}
    tables = {suffix: files.read_quantity(member.file) for suffix, member in used.items()}
    if len({tuple(table.columns) for table in tables.values()}) > 1:
        raise InputError(
            f"{listing(list(used.values()))} hold catches by fleet, but of different ages, so they cannot be summed. "
            "Sum them into one file, and name it with --set archive.catch=FILE."
        )
    catch = _total(tables)
    made = [_as_file(f"{prefix}cn.dat", 2, catch)]
    note = f"{made[0].name} is made here, as the sum of {listing([catches[fleet] for fleet in fleets])}"
    if ALL_FLEETS in used:
        note += f", with {used[ALL_FLEETS].name} in the years that it covers"
    archive.notes.append(f"{note}. Check that these are all the fleets.")
    parts = list(used.values())

    weights = _by_suffix(members, f"{prefix}cw")
    if "" not in weights and weights.keys() >= used.keys():
        tonnage = {}
        for suffix, table in tables.items():
            weight = files.read_quantity(weights[suffix].file).reindex_like(table)
            tonnage[suffix] = table * weight.mask(table == 0, 0)
            parts.append(weights[suffix])
        made.append(_as_file(f"{prefix}cw.dat", 3, (_total(tonnage) / catch).mask(catch == 0, 0)))
        archive.notes.append(f"{made[1].name} is made here, as the fleets' mean weights, weighted by their catches.")
    for member in parts:
        archive.use(member.file, "part of a sum over fleets")
    return [*made, *(member for member in members if member not in parts)]


def is_summed(member: Member, members: list[Member]) -> bool:
    """Whether it is a fleet's catch or weights, in a set that has no total catch."""
    if member.named is None or member.named.word not in ("cn", "cw"):
        return False
    fleets = _fleets_to_sum(_by_suffix(members, f"{member.named.prefix}cn"))
    suffix = names.stem(member.name).removeprefix(f"{member.named.prefix}{member.named.word}_")
    return bool(fleets) and suffix in (*fleets, ALL_FLEETS)


def _fleets_to_sum(catches: dict[str, Member]) -> list[str]:
    fleets = [suffix for suffix in catches if FLEET.fullmatch(suffix)]
    return fleets if len(fleets) > 1 and "" not in catches else []


def _by_suffix(members: list[Member], start: str) -> dict[str, Member]:
    found = {}
    for member in members:
        stem = names.stem(member.name)
        if stem == start or stem.startswith(f"{start}_"):
            found[stem[len(start) + 1 :]] = member
    return found


def _total(tables: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """Missing wherever any fleet's value is, unless the table of all fleets has one."""
    first, *others = [table for suffix, table in tables.items() if suffix != ALL_FLEETS]
    total = sum(others, start=first)
    if ALL_FLEETS in tables:
        total = tables[ALL_FLEETS].combine_first(total)
    return total.reindex(range(total.index[0], total.index[-1] + 1))


def _as_file(name: str, code: int, table: pd.DataFrame) -> Member:
    return as_member(InputFile(name, files.write_quantity("Made from the files of the fleets", code, table)))
