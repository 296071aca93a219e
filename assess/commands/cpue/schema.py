"""The keys of a CPUE study. docs/cpue.md describes each."""

from typing import Literal

from assess.studies.cpue import Cpue
from assess.studies.keys import StudyFile
from assess.studies.slicing import Slicing


class CpueStudy(Cpue, StudyFile):
    kind: Literal["cpue"] = "cpue"
    slice: Slicing | None = None
