"""The last year's F of an untuned set, taken from its stored results on request."""

import io

import pandas as pd

from assess.io.archives.imported import Archive, Request
from vpa.errors import InputError


def add_stored_terminal_f(archive: Archive, request: Request) -> None:
    """The default, F equal to its own recent mean, has no solution but 0 for some catches."""
    choice = request.choices.get("terminal")
    stored = _stored_last_f(archive)
    if choice is None:
        if stored is not None:
            archive.notes.append(
                "With no tuning file, --set archive.terminal=stored starts from the stored F of the last year."
            )
        return
    if choice != "stored":
        raise InputError(f"archive.terminal is {choice!r}, but can only be stored.")
    if stored is None:
        raise InputError("archive.terminal=stored needs a stored F above 0 at each true age of the last catch year.")
    archive.settings["terminal"] = {str(age): {"f": float(f)} for age, f in stored.items()}
    archive.assumed["model.method"] = f"The VPA is untuned, and starts from the stored F of {stored.name}."


def _stored_last_f(archive: Archive) -> pd.Series | None:
    name = archive.settings.get("recorded", {}).get("fishing_mortality")
    if name is None:
        return None
    catch = _table(archive, archive.settings["stock"]["catch"])
    last = _table(archive, name).reindex(index=catch.index, columns=catch.columns[:-1]).iloc[-1]
    return last if (last > 0).all() else None


def _table(archive: Archive, name: str) -> pd.DataFrame:
    return pd.read_csv(io.BytesIO(archive.tables[name].content), index_col=0)
