"""The study behind a VPA's SOURCE, which may be another program's archive."""

from pathlib import Path

from assess.io.archives.imported import Archive, Request
from assess.io.archives.recognise import read_archive
from assess.studies.study import Settings, Study, locate, read_study

KINDS = "a study (TOML), a VPA-2BOX control file, a Lowestoft index file or frasyr's caa.csv"


def vpa_study(source: str | Path, estimates: str | Path | None, changes: Settings | None = None) -> Study:
    """The study with the user's changes. Those under `archive` choose among an archive's files instead."""
    changes = dict(changes or {})
    choices = {
        key.removeprefix("archive."): str(changes.pop(key)) for key in list(changes) if key.startswith("archive.")
    }
    path = locate(source)
    archive = read_archive(path, Request(None if estimates is None else Path(estimates), choices))
    study = read_study(path, KINDS) if archive is None else _study_of(archive)
    if archive is None or "parameters" not in archive.settings.get("recorded", {}):  # else its reader took them
        study = study.changed({"recorded.estimates": estimates})
    return study.changed(changes)


def _study_of(archive: Archive) -> Study:
    originals = {f"original/{file.name}": file for file in archive.originals}
    settings = {"kind": "vpa", **archive.settings, "notes": archive.notes, "imported_from": list(originals)}
    return Study(archive.name, settings, archive.folder, archive.tables | originals)
