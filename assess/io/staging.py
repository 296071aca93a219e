"""Writing a folder whole or not at all."""

import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from vpa.errors import InputError


@contextmanager
def staged(target: Path) -> Iterator[Path]:
    """A scratch folder that takes the place of `target` if the block ends well, and vanishes if not."""
    target = target.resolve()
    if Path.cwd().is_relative_to(target):
        raise InputError(f"{target} is, or holds, the folder that you are working in. Name a new folder.")
    token = secrets.token_hex(4)
    draft, previous = (target.with_name(f".{target.name}.{token}.{part}") for part in ("new", "old"))
    try:
        draft.mkdir(parents=True)
        yield draft
        if target.exists():
            target.rename(previous)
        draft.rename(target)
    except OSError as error:
        raise InputError(f"{target} cannot be written: {error.strerror}. Choose another folder.") from error
    finally:
        if previous.exists() and not target.exists():
            previous.rename(target)
        for scratch in (draft, previous):
            shutil.rmtree(scratch, ignore_errors=True)
