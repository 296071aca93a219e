"""The study behind the command's SOURCE."""

from pathlib import Path

from assess.studies.study import Study, locate, read_study


def slice_study(source: str | Path) -> Study:
    """A study, or a folder of the CCSBT's files."""
    path = locate(source)
    if (path / "lf_assessment.csv").is_file():
        return Study("Southern bluefin catch at age, from the CCSBT's files", {"preset": "ccsbt"}, path)
    return read_study(path)
