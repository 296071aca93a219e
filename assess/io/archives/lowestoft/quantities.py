"""A set's quantity files, once their roles are known, as the stock and the recorded results of a study."""

import pandas as pd

from assess.io.archives.entries import candidates
from assess.io.archives.imported import Archive, choosing
from assess.io.archives.lowestoft import files
from assess.io.archives.lowestoft.folder import Member, listing
from assess.io.archives.lowestoft.names import STORED, UNUSED, USED
from vpa.errors import InputError

DATA_SUFFIXES = (".dat", ".txt", ".low", ".tun")
MOST_NAMED = 12
WITHOUT = {
    "catch_weight": "No catch weights were found, so any stock weights stand in.",
    "weight": "No stock weights were found, so there is no biomass.",
    "maturity": "No maturity was found, so there is no spawning biomass.",
    "f_before_spawning": "No share of F before spawning was found: it is taken as 0.",
    "m_before_spawning": "No share of M before spawning was found: it is taken as 0.",
}


def add_quantities(
    archive: Archive, found: dict[str, list[Member]], chosen: dict[str, Member | None], present: list[Member]
) -> None:
    """`found` has each role's files, which for the catch may be both the landings and the total."""
    serving = {role: members[0] for role, members in found.items() if members and role in USED | STORED}
    catches = [] if "catch" in chosen else sorted(found.get("catch", []), key=lambda member: -member.extent)
    catch = chosen.get("catch") or _fullest_catch(archive, catches, present)
    if weights := found.get("catch_weight"):
        serving["catch_weight"] = min(weights, key=lambda member: abs(member.extent - catch.extent))
    serving = {role: member for role, member in (serving | chosen).items() if member}
    serving["catch"] = catch
    _add_stock(archive, serving)
    _note_false_codes(archive, serving)
    _add_stored_results(archive, serving)
    _account_for_the_rest(archive, found, present)


def _note_false_codes(archive: Archive, serving: dict[str, Member]) -> None:
    false = [member for role, member in serving.items() if role in USED and member.role_by_code != role]
    codes = ", ".join(f"{member.name} (type code {member.code})" for member in false if member.code is not None)
    if codes:
        archive.notes.append(f"These files are not read as their type codes say: {codes}.")


def _fullest_catch(archive: Archive, catches: list[Member], present: list[Member]) -> Member:
    """The total catch rather than the landings, unless it is empty."""
    if not catches:
        likely = [member for member in present if member.role_by_name == "catch"]
        likely = likely or [member for member in present if member.role_by_code == "catch"]
        problem = f"No file of {archive.name} is known to hold the catch at age."
        if not likely:
            raise InputError(f"{problem} Put it in {archive.folder}, or name it with --set archive.catch=FILE.")
        raise InputError(
            f"{problem} It may be among {listing(likely)}: choose with {choosing('catch', likely[0].name)}. "
            "If they are of different fleets, first sum them into one file."
        )
    total, landings = catches[0], catches[-1]
    if total is landings:
        return total
    table = files.read_quantity(total.file)
    if not (table > 0).any(axis=None):
        archive.notes.append(f"{total.name} holds no catch, so the landings of {landings.name} are used.")
        return landings
    archive.notes.append(f"{total.name}, of the total catch, is used in place of {landings.name}.")
    if table.isna().any(axis=None) and _is_complete(landings):
        archive.other_ways_out.append(
            f"Or run on the landings, which are complete, with {choosing('catch', landings.name)}."
        )
    return total


def _is_complete(member: Member) -> bool:
    try:
        return bool(files.read_quantity(member.file).notna().all(axis=None))
    except InputError:
        return False


def _read(archive: Archive, role: str, member: Member) -> files.Quantity:
    try:
        quantity = files.parse_quantity(member.file)
    except InputError as error:
        if role == "catch":
            raise
        raise InputError(f"{error} To run without this file, add --set archive.{role}=none.") from error
    archive.use(member.file, USED[role])
    if quantity.has_surplus:
        archive.notes.append(f"{member.name} has values beyond the years or ages of its header, which are not read.")
    return quantity


def _add_stock(archive: Archive, serving: dict[str, Member]) -> None:
    quantity = _read(archive, "catch", serving["catch"])
    catch = quantity.table
    if quantity.header.layout != files.BY_YEAR_AND_AGE:
        raise InputError(
            f"{serving['catch'].name} has the layout code {quantity.header.layout}, so it is no catch by year and "
            "age. Name that file with --set archive.catch=FILE."
        )
    stock = {"catch": archive.table("catch", catch)}
    for role in list(USED)[1:]:
        table = _on_catch_grid(archive, role, serving[role], catch) if role in serving else None
        if table is not None and table.notna().any(axis=None):
            stock[role] = archive.table(role, table)
            if role == "natural_mortality" and (table == 0).all(axis=None):
                archive.notes.append(
                    f"M is 0 throughout {serving[role].name}, which is seldom meant. Set stock.natural_mortality."
                )
        elif role in WITHOUT:
            archive.assumed[f"stock.{role}"] = WITHOUT[role]
    archive.settings["stock"] = {**stock, "plus_group": True, "numbers_unit": "as in the catch file"}
    archive.assumed["stock.plus_group"] = f"The last age, {catch.columns[-1]}, is taken as a plus group."


def _on_catch_grid(archive: Archive, role: str, member: Member, catch: pd.DataFrame) -> pd.DataFrame:
    """The catch sets the ages and the first year. Values given once for all years hold in all of the catch's."""
    header, table, _ = _read(archive, role, member)
    years = range(catch.index[0], max(catch.index[-1], header.years[-1]) + 1)
    if header.layout in (files.BY_AGE, files.CONSTANT):
        if not catch.index.isin(header.years).all():
            archive.notes.append(f"{member.name} has one set of values, used also beyond the years of its header.")
        table = pd.DataFrame([table.iloc[0]] * len(years), years)
    if header.ages[-1] > catch.columns[-1] and header.layout in (files.BY_YEAR_AND_AGE, files.BY_AGE):
        archive.notes.append(f"{member.name} has older ages than the catch. The plus group takes its first age's.")
    return table.reindex(index=years, columns=catch.columns)


def _add_stored_results(archive: Archive, serving: dict[str, Member]) -> None:
    for role, label in STORED.items():
        if role not in serving:
            continue
        member = serving[role]
        try:
            header, table, _ = files.parse_quantity(member.file)
        except InputError:
            archive.passed_over.append((member.name, f"{label} that cannot be read"))
            continue
        if header.layout != files.BY_YEAR_AND_AGE or not (table > 0).any(axis=None):
            archive.passed_over.append((member.name, "it holds no results by year and age"))
            continue
        archive.use(member.file, label)
        archive.settings.setdefault("recorded", {"same_model": False})[role] = archive.table(f"stored_{role}", table)


def account_for_other_files(archive: Archive) -> None:
    """Call this last. A survey in a layout of its own, such as ICA's of spawning biomass, must not go unnoticed."""
    paths = [path for path in candidates(archive.folder) if path.suffix.lower() in DATA_SUFFIXES]
    unread = [path.name for path in paths if not archive.has_told_of(path.name)]
    if len(unread) > MOST_NAMED:
        unread[MOST_NAMED:] = [f"and {len(unread) - MOST_NAMED} more"]
    archive.passed_over += [(name, "not a quantity file or a tuning file of this set") for name in unread]


def _account_for_the_rest(archive: Archive, found: dict[str, list[Member]], present: list[Member]) -> None:
    roles = {member.name: role for role, members in found.items() for member in members}
    for member in present:
        if archive.has_told_of(member.name):
            continue
        role = roles.get(member.name) or member.role_by_name
        if role in USED:
            why = f"not used; {choosing(role, member.name)} uses it"
        else:
            why = UNUSED.get(role or "", "not part of this set")
        archive.passed_over.append((member.name, why))
