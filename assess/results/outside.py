"""The files that a result copies from outside its study's folder, which its sender may not mean to pass on."""

from collections.abc import Mapping
from pathlib import Path

from assess.results.result import Result
from assess.studies.catalogue import BUNDLED
from assess.studies.study import Study

KEY = "copied_from_outside"  # of a result's provenance: the names of the copies, and never the paths of the originals


def origins_of(study: Study, inputs: Mapping[str, bytes]) -> dict[str, Path]:
    """Where each copy was read. Of equal files that share a copy, one from outside is the one to tell of."""
    origins: dict[str, Path] = {}
    for name, content in inputs.items():
        for file in study.files.values():
            is_source = name.endswith(file.name) and file.content == content
            if file.path and is_source and (name not in origins or _is_outside(file.path, study)):
                origins[name] = file.path
    return origins


def with_origins_of_parts(origins: Mapping[str, Path], parts: Mapping[str, Result]) -> dict[str, Path]:
    found = dict(origins)
    for part, result in parts.items():
        for name, path in with_origins_of_parts(result.origins, result.parts).items():
            found[f"{part}/{name}"] = path
    return found


def copied_from_outside(study: Study, origins: Mapping[str, Path], parts: Mapping[str, Result]) -> list[str]:
    """The copies from outside this study's folder, and those that a part made from outside its own."""
    names = [name for name, path in with_origins_of_parts(origins, parts).items() if _is_outside(path, study)]
    for part, result in parts.items():
        names += [f"{part}/{name}" for name in result.provenance.get(KEY, [])]
    return list(dict.fromkeys(names))


def _is_outside(path: Path, study: Study) -> bool:
    """Bundled files are public. Without a study's folder, the user has named every file in the command."""
    return study.has_folder and not any(path.is_relative_to(home.resolve()) for home in (study.folder, BUNDLED))
