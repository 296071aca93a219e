"""The study behind the command's SOURCE and --terms."""

from collections.abc import Sequence
from pathlib import Path

from assess.studies.study import Study, locate, read_study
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
    formula = " + ".join(_split_terms(terms) if isinstance(terms, str) else terms)
    others = {key: value for key, value in study.settings.items() if key not in ("preset", "ccsbt")}
    return Study(study.name, others | {"formula": formula}, study.folder)


def _split_terms(text: str) -> list[str]:
    """At the ends of lines, and at the commas that are outside brackets."""
    if not text.strip():
        raise InputError("--terms is empty. Give the terms as year,area,...")
    terms = [""]
    depth = 0
    for letter in text:
        if letter == "(":
            depth += 1
        elif letter == ")":
            depth -= 1
        if letter == "\n" or (letter == "," and depth == 0):
            terms.append("")
        else:
            terms[-1] += letter
    return terms
