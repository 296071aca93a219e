"""Finding the files of a study that was written on another machine."""

import re
from pathlib import Path, PureWindowsPath

from vpa.errors import InputError

BACKSLASH_ADVICE = "Write / between folders, as in \"data/catch.csv\", or use single quotes, as in 'data\\catch.csv'."
_ESCAPES = {"\t": r"\t", "\n": r"\n", "\r": r"\r", "\b": r"\b", "\f": r"\f"}


def find(folder: Path, name: str) -> Path:
    """`name` in `folder`. Failing that, it is read as Windows would: a backslash parts folders, and case is ignored.

    A path to nothing is returned too, for whoever opens it to say so.
    """
    if exists(folder / name):
        return folder / name
    _refuse_escapes(name)
    path = folder
    for part in Path(name.replace("\\", "/")).parts:
        path = _in_any_case(path, part)
    return path


def exists(path: Path) -> bool:
    """Whether there is such a file or folder, or a workbook for `book.xlsx#sheet`."""
    try:
        return path.exists() or (path.parent / path.name.partition("#")[0]).is_file()
    except (OSError, ValueError):
        return False


def refuse_absent_drive(name: str) -> None:
    drive = PureWindowsPath(name).drive
    if drive and re.match(r"[A-Za-z]:[\\/]|\\\\", name) and not exists(Path(PureWindowsPath(name).anchor)):
        raise InputError(
            f"{name} is on the Windows drive {drive}, which this machine does not have. Copy the files beside the "
            "study, and name them without the drive."
        )


def _refuse_escapes(name: str) -> None:
    escapes = [escape for control, escape in _ESCAPES.items() if control in name]
    if escapes:
        written = name.translate(str.maketrans(_ESCAPES))
        raise InputError(
            f'The path "{written}" cannot be found, because between double quotes TOML reads {escapes[0]} as a '
            f"control character. {BACKSLASH_ADVICE}"
        )


def _in_any_case(folder: Path, part: str) -> Path:
    if exists(folder / part):
        return folder / part
    try:
        names = sorted(path.name for path in folder.iterdir())
    except OSError:
        return folder / part
    book, mark, sheet = part.partition("#")
    matches = [name for name in names if name.lower() == part.lower()]
    matches = matches or [name + mark + sheet for name in names if name.lower() == book.lower()]
    if len(matches) > 1:
        raise InputError(
            f"{folder / part} does not exist, and {' and '.join(matches)} differ from it only in their capitals. "
            "Write the name of one exactly."
        )
    return folder / (matches[0] if matches else part)
