"""Which of the files that an index file lists is which: by type code and name, and by position last."""

from collections import Counter
from collections.abc import Collection
from dataclasses import replace

from assess.io.archives.imported import choosing
from assess.io.archives.lowestoft import files
from assess.io.archives.lowestoft.folder import Member, listing
from assess.io.archives.lowestoft.names import STORED, USED
from vpa.errors import InputError

ORDER = ("totals", *USED)
FEWEST_WITH_PREFIX = 3
FEWEST_IN_PLACE = 4  # files whose role is known, before the positions of the others are trusted


def roles_of(listed: dict[int, Member], chosen: dict[str, Member | None], index: str) -> dict[int, str]:
    """Both by position in the index file. A file that serves as nothing is left out."""
    listed = _with_stock_name_apart(listed)
    picked = {member.name for member in chosen.values() if member}
    first_listed = {member.name: position for position, member in reversed(listed.items())}
    distinct = {position: listed[position] for position in sorted(first_listed.values())}
    claims = Counter(member.code for member in distinct.values())
    roles: dict[int, str] = {}
    for position, member in distinct.items():
        if role := _own_role(member, claims[member.code] > 1):
            roles[position] = role
    _drop_rivals(roles, listed)

    usual = _usual_roles(roles, listed)
    for position, member in listed.items():
        role = usual.get(position)
        if role and role not in roles.values() and roles.get(position) not in USED:
            is_repeat = position not in distinct
            if is_repeat or not _is_named(member) or role in (member.role_by_name, member.role_by_code):
                roles[position] = role

    unknown = [member for position, member in distinct.items() if position not in roles and member.name not in picked]
    _refuse_doubt(unknown, listed, roles, chosen, index)
    return roles


def _with_stock_name_apart(listed: dict[int, Member]) -> dict[int, Member]:
    """In `swoCN.dat` the last letters are a word of their own, as several files begin with `swo`."""
    prefixes = Counter(member.named.prefix for member in listed.values() if member.named)
    marked = dict(listed)
    for position, member in listed.items():
        if member.named and prefixes[member.named.prefix] >= FEWEST_WITH_PREFIX:
            marked[position] = replace(member, named=member.named._replace(apart=True))
    return marked


def _is_named(member: Member) -> bool:
    return member.named is not None and member.named.apart


def _own_role(member: Member, code_is_shared: bool) -> str | None:
    """None if the file's code and name say nothing, or contradict each other with equal right."""
    by_name = member.role_by_name
    by_code = member.role_by_code
    if by_name == by_code:
        return by_name
    if by_code == "totals" and member.layout == files.BY_YEAR and not _is_named(member):
        return by_code
    if code_is_shared or by_code is None:
        return by_name
    if not _is_named(member):
        return by_code if by_code != "totals" else by_name
    if by_code in USED and by_name not in STORED:
        return None
    return by_name


def _drop_rivals(roles: dict[int, str], listed: dict[int, Member]) -> None:
    """Of files that claim one role, keep it for the one whose code and name agree, if there is just one."""
    rivals: dict[tuple[str, int], list[int]] = {}
    for position, role in roles.items():
        if role in USED:
            rivals.setdefault((role, listed[position].extent), []).append(position)
    for positions in rivals.values():
        sure = [position for position in positions if listed[position].role_by_name == listed[position].role_by_code]
        keep = sure if len(positions) > 1 else positions
        for position in positions:
            if keep != [position]:
                del roles[position]


def _usual_roles(roles: dict[int, str], listed: dict[int, Member]) -> dict[int, str]:
    """The role of each position, if the files that are known stand in the usual order, with or without totals."""
    known = {position: role for position, role in roles.items() if role in USED and position <= len(ORDER)}
    starts_with_totals = 1 in listed and listed[1].layout == files.BY_YEAR and len(listed) >= len(ORDER)
    for order in (ORDER, ORDER[1:]):
        usual = dict(enumerate(order, start=1))
        enough = len(known) >= FEWEST_IN_PLACE or (order == ORDER and starts_with_totals)
        if enough and all(usual.get(position) == role for position, role in known.items()):
            return usual
    return {}


def _refuse_doubt(
    unknown: list[Member], listed: dict[int, Member], roles: dict[int, str], chosen: Collection[str], index: str
) -> None:
    """A file of no known role matters only if it might fill a role that is still open."""
    still_open = [role for role in USED if role not in roles.values() and role not in chosen]
    for position, role in roles.items():
        rival = any(member.role_by_name == role and member.extent > listed[position].extent for member in unknown)
        if rival and role in USED and role not in chosen:
            still_open.append(role)
    doubtful = [member for member in unknown if member.layout]
    if doubtful and still_open:
        role = still_open[0]
        likely = next((member for member in doubtful if member.role_by_name == role), doubtful[0])
        raise InputError(
            f"{index} lists {listing(doubtful)}, but type code, name and position do not settle what each holds, "
            f"and no file is known for {', '.join(still_open)}. Say which serves, as in "
            f"{choosing(role, likely.name)}, or --set archive.{role}=none."
        )
