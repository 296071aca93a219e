"""Writing a folder whole or not at all."""

import secrets
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from vpa.errors import InputError

Guard = Callable[[Path, Path], None]  # refuses a folder that must not be lost, given it and the name to call it by


def refuse_unless_empty(folder: Path, shown: Path) -> None:
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(f"{shown} already exists and is not an empty folder. Choose a new folder.")


@contextmanager
def staged(target: Path, guard: Guard = refuse_unless_empty) -> Iterator[Path]:
    """A scratch folder that takes the place of `target` if the block ends well, and vanishes if not."""
    place = target.resolve()
    guard(place, target)
    if Path.cwd().is_relative_to(place):
        raise InputError(f"{place} is, or holds, the folder that you are working in. Name a new folder.")
    token = secrets.token_hex(4)
    draft, previous = (place.with_name(f".{place.name}.{token}.{part}") for part in ("new", "old"))
    try:
        draft.mkdir(parents=True)
        yield draft
        if place.exists():
            place.rename(previous)
            guard(previous, target)  # again, now that nothing more can be added under its name
        draft.rename(place)
        shutil.rmtree(previous, ignore_errors=True)
    except OSError as error:
        raise InputError(f"{place} cannot be written: {error.strerror}. Choose another folder.") from error
    finally:
        if previous.exists() and not place.exists():
            previous.rename(place)
        shutil.rmtree(draft, ignore_errors=True)
