"""The keys of a slicing study. docs/slicing.md describes each."""

from typing import Literal

from assess.studies.keys import StudyFile
from assess.studies.slicing import Slicing


class SliceStudy(Slicing, StudyFile):
    kind: Literal["slice"] = "slice"
