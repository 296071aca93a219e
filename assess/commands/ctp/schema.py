"""The keys of a Cape Town Procedure study. docs/cape-town-procedure.md describes each."""

from typing import Annotated, Literal

from pydantic import Field

from assess.studies.cape_town import AdultModel, Inferred, Rule
from assess.studies.keys import Positive, StudyFile
from assess.studies.monitoring import MonitoringFiles


class CtpStudy(MonitoringFiles, StudyFile):
    kind: Literal["ctp"] = "ctp"
    year: Annotated[int, Field(ge=1900, le=2200)]
    tac: Positive
    rule: Rule = Rule()
    adults: AdultModel = AdultModel()
    inferred: Inferred = Inferred()
