"""Telling by its content what a VPA's SOURCE is."""

import re
from pathlib import Path

from assess.io.archives.free_format import WORD, as_number
from assess.io.files import InputFile
from assess.io.text import decode
from assess.studies.study import Study, locate, read_study
from vpa.errors import InputError

LARGEST_ENTRY = 200_000  # bytes


def program_of(path: Path) -> str | None:
    """Whose entry file this is, if anyone's."""
    if path.name.lower() == "caa.csv":
        return "frasyr"
    try:
        text = decode(InputFile.open(path)) if path.is_file() and path.stat().st_size < LARGEST_ENTRY else ""
    except InputError:
        return None
    lines = [line.strip() for line in text.split("\n")]
    if re.search(r"^\s*(\[\w[\w.]*\]\s*$|(format_version|kind|stock\.\w+)\s*=)", text, re.MULTILINE):
        return None
    names = [line for line in lines[2:] if line][:8]
    if len(names) > 2 and re.fullmatch(r"\d", lines[1].strip(",")) and not any(map(_starts_with_number, names)):
        return "Lowestoft"
    items = [line for line in lines if line and line[0] not in "#!_"]
    if len(items) > 7 and [_starts_with_number(line) for line in items[1:8]] == [False] * 6 + [True]:
        return (
            "VPA-2BOX"
            if all(re.match(r"['\"]|[\w.:\\/-]+(\s|$)", line) for line in items[1:7]) and "." in items[1]
            else None
        )
    return None


def _starts_with_number(line: str) -> bool:
    return as_number((WORD.findall(line) or [""])[0]) is not None


def vpa_study(source: str | Path, estimates: str | Path | None) -> Study:
    path = locate(source)
    entry, note = _entry_of(path) if path.is_dir() else (path, [])
    program = program_of(entry)
    if program == "VPA-2BOX":
        from assess.io.archives.vpa2box.archive import import_vpa2box

        return import_vpa2box(entry, None if estimates is None else Path(estimates))
    if program == "Lowestoft":
        from assess.io.archives.lowestoft.archive import import_lowestoft

        study = import_lowestoft(entry)
        study = study.changed({"notes": note + study.settings["notes"]})
    elif program == "frasyr":
        from assess.io.archives.frasyr.archive import import_frasyr

        study = import_frasyr(entry)
    else:
        study = read_study(entry, "a study (TOML), a VPA-2BOX control file, a Lowestoft index file or frasyr's caa.csv")
    return study.changed({"recorded.estimates": estimates})


def _entry_of(folder: Path) -> tuple[Path, list[str]]:
    """The one entry file in a folder; of several Lowestoft sets, the only one that can be tuned."""
    entries = [path for path in sorted(folder.iterdir())[:2000] if program_of(path)]
    if len(entries) > 1 and all(program_of(path) == "Lowestoft" for path in entries):
        from assess.io.archives.lowestoft.archive import listed_files
        from assess.io.archives.lowestoft.files import type_code

        tuned = [path for path in entries if any(type_code(file) > 100 for file in listed_files(path)[1])]
        if len(tuned) == 1:
            return tuned[0], [
                f"Of the folder's {len(entries)} index files, {tuned[0].name} is used: only it lists a tuning file."
            ]
    if len(entries) != 1:
        found = (
            f"several entry files ({', '.join(path.name for path in entries)}). Name one"
            if entries
            else "no study.toml, and no entry file of VPA-2BOX, Lowestoft or frasyr"
        )
        raise InputError(f"{folder} holds {found}.")
    return entries[0], []
