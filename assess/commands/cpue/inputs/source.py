"""The study behind the command's SOURCE and --terms."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from assess.studies.study import Study, locate, read_study
from tuning.cpue.formula import split_terms
from vpa.errors import InputError


def cpue_study(source: str | Path, terms: str | Sequence[str] | None) -> Study:
    """A study, or a plain table of catch and effort."""
    path = locate(source)
    if path.suffix.lower() == ".toml" or path.is_dir():
        study = read_study(path)
    else:
        study = Study(f"CPUE from {path.name}", {"records": path.name}, path.parent)
    if terms is None:
        return study
    if isinstance(terms, str) and not terms.strip():
        raise InputError("--terms is empty. Give the terms as year,area,...")
    formula = " + ".join(split_terms(terms) if isinstance(terms, str) else terms)
    others = {key: value for key, value in study.settings.items() if key not in ("preset", "ccsbt")}
    return replace(study, settings=others | {"formula": formula})
