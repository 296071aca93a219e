"""Lowestoft files without an index file, as a study. As in SAM, names decide, and type codes count for nothing."""

from dataclasses import replace
from pathlib import Path

from assess.io.archives.entries import candidates
from assess.io.archives.imported import Archive, Request
from assess.io.archives.lowestoft import names
from assess.io.archives.lowestoft.fleets import add_tuning, choose_tuning, damaged_tuning, is_tuning_file
from assess.io.archives.lowestoft.folder import (
    Member,
    as_member,
    chosen_members,
    listing,
    members_of,
    open_small,
    plainly_named,
    refuse_likely_files,
)
from assess.io.archives.lowestoft.quantities import account_for_other_files, add_quantities
from assess.io.archives.sam.by_fleet import is_summed, with_fleets_summed
from vpa.errors import InputError


def recognises(path: Path) -> bool:
    if not path.exists():
        return False
    if path.is_dir():
        return bool(_catches(members_of(path)))
    file = open_small(path)
    is_data = file is not None and (as_member(file).layout is not None or is_tuning_file(path))
    return is_data and bool(_catches(members_of(path.parent)))


def read(path: Path, request: Request) -> Archive:
    folder = path if path.is_dir() else path.parent
    members = members_of(folder)
    request = _with_named_file(path, members, request)
    chosen = chosen_members(folder, request)
    prefixes = _prefixes(members)
    prefix = _stock_prefix(path, prefixes, members, chosen.get("catch"))
    title = prefix.strip("_") or folder.resolve().name
    archive = Archive(folder.resolve().name, folder, {"title": title})
    if "catch" not in chosen:
        members = with_fleets_summed(archive, members, prefix)
    found = {role: plainly_named(members, role, prefix) for role in names.USED | names.STORED if role not in chosen}
    for role in names.USED:
        if role in found and not found[role] and found.get("catch", True):
            refuse_likely_files(members, role, prefix)
    add_quantities(archive, found, chosen, members)

    tuning = [each for each in candidates(folder) if is_tuning_file(each)]
    own = [each for each in tuning if _prefix_of(each.name, prefixes) in (prefix, None)]
    tuning = choose_tuning(archive, own or damaged_tuning(folder, prefix), request, prefix)
    add_tuning(archive, tuning, request, every_fleet=True)
    account_for_other_files(archive)
    return archive


def _catches(members: list[Member]) -> list[Member]:
    return [member for member in members if member.role_by_name == "catch"]


def _prefixes(members: list[Member]) -> list[str]:
    """One for each stock in the folder."""
    named = [member.named for member in _catches(members) if member.named]
    return sorted({name.prefix for name in named if name.plain} or {name.prefix for name in named})


def _prefix_of(file_name: str, prefixes: list[str]) -> str | None:
    return max((prefix for prefix in prefixes if names.stem(file_name).startswith(prefix)), key=len, default=None)


def _stock_prefix(path: Path, prefixes: list[str], members: list[Member], catch: Member | None) -> str:
    """That of the file or the catch that was named; else of the only catch, or the only one with an M beside it."""
    named = path.name if path.is_file() else catch.name if catch else None
    if named and (prefix := _prefix_of(named, prefixes)) is not None:
        return prefix
    with_m = {member.named.prefix for member in members if member.named and member.named.role == "natural_mortality"}
    whole_sets = [prefix for prefix in prefixes if prefix in with_m] or prefixes
    if len(whole_sets) > 1:
        raise InputError(f"{path} holds several sets. Name the catch file of one: {listing(_catches(members))}.")
    return whole_sets[0]


def _with_named_file(path: Path, members: list[Member], request: Request) -> Request:
    """A tuning file or a variant, such as `mo_raw.dat`, is used if it is the file that the user named."""
    if path.is_file() and is_tuning_file(path):
        return replace(request, choices={"tuning": path.name, **request.choices})
    for member in members:
        named = member.named
        is_meant = path.is_file() and member.name == path.name and not is_summed(member, members)
        if is_meant and named and named.role in names.USED and not named.plain:
            return replace(request, choices={named.role: path.name, **request.choices})
    return request
