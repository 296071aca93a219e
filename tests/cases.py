"""Other people's files, which the validation tests read in place."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
CASES = Path(os.environ.get("TUNA_ASSESS_CASES", ROOT.parent / "shared" / "cases"))


def case(name):
    """The folder of one outside case; skips the test where it is absent."""
    folder = CASES / name
    if not folder.is_dir():
        pytest.skip(f"the case {name} is not ours to distribute; set TUNA_ASSESS_CASES to its parent folder")
    return folder
