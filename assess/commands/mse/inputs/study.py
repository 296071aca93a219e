"""Finding a study of procedures, and the operating model that it names."""

from pathlib import Path

from assess.commands.om.run import operating_model
from assess.results.result import Result, load
from assess.studies.catalogue import bundled_names
from assess.studies.study import Study, locate, read_study


def mse_study(source: str | Path) -> Study:
    """A study of procedures, or an operating model to run the default one on."""
    path = locate(source)
    if not path.is_dir() and (study := read_study(path)).settings.get("kind") != "om":
        return study
    return Study("Management procedures, tested by simulation", {}).changed({"operating_model": source})


def model_of(study: Study, name: str, jobs: int | None) -> Result:
    """A bundled or saved model as it is; a study or a folder of data is conditioned first."""
    path = locate(name if name in bundled_names() else study.beside(name))
    if not path.is_dir() and (path.parent / "summary.json").exists():
        return load(path.parent)
    return operating_model(path, None, jobs, None)
