"""A Lowestoft index file, and the files that it lists or that lie beside it, as a study."""

from collections import Counter
from dataclasses import replace
from pathlib import Path

from assess.io.archives.entries import candidates, only_entry
from assess.io.archives.imported import Archive, Request, choosing
from assess.io.archives.lowestoft import names
from assess.io.archives.lowestoft.fleets import (
    add_tuning,
    choose_tuning,
    damaged_tuning,
    has_usual_name,
    is_tuning_file,
)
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
from assess.io.archives.lowestoft.index_file import IndexFile, read_index_file
from assess.io.archives.lowestoft.quantities import account_for_other_files, add_quantities
from assess.io.archives.lowestoft.roles import roles_of
from assess.io.files import InputFile
from vpa.errors import InputError

FEWEST_OF_A_FULL_LIST = 7
TUNING_POSITION = 11


def recognises(path: Path) -> bool:
    return bool(_index_files(path))


def read(path: Path, request: Request) -> Archive:
    folder = path if path.is_dir() else path.parent
    indexes = _index_files(path)
    index = _working_index(folder, indexes)
    archive = Archive(index.path.name, folder, {"title": index.title or index.path.name})
    archive.use(InputFile.open(index.path), "index file")
    for other in indexes:
        if other is not index:
            archive.passed_over.append((other.path.name, "another index file; name it to run its set"))
    if path.is_file() and path != index.path and path not in index.paths:
        request = _with_unlisted_file(path, index, request)

    chosen = chosen_members(folder, request)
    listed, tuning = _sort_listed(archive, index)
    found: dict[str, list[Member]] = {}
    for position, role in sorted(roles_of(listed, chosen, index.path.name).items()):
        found.setdefault(role, []).append(listed[position])
    others = [other for other in _index_files(folder) if other.path != index.path]
    elsewhere = {each.name for other in others for each in other.listed}
    unlisted = [member for member in members_of(folder) if member not in listed.values()]
    prefix = _prefix(list(listed.values()))
    _add_unlisted(archive, index, found, chosen, unlisted, prefix)
    add_quantities(archive, found, chosen, [*listed.values(), *unlisted])

    if tuning and "tuning" not in request.choices:
        for each in _tuning_beside(folder, tuning):
            archive.passed_over.append((each.name, f"not listed; {choosing('tuning', each.name)} uses it"))
        add_tuning(archive, tuning, request, every_fleet=False)
    else:
        tuning = _unlisted_tuning(archive, index, request, prefix, elsewhere)
        is_sams = all(names.stem(each.name).endswith("survey") for each in tuning)
        add_tuning(archive, tuning, request, every_fleet=is_sams)
    account_for_other_files(archive)
    return archive


def _member_at(path: Path) -> Member | None:
    file = open_small(path)
    member = as_member(file) if file else None
    return member if member and member.layout else None


def _index_files(path: Path) -> list[IndexFile]:
    """Those of a folder; or the one named; or those of the sets to which the named file belongs."""
    if path.is_file() and (index := read_index_file(path)):
        is_full_list = sum("." in each.name for each in index.listed) >= FEWEST_OF_A_FULL_LIST
        return [index] if is_full_list or any(map(_member_at, index.paths)) else []
    if not path.exists():
        return []
    folder = path if path.is_dir() else path.parent
    if path.is_file() and not _member_at(path) and not is_tuning_file(path):
        return []
    read = [read_index_file(each) for each in candidates(folder)]
    indexes = [index for index in read if index and any(map(_member_at, index.paths))]
    if path.is_dir():
        return indexes
    return [index for index in indexes if path in index.paths] or [
        index for index in indexes if _is_of_stock(path, index)
    ]


def _is_of_stock(path: Path, index: IndexFile) -> bool:
    """False for a quantity file whose name begins with that of another stock."""
    named = names.read_name(path.name)
    members = [member for member in map(_member_at, index.paths) if member]
    return named is None or is_tuning_file(path) or named.prefix == _prefix(members)


def _prefix(members: list[Member]) -> str:
    """The stock's name, with which the names of its files begin."""
    prefixes = Counter(member.named.prefix for member in members if member.named)
    return max(prefixes, key=prefixes.__getitem__, default="")


def _working_index(folder: Path, indexes: list[IndexFile]) -> IndexFile:
    """Of several, the only one that lists a tuning file, or the one of which the others are named as variants."""
    tuned = [index for index in indexes if any(map(is_tuning_file, index.paths))]
    likely = tuned or indexes
    shortest = min(likely, key=lambda index: len(names.stem(index.path.name)))
    variant = names.stem(shortest.path.name) + "_"
    for other in likely:
        is_variant = names.stem(other.path.name).startswith(variant) or other.paths == shortest.paths
        if not is_variant:
            only_entry(folder, [index.path for index in likely])
    return shortest


def _with_unlisted_file(path: Path, index: IndexFile, request: Request) -> Request:
    """A tuning file that is named is meant. A variant of a listed file may be meant or not."""
    if is_tuning_file(path):
        return replace(request, choices={"tuning": path.name, **request.choices})
    member = as_member(InputFile.open(path))
    role = member.role_by_name
    if role in names.USED and role not in request.choices and member.named and not member.named.plain:
        raise InputError(
            f"{path.name} is not listed in {index.path.name}. Name {index.path.name} to run the set as it is listed, "
            f"and add {choosing(role, path.name)} to use this file in it."
        )
    return request


def _sort_listed(archive: Archive, index: IndexFile) -> tuple[dict[int, Member], list[Path]]:
    """The quantity files by position, and the tuning files. A damaged one of either kind counts as one."""
    members = {}
    tuning: list[Path] = []
    for position, name, path in index.listed:
        if path is None:
            archive.passed_over.append((name, "listed, but absent"))
            continue
        member = as_member(InputFile.open(path))
        by_name_alone = member.layout is None and has_usual_name(name) and path != index.path
        if is_tuning_file(path) or by_name_alone:
            if path not in tuning:
                tuning.append(path)
        elif member.layout or member.role_by_code or member.role_by_name in names.USED:
            members[position] = member
        else:
            archive.passed_over.append((name, "listed, but neither a quantity file nor a tuning file"))
    return members, tuning


def _add_unlisted(
    archive: Archive,
    index: IndexFile,
    found: dict[str, list[Member]],
    chosen: dict[str, Member | None],
    unlisted: list[Member],
    prefix: str,
) -> None:
    """Files of the usual name fill the roles that the index leaves open. None stands in for an absent one."""
    absent = {named.role: each.name for each in index.listed if not each.path and (named := names.read_name(each.name))}
    for role in names.USED | names.STORED:
        if role in chosen:
            continue
        variants = [member for member in unlisted if member.role_by_name == role]
        if role in found:
            if role == "catch" and role in absent:
                archive.notes.append(_absent_catch(absent[role], found[role], variants))
        elif role in absent and role in names.USED:
            if variants:
                raise InputError(
                    f"{index.path.name} lists {absent[role]}, which is absent. Beside it lies {listing(variants)}: "
                    f"choose with {choosing(role, variants[0].name)}, or restore the file."
                )
        elif adopted := plainly_named(unlisted, role, prefix):
            found[role] = adopted
            if role in names.USED:
                archive.notes.append(f"{index.path.name} lists no {names.USED[role]}, so it is found by its name.")
        elif role in names.USED and role != "catch":
            refuse_likely_files(unlisted, role, prefix)
    if "catch" in absent and "catch" not in found | chosen:
        raise InputError(
            f"{index.path.name} lists {absent['catch']}, the catch at age, which is not in {archive.folder}. "
            "Restore it, or name another file with --set archive.catch=FILE."
        )


def _absent_catch(name: str, used: list[Member], variants: list[Member]) -> str:
    sentence = f"The listed catch {name} is absent, so {listing(used)} is used."
    if variants:
        sentence += f" Beside it lie {listing(variants)}; {choosing('catch', variants[0].name)} uses one."
    return sentence


def _tuning_beside(folder: Path, apart_from: list[Path]) -> list[Path]:
    return [each for each in candidates(folder) if each not in apart_from and is_tuning_file(each)]


def _unlisted_tuning(
    archive: Archive, index: IndexFile, request: Request, prefix: str, elsewhere: set[str]
) -> list[Path]:
    """A tuning file that another index file lists, or that is named for another stock, belongs to that set."""
    other_prefixes = {
        named.prefix
        for member in members_of(archive.folder)
        if (named := member.named) and named.plain and named.role == "catch" and not prefix.startswith(named.prefix)
    }
    free = []
    for each in _tuning_beside(archive.folder, []):
        is_anothers = each.name in elsewhere or names.stem(each.name).startswith(tuple(other_prefixes))
        if is_anothers and "tuning" not in request.choices:
            archive.passed_over.append((each.name, f"of another set; {choosing('tuning', each.name)} uses it"))
        else:
            free.append(each)
    if "tuning" not in request.choices:
        _refuse_absent_tuning(index, free)
    return choose_tuning(archive, free or damaged_tuning(archive.folder, prefix), request, prefix)


def _refuse_absent_tuning(index: IndexFile, others: list[Path]) -> None:
    positions = {each.position for each in index.listed}
    for position, name, path in index.listed:
        follows_asterisks = position == TUNING_POSITION and position - 1 not in positions
        is_tuning = has_usual_name(name) or (follows_asterisks and not names.read_name(name))
        if path is None and is_tuning:
            other = others[0].name if others else "FILE"
            raise InputError(
                f"{index.path.name} lists the tuning file {name}, which is absent. Restore it, name another "
                f"with {choosing('tuning', other)}, or run untuned with --set archive.tuning=none."
            )
