"""The quantity files of a folder, and the user's choices among its files."""

from dataclasses import dataclass
from pathlib import Path

from assess.io.archives.entries import candidates
from assess.io.archives.free_format import beside
from assess.io.archives.imported import Request, choosing
from assess.io.archives.lowestoft import files, names
from assess.io.files import InputFile
from vpa.errors import InputError

LARGEST = 2_000_000  # bytes; the tables of a century take far fewer
CHOICES = (*names.USED, *names.STORED, "tuning", "fleets")
NONE = "none"
LANDED, UNSTATED, TOTAL = range(3)


@dataclass(frozen=True)
class Member:
    """A quantity file, and what it says of itself."""

    file: InputFile
    code: int | None
    named: names.Name | None
    layout: int | None  # None if its header cannot be read

    @property
    def name(self) -> str:
        return self.file.name

    @property
    def role_by_name(self) -> str | None:
        if self.named is None:
            return None
        if self.named.role == "catch" and self.layout == files.BY_YEAR:
            return "totals"
        return self.named.role

    @property
    def role_by_code(self) -> str | None:
        return names.role_of_code(self.code)

    @property
    def extent(self) -> int:
        """For catches and their weights: how much of the catch the file says that it covers."""
        if self.named and self.named.word in names.OF_LANDINGS:
            return LANDED
        return TOTAL if self.code in names.TOTAL_CATCH_CODES else UNSTATED


def open_small(path: Path) -> InputFile | None:
    try:
        return InputFile.open(path) if path.stat().st_size <= LARGEST else None
    except (OSError, InputError):
        return None


def is_tuning(file: InputFile) -> bool:
    try:
        return files.starts_as_tuning(file)
    except InputError:
        return False


def as_member(file: InputFile) -> Member:
    try:
        header = files.read_header(file)
    except InputError:
        try:
            code = files.claimed_code(file)
        except InputError:
            code = None
        return Member(file, code, names.read_name(file.name, code), None)
    return Member(file, header.code, names.read_name(file.name, header.code), header.layout)


def members_of(folder: Path) -> list[Member]:
    """With those that are damaged, but are named and begin as quantity files: they must not go unnoticed."""
    opened = [open_small(path) for path in candidates(folder)]
    members = [as_member(file) for file in opened if file and not is_tuning(file)]
    return [member for member in members if member.layout or (member.named and member.role_by_code)]


def chosen_path(folder: Path, role: str, name: str) -> Path:
    if (folder / name).is_file():
        return folder / name
    if path := beside(folder / "index", name):
        return path
    present = ", ".join(path.name for path in candidates(folder)[:40])
    raise InputError(f"archive.{role} is {name!r}, but {folder} has no such file. It holds {present}.")


def chosen_members(folder: Path, request: Request) -> dict[str, Member | None]:
    """By role, the files of `--set archive.ROLE=NAME`; None where the user wants none."""
    chosen: dict[str, Member | None] = {}
    for role, name in request.choices.items():
        if role not in CHOICES:
            raise InputError(f"archive.{role} is not a role of these files. The roles are {', '.join(CHOICES)}.")
        if role in names.USED or role in names.STORED:
            unwanted = name.lower() == NONE
            chosen[role] = None if unwanted else as_member(InputFile.open(chosen_path(folder, role, name)))
    return chosen


def listing(members: list[Member]) -> str:
    return ", ".join(member.name for member in members)


def plainly_named(members: list[Member], role: str, prefix: str) -> list[Member]:
    """The files with the role's usual name after `prefix`. Two that differ and are equally likely are refused."""
    named = [
        member
        for member in members
        if member.named and member.named.plain and member.named.prefix == prefix and member.role_by_name == role
    ]
    for member in named:
        rivals = [other for other in named if other.extent == member.extent]
        if role in names.USED and len({other.file.content for other in rivals}) > 1:
            raise InputError(
                f"Each of {listing(rivals)} is named as the {names.USED[role]}, and they differ. "
                f"Choose with {choosing(role, member.name)}."
            )
    return named


def refuse_likely_files(members: list[Member], role: str, prefix: str) -> None:
    """For a role that no file has. A variant may be the right file or not, and doing without changes numbers."""
    likely = []
    for member in members:
        if member.named and member.named.apart:
            is_likely = member.role_by_name == role and member.named.prefix in (prefix, "")
        else:
            is_of_stock = names.stem(member.name).startswith(prefix)
            is_likely = is_of_stock and (member.role_by_name or member.role_by_code) == role
        if is_likely:
            likely.append(member)
    if likely:
        raise InputError(
            f"No file is listed or plainly named as the {names.USED[role]}, but {listing(likely)} may be it. "
            f"Choose with {choosing(role, likely[0].name)}, or --set archive.{role}=none."
        )
