"""The study behind a VPA's SOURCE, which may be another program's archive."""

from pathlib import Path

from assess.io.archives.imported import Archive
from assess.io.archives.recognise import read_archive
from assess.studies.study import Study, locate, read_study

KINDS = "a study (TOML), a VPA-2BOX control file, a Lowestoft index file or frasyr's caa.csv"


def vpa_study(source: str | Path, estimates: str | Path | None) -> Study:
    path = locate(source)
    archive = read_archive(path, None if estimates is None else Path(estimates))
    study = read_study(path, KINDS) if archive is None else _study_of(archive)
    if archive is not None and "recorded" in archive.settings:  # its reader knew the layout of the estimates
        return study
    return study.changed({"recorded.estimates": estimates})


def _study_of(archive: Archive) -> Study:
    originals = {f"original/{file.name}": file for file in archive.originals}
    settings = {"kind": "vpa", **archive.settings, "notes": archive.notes, "imported_from": list(originals)}
    return Study(archive.name, settings, archive.folder, archive.tables | originals)
